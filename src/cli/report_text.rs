//! A report for people: the full form, and the short one that ends a sweep.

use msp_sim::analysis::{CellSummary, Report, Series};
use msp_sim::words::{compact, figure};

use super::document::{Column, Document};

pub(super) fn short(report: &Report) -> String {
    let mut document = Document::plain();
    // A sweep of k or d at one N has many series of one cell, which read best as one table.
    let together =
        |a: &Series, b: &Series| a.cells.len() + b.cells.len() == 2 && a.name.algo == b.name.algo;
    for group in report.series.chunk_by(together) {
        let series = &group[0];
        match group.len() {
            1 => document.heading(&series.name.to_string()),
            _ => document
                .heading(&format!("algo {}, engine {}", series.name.algo, series.name.engine)),
        }
        let cells = Cells(group.iter().flat_map(|series| &series.cells).collect());
        let mut columns = cells.waste(false);
        columns.extend(cells.overflow());
        document.table(columns);
        document.paragraph(&verdict(series));
    }
    document.finish()
}

pub(super) fn full(report: &Report, mut document: Document) -> String {
    for series in &report.series {
        let cells = Cells(series.cells.iter().collect());
        document.heading(&series.name.to_string());
        document.table(cells.waste(true));
        document.table(
            [cells.sizes()].into_iter().chain(cells.overflow()).chain(cells.theory()).collect(),
        );
        document.table(cells.paired());
        document.paragraph(&verdict(series));
        if let Some(fit) = fit(series) {
            document.paragraph(&fit);
        }
        let claims = || series.claims.iter();
        document.table(vec![
            Column::words("claim", claims().map(|claim| claim.claim)),
            Column::words("section", claims().map(|claim| claim.section)),
            Column::words("result", claims().map(|claim| claim.status.name())),
            Column::words("figure", claims().map(|claim| &claim.figure)),
        ]);
    }
    if report.series.iter().any(|series| series.name.d_rule.is_some()) {
        document.paragraph(
            "L(c) is the limit of E[h1 + h2]/√N for c = d/√N. It comes from a heuristic derivation, \
             not from a theorem of the paper.",
        );
    }
    document.finish()
}

fn verdict(series: &Series) -> String {
    let beta = series.growth.figure().map_or(String::new(), |figure| format!(", {figure}"));
    format!("Verdict: {}{beta}. {}", series.growth.verdict.name(), series.sentence)
}

fn fit(Series { growth, laws, .. }: &Series) -> Option<String> {
    let misfit =
        if growth.misfit? { "; the model misfits, so the interval is widened" } else { "" };
    let laws: Vec<_> =
        laws.iter().map(|law| format!("{} {}", law.law, figure(law.chi_squared))).collect();
    Some(format!(
        "Fit: E[S_sp] = {:.3}·√N·(ln N)^{:.3}, χ² = {}{misfit}. The best law is {} (χ²: {}).",
        growth.c?,
        growth.beta?,
        figure(growth.chi_squared?),
        growth.best_law?,
        laws.join("; ")
    ))
}

struct Cells<'a>(Vec<&'a CellSummary>);

impl Cells<'_> {
    fn column(&self, title: &str, cell: impl Fn(&CellSummary) -> Option<String>) -> Column {
        Column::numbers(title, self.0.iter().map(|summary| cell(summary)))
    }

    fn floats(
        &self,
        title: &str,
        places: usize,
        value: impl Fn(&CellSummary) -> Option<f64>,
    ) -> Column {
        self.column(title, |cell| Some(format!("{:.places$}", value(cell)?)))
    }

    fn sizes(&self) -> Column {
        self.column("N", |cell| Some(compact(cell.n)))
    }

    fn waste(&self, with_deviation: bool) -> Vec<Column> {
        vec![
            self.sizes(),
            self.column("k", |cell| Some(cell.k.to_string())),
            self.column("d", |cell| Some(cell.d?.to_string())),
            self.column("trials", |cell| Some(cell.trials.to_string())),
            self.floats("mean S_sp", 2, |cell| Some(cell.mean)),
            self.floats("± 95%", 2, |cell| Some(cell.ci_high? - cell.mean)),
            self.floats("sd", 2, |cell| cell.sd.filter(|_| with_deviation)),
            self.floats("/√N", 3, |cell| Some(cell.per_sqrt_n)),
            self.floats("/(√N ln N)", 4, |cell| cell.per_sqrt_n_ln_n),
        ]
    }

    fn overflow(&self) -> [Column; 3] {
        [
            self.floats("h1", 2, |cell| cell.mean_h1),
            self.floats("h2", 2, |cell| cell.mean_h2),
            self.floats("H", 2, |cell| cell.mean_overflow_height),
        ]
    }

    fn theory(&self) -> [Column; 3] {
        [
            self.floats("(h1 + h2)/√N", 4, |cell| cell.overflow_per_sqrt_n),
            self.floats("± 95%", 4, |cell| {
                Some(cell.overflow_ci_high? - cell.overflow_per_sqrt_n?)
            }),
            self.floats("L(c)", 4, |cell| cell.overflow_limit),
        ]
    }

    fn paired(&self) -> Vec<Column> {
        vec![
            self.sizes(),
            self.column("paired trials", |cell| Some(cell.paired_trials?.to_string())),
            self.floats("S_sp less that of a", 2, |cell| cell.paired_difference),
            self.floats("± 95%", 2, |cell| Some(cell.paired_ci_high? - cell.paired_difference?)),
            self.column("d of a", |cell| cell.paired_d_rule.clone()),
        ]
    }
}
