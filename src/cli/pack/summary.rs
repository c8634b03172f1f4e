//! The figures that `pack` prints.

use msp_sim::experiment::Cell;
use msp_sim::words::{counted, figure};
use msp_sim::{Outcome, Trial};
use serde_json::json;

use crate::cli::document::{Column, Document};

pub(super) struct Summary {
    pub(super) cell: Cell,
    /// `None` for a file.
    pub(super) trial: Option<Trial>,
    pub(super) strip_width: f64,
    pub(super) outcome: Outcome,
    /// `None` for a trial that is too large to keep.
    pub(super) bound: Option<Outcome>,
}

impl Summary {
    pub(super) fn text(&self) -> String {
        let Self { cell, outcome, .. } = self;
        let mut document = Document::plain();
        document.heading(&format!(
            "algo {}, {}, k = {}{}, strip width {}",
            cell.algo,
            counted(cell.n, "rectangle"),
            cell.k,
            cell.d.map_or(String::new(), |d| format!(", d = {d}")),
            self.strip_width
        ));
        let figures = |title, outcome: Option<Outcome>| {
            let values =
                [outcome.map(|it| it.height), outcome.map(|it| it.s_sp), outcome.map(|it| it.area)];
            Column::numbers(title, values.into_iter().map(|value| Some(format!("{:.4}", value?))))
        };
        document.table(vec![
            Column::words("", ["height", "waste S_sp", "area"].iter()),
            figures("result", Some(*outcome)),
            figures("lower bound", self.bound),
        ]);
        if let Some(overflow) = outcome.overflow {
            document.paragraph(&format!(
                "Overflow: h1 = {} (n1 = {}), h2 = {} (n2 = {}), H = {}. Container waste: {}. First spill: {}.",
                figure(overflow.h1),
                overflow.n1,
                figure(overflow.h2),
                overflow.n2,
                figure(overflow.height),
                figure(overflow.container_waste),
                overflow.first_spill.map_or("none".into(), |position| format!("rectangle {position}"))
            ));
        }
        document.finish()
    }

    pub(super) fn json(&self) -> String {
        let Self { cell, trial, outcome, bound, .. } = self;
        let overflow = outcome.overflow;
        let object = json!({
            "algo": cell.algo.name(),
            "engine": cell.engine.name(),
            "n": cell.n,
            "k_rule": cell.k_rule.to_string(),
            "k": cell.k,
            "d_rule": cell.d_rule.map(|rule| rule.to_string()),
            "d": cell.d,
            "seed": trial.map(|trial| trial.seed),
            "trial": trial.map(|trial| trial.trial),
            "s_sp": outcome.s_sp,
            "height": outcome.height,
            "area": outcome.area,
            "h1": overflow.map(|overflow| overflow.h1),
            "h2": overflow.map(|overflow| overflow.h2),
            "n1": overflow.map(|overflow| overflow.n1),
            "n2": overflow.map(|overflow| overflow.n2),
            "overflow_height": overflow.map(|overflow| overflow.height),
            "container_waste": overflow.map(|overflow| overflow.container_waste),
            "first_spill": overflow.and_then(|overflow| overflow.first_spill),
            "strip_width": self.strip_width,
            "lower_bound_s_sp": bound.map(|bound| bound.s_sp),
            "lower_bound_height": bound.map(|bound| bound.height),
        });
        format!("{object:#}\n")
    }
}
