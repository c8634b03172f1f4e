//! The report as booktabs tables, with each figure rounded to its interval.

use super::tables::CellTable;
use super::text::{DIFFERENCES, cells_of, groups, quantile_note};
use crate::analysis::{CellSummary, Report, Series, rule_as_formula};
use crate::cli::document::{Column, Document, Style};
use crate::words::{compact, grouped};

pub(super) fn tables(report: &Report) -> String {
    let mut document = Document::new(Style::Latex);
    document.paragraph("% Needs \\usepackage{booktabs}. Intervals are 95\\%.");
    if report.series.len() > 1 {
        let cells = CellTable(report.cells());
        let difference = cells.column("difference", |cell| {
            let margin =
                cell.baseline_ci_high.zip(cell.baseline_difference).map(|(high, mean)| high - mean);
            Some(with_margin(
                cell.per_root(cell.baseline_difference?),
                margin.map(|margin| cell.per_root(margin)),
            ))
        });
        document.heading("Comparison.");
        document.paragraph(&DIFFERENCES.replace(" N,", " $N$,"));
        document.table([keys(&cells), vec![constant(&cells), difference]].concat());
    }
    for group in groups(report) {
        let cells = cells_of(group);
        document.heading(&heading(group));
        document.paragraph(&verdict(&group[0]).unwrap_or("Mean waste, and its quantiles.".into()));
        let whole = |title, value: fn(&CellSummary) -> Option<u64>| {
            cells.column(title, |cell| Some(integer(value(cell)?)))
        };
        let counts = vec![
            whole("$k$", |cell| Some(cell.k)),
            whole("$d$", |cell| cell.d),
            whole("trials", |cell| Some(cell.trials)),
        ];
        let mean =
            cells.column("mean $S_{sp}$", |cell| Some(with_margin(cell.mean, cell.margin())));
        document.table([keys(&cells), counts, vec![mean, constant(&cells)]].concat());
        let quantile = |title, value: fn(&CellSummary) -> f64| {
            // A quantile is known no better than the mean.
            cells.column(title, |cell| {
                Some(format!(
                    "${}$",
                    rounded(value(cell), cell.margin().map(|margin| 10.0 * margin))
                ))
            })
        };
        let quantiles = vec![
            quantile("5\\%", |cell| cell.q05),
            quantile("median", |cell| cell.median),
            quantile("95\\%", |cell| cell.q95),
            quantile("99\\%", |cell| cell.q99),
            quantile("maximum", |cell| cell.max),
        ];
        document.table([keys(&cells), quantiles].concat());
    }
    quantile_note(report).iter().for_each(|note| document.paragraph(&escaped(note)));
    document.finish()
}

fn keys(cells: &CellTable) -> Vec<Column> {
    let axes = CellTable::varying_axes(&cells.cells()).into_iter().map(|(name, values)| match name
        .strip_suffix("_rule")
    {
        Some(letter) => Column::words(
            &format!("rule for ${letter}$"),
            values.iter().map(|value| rule_as_formula(value)),
        ),
        None => Column::words(
            name,
            values.iter().map(|value| format!("\\texttt{{{}}}", escaped(value))),
        ),
    });
    std::iter::once(cells.column("$N$", |cell| Some(format!("${}$", size(cell.n)))))
        .chain(axes)
        .collect()
}

fn constant(cells: &CellTable) -> Column {
    cells.column("$S_{sp}/\\sqrt{N}$", |cell| {
        Some(with_margin(cell.per_sqrt_n, cell.margin().map(|it| cell.per_root(it))))
    })
}

fn heading(group: &[Series]) -> String {
    let Series { key, title, .. } = &group[0];
    let mut parts = vec![escaped(title)];
    if group.len() == 1 {
        parts.push(format!("$k$ = {}", rule_as_formula(&key.k_rule.to_string())));
        let d_rule = key.d_rule.map(|rule| rule.to_string()).filter(|rule| rule != "paper");
        parts.extend(d_rule.map(|it| format!("$d$ = {}", rule_as_formula(&it))));
    }
    parts.extend((key.engine != crate::Engine::Direct).then(|| format!("{} engine", key.engine)));
    parts.extend((!key.sizes.is_uniform()).then(|| format!("sizes \\texttt{{{}}}", key.sizes)));
    if group.len() == 1 {
        parts.extend(key.params.text().map(|text| format!("\\texttt{{{}}}", escaped(&text))));
    }
    parts.join(", ") + "."
}

fn verdict(Series { growth, .. }: &Series) -> Option<String> {
    Some(format!(
        "From $N = {}$ to ${}$ the mean waste grows like $\\sqrt{{N}} (\\ln N)^\\beta$ with $\\beta$ = {}. \
         Against the bound's $\\beta = 1$, the verdict is \\emph{{{}}}.",
        size(growth.beta_from_n?),
        size(growth.fit_to_n?),
        with_margin(growth.beta?, Some(growth.beta_high? - growth.beta?)),
        growth.verdict.name()
    ))
}

fn with_margin(value: f64, margin: Option<f64>) -> String {
    match margin {
        Some(half) => format!("${} \\pm {}$", rounded(value, margin), rounded(half, margin)),
        None => format!("${}$", rounded(value, None)),
    }
}

/// Keeps the places of a margin's first two digits, or four digits if there is no margin.
fn rounded(value: f64, margin: Option<f64>) -> String {
    let scale =
        margin.filter(|&margin| margin > 1e-12 * value.abs()).unwrap_or(value.abs() / 100.0);
    if scale == 0.0 {
        return "0".into();
    }
    // The exponent after rounding, so that 0.0996 counts as 0.10.
    let exponent: i32 =
        format!("{scale:.1e}").split_once('e').and_then(|(_, it)| it.parse().ok()).unwrap_or(0);
    let step = 10f64.powi(exponent - 1);
    // Adding zero turns −0 into 0.
    format!(
        "{:.places$}",
        (value / step).round() * step + 0.0,
        places = (1 - exponent).max(0) as usize
    )
}

fn integer(number: u64) -> String {
    grouped(number).replace(',', "\\,")
}

fn size(n: u64) -> String {
    match compact(n).split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((factor, exponent)) => format!("{factor} \\cdot 10^{{{exponent}}}"),
        None => integer(n),
    }
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '%' | '&' | '_' | '#' | '$' | '{' | '}' => format!("\\{c}"),
        '^' | '~' => format!("\\{c}{{}}"),
        '\\' => "\\textbackslash{}".into(),
        '₁' => "$_1$".into(),
        other => other.into(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_to_their_intervals() {
        for (value, margin, expected) in [
            (0.541_234, 0.002_71, "$0.5412 \\pm 0.0027$"),
            (35_612.7, 1_234.0, "$35600 \\pm 1200$"),
            (1.234_56, 0.099_6, "$1.23 \\pm 0.10$"),
            (-0.000_4, 0.31, "$0.00 \\pm 0.31$"),
            (2.5, 0.0, "$2.500 \\pm 0$"),
        ] {
            assert_eq!(with_margin(value, Some(margin)), expected);
        }
    }
}
