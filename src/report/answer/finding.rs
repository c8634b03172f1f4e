//! What an answer can say, as data. A series is given by its place among the report's series.
//!
//! A finding that holds alike for several problems has one entry in its lists for each of them.
//! `docs/reference/formats.md` defines the fields.

use serde::Serialize;

use crate::statistics::paper::Verdict;
use crate::statistics::{Contrast, Standing};
use crate::support::text::Text;

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(in crate::report) enum Finding {
    Unfinished(Unfinished),
    /// What all the other findings rest on.
    Setting {
        least_trials: u64,
        most_trials: u64,
        series_left_out: usize,
        /// The algorithms that lack the column which the report is of.
        without_column: Vec<&'static str>,
    },
    /// Engines are pooled, and the leap engine gave some cells. They have these N.
    Pooled {
        sizes: Vec<u64>,
    },
    /// Each of `series` surely wastes less than every other contestant at `n`. It is compared with
    /// the runner-up.
    Winner(Ending),
    /// `series` are the leader and those that it has not surely beaten.
    Tie(Ending),
    /// Who wins at which N.
    Lead {
        stretches: Vec<Stretch>,
        /// Whether some N has no clear winner, and so is in no stretch.
        has_open_n: bool,
        /// Whether the same contestants ran at every N.
        has_one_field: bool,
    },
    BestValue(BestValue),
    /// The mean waste where there is nobody to compare with.
    Waste {
        n: u64,
        series: Vec<usize>,
        reliable: bool,
    },
    /// The share of their waste at `n` that `lp-bound` proves unavoidable, and how the rest grows.
    Unavoidable {
        n: u64,
        series: Vec<usize>,
        excess_growth: ExcessGrowth,
    },
    /// There are several contestants, but no two share a problem and an N.
    NotCompared,
    /// A contestant against its baseline.
    Ratio {
        n: u64,
        comparisons: Vec<Versus>,
    },
    /// Some ratios are to the lower bound on the height, which is weak for many strips.
    WeakBound,
    /// The heuristic limit of these series, each at its largest N. For `inside` of them it lies in the
    /// mean's interval.
    Limit {
        series: Vec<usize>,
        inside: usize,
    },
    /// At `n` these series have k > √N, or their k outgrows √N.
    Uncovered {
        n: u64,
        series: Vec<usize>,
    },
    /// The verdict on the series that the paper's theorem is about.
    Bound {
        series: Vec<usize>,
        verdict: Verdict,
    },
    /// Their waste grows like N.
    Linear {
        series: Vec<usize>,
    },
    /// Linear growth was found on a sample.
    Sample,
    /// The rule of this series gave way to a d far from its own value.
    RoundedD {
        n: u64,
        series: usize,
    },
    /// There are more findings of the kind before.
    Omitted {
        count: usize,
    },
    /// Explains the mark of a doubtful interval.
    Doubt {
        trials: u64,
    },
}

/// How the rows fall short of the plans that are recorded beside them.
#[derive(Clone, Copy, Serialize)]
pub(in crate::report) struct Unfinished {
    pub(in crate::report) missing_rows: u64,
    pub(in crate::report) planned_rows: u64,
    pub(in crate::report) awaits_pilot: bool,
    pub(in crate::report) absent_shards: u64,
}

/// The end of some contests.
#[derive(Serialize)]
pub(in crate::report) struct Ending {
    pub(super) n: u64,
    pub(super) series: Vec<usize>,
    pub(super) comparisons: Vec<Versus>,
    /// Whether the offline algorithms were set aside.
    pub(super) online_only: bool,
    /// Whether the leaders of a tie agree on every trial.
    pub(super) are_equal: bool,
    /// Contestants that ran these problems, but not at this N.
    pub(super) absent: Vec<usize>,
}

/// From `from_n` to `to_n` there are `sizes` values of N, and at `wins` of them the winner is among `series`.
#[derive(Serialize)]
pub(in crate::report) struct Stretch {
    pub(super) series: Vec<usize>,
    pub(super) from_n: u64,
    pub(super) to_n: u64,
    pub(super) wins: usize,
    pub(super) sizes: usize,
}

/// The value of d or of a parameter with the least mean waste, while the others are at their best.
#[derive(Serialize)]
pub(in crate::report) struct BestValue {
    pub(super) n: u64,
    pub(super) series: Vec<usize>,
    /// `d`, or the parameter's name.
    pub(super) name: &'static str,
    pub(super) value: Text,
    /// The values that are not surely worse.
    pub(super) tied: Vec<Text>,
    pub(super) values_tried: usize,
    pub(super) edge: Option<Edge>,
}

/// How the waste above `lp-bound` grows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::report) enum ExcessGrowth {
    Linear,
    /// Against √N ln N.
    #[serde(untagged)]
    Other(Verdict),
}

/// An end of the values that were tried, past which there are more to try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::report) enum Edge {
    Least,
    Greatest,
}

/// One series against another, at one N.
#[derive(Clone, Copy, Serialize)]
pub(in crate::report) struct Versus {
    pub(super) series: usize,
    pub(super) against: usize,
    pub(super) standing: Standing,
    pub(super) ratio: Option<f64>,
    pub(super) interval: Option<(f64, f64)>,
    pub(super) means: [f64; 2],
    pub(super) trials: u64,
    pub(super) paired: bool,
    pub(super) reliable: bool,
}

impl Versus {
    pub(super) fn new([series, against]: [usize; 2], contrast: Contrast, reliable: bool) -> Self {
        let Contrast { standing, ratio, means, trials } = contrast;
        let (ratio, interval, paired) = (ratio.value, ratio.interval, ratio.pairs > 0);
        Self { series, against, standing, ratio, interval, means, trials, paired, reliable }
    }

    /// The ratio with its interval, if that says more than the two means do.
    pub(super) fn telling_ratio(&self) -> Option<(f64, (f64, f64))> {
        self.ratio
            .zip(self.interval)
            .filter(|_| self.means[0] > 0.0 && self.standing != Standing::Equal)
    }
}

impl Finding {
    /// Whether it says what the results are, and not what they show.
    pub(in crate::report) fn is_preamble(&self) -> bool {
        matches!(self, Self::Unfinished(_) | Self::Setting { .. } | Self::Pooled { .. })
    }

    /// The comparisons whose numbers it gives.
    pub(super) fn comparisons(&self) -> &[Versus] {
        match self {
            Self::Winner(Ending { comparisons, .. }) | Self::Ratio { comparisons, .. } => {
                comparisons
            }
            Self::Tie(it) if it.series.len() == 2 * it.comparisons.len() => &it.comparisons,
            _ => &[],
        }
    }

    /// Whether it gives an interval that is marked as doubtful.
    pub(in crate::report) fn is_doubtful(&self) -> bool {
        match (self, self.comparisons()) {
            (Self::Waste { reliable, .. }, _) => !reliable,
            (_, [only]) => only.telling_ratio().is_some() && !only.reliable,
            _ => false,
        }
    }
}

/// The first few findings of one kind, and a count of the rest.
pub(super) fn at_most(most: usize, mut findings: Vec<Finding>) -> Vec<Finding> {
    if findings.len() > most {
        let count = findings.split_off(most - 1).len();
        findings.push(Finding::Omitted { count });
    }
    findings
}
