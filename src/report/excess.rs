//! A cell's *excess*: its waste less that of `lp-bound`, on the same rectangles.

use serde::Serialize;

use crate::algorithms::Algorithm;
use crate::plan::Cell;
use crate::statistics::paper::PaperTally;
use crate::statistics::{CellTally, Comparison, Measure, Pairs};

pub(super) const WITH_LP_BOUND: Comparison = Comparison::Algorithm(Algorithm::LpBound);

/// The trials that a cell shares with `lp-bound`, if there are any and the bound holds for it.
pub(super) fn pairs_with_bound(
    cell: &Cell,
    tally: &CellTally<PaperTally>,
    measure: Measure,
) -> Option<Pairs> {
    let pairs = tally.pairs(WITH_LP_BOUND).filter(|pairs| pairs.differences.count > 0)?;
    (measure == Measure::Waste && cell.competes()).then_some(pairs)
}

// `docs/reference/formats.md` defines the fields.
#[derive(Default, Serialize)]
pub(super) struct Excess {
    pub(super) unavoidable_share: Option<f64>,
    #[serde(rename = "excess_trials")]
    pub(super) trials: Option<u64>,
    #[serde(rename = "excess")]
    pub(super) mean: Option<f64>,
    #[serde(rename = "excess_ci_low")]
    pub(super) low: Option<f64>,
    #[serde(rename = "excess_ci_high")]
    pub(super) high: Option<f64>,
    #[serde(rename = "excess_reliable")]
    pub(super) is_reliable: Option<bool>,
}

impl Excess {
    pub(super) fn of(pairs: &Pairs, is_reliable: bool) -> Self {
        let (low, high) = pairs.differences.interval();
        let [waste, bound] = pairs.values.map(|it| it.mean());
        Self {
            unavoidable_share: bound
                .zip(waste.filter(|&it| it > 0.0))
                .map(|(bound, it)| bound / it),
            trials: Some(pairs.differences.count),
            mean: pairs.differences.mean(),
            low,
            high,
            is_reliable: high.map(|_| is_reliable),
        }
    }
}

/// Writes a share of the waste. It is rounded down, so that no more is claimed than is proved.
pub(super) fn percent(share: f64) -> String {
    let tenths = (1000.0 * share).floor() / 10.0;
    let is_near_an_end = !(1.0..=99.0).contains(&tenths);
    format!("{}%", if is_near_an_end { tenths } else { tenths.floor() })
}
