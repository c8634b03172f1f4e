//! Chooses the cell that another is compared with.

use std::collections::BTreeMap;

use crate::algorithms::Algorithm;
use crate::plan::{Axis, Cell, Defaults, Filter, SeriesKey};

/// A rule that chooses a partner.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparison {
    /// This algorithm with the same k, and with the same d if both have one.
    Algorithm(Algorithm),
    /// The first cell that solves the same problem, with any k.
    First,
    /// The series that the user has named, or else the first algorithm.
    Baseline,
}

/// For each problem and algorithm, the form of it that is nearest its defaults.
type UsualForms = BTreeMap<(SeriesKey, Algorithm), SeriesKey>;

/// The cells of one N, arranged so that a partner is found in logarithmic time.
pub(super) struct CellIndex {
    baseline: Filter,
    cells: BTreeMap<SeriesKey, Cell>,
    usual: UsualForms,
    /// The same among the series that `baseline` names. Their problems leave out the axes that it names.
    usual_of_baseline: UsualForms,
    /// By the problem without its k.
    first: BTreeMap<SeriesKey, Cell>,
}

impl CellIndex {
    pub(super) fn new(baseline: Filter) -> Self {
        let (cells, usual, usual_of_baseline, first) = Default::default();
        Self { baseline, cells, usual, usual_of_baseline, first }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(std::mem::take(&mut self.baseline));
    }

    pub(super) fn insert(&mut self, cell: Cell) {
        self.cells.insert(cell.series, cell);
        let first = self.first.entry(problem_without(&cell, [Axis::K])).or_insert(cell);
        *first = cell.min(*first);

        let (cells, defaults) = (&self.cells, &self.baseline.defaults);
        let offer = |forms: &mut UsualForms, problem| {
            let usual = forms.entry((problem, cell.series.algo)).or_insert(cell.series);
            let rank = |it: Cell| (distance_of_d(&it), distance_of_params(&it, defaults), it);
            if *usual != cell.series && rank(cell) < rank(cells[usual]) {
                *usual = cell.series;
            }
        };
        offer(&mut self.usual, problem_without(&cell, []));
        if !self.baseline.is_empty() && self.baseline.names(&cell) {
            offer(&mut self.usual_of_baseline, problem_without(&cell, self.baseline.axes()));
        }
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.values()
    }

    pub(super) fn partner(&self, comparison: Comparison, cell: &Cell) -> Option<Cell> {
        let partner = match comparison {
            Comparison::Algorithm(algo) if cell.series.algo == algo => None,
            Comparison::Algorithm(algo) => (self.usual.get(&(problem_without(cell, []), algo)))
                .map(|usual| self.most_like(cell, *usual, |_| true))
                .filter(|it| cell.d.and(it.d).is_none() || it.series.d_rule == cell.series.d_rule),
            Comparison::First => self.first.get(&problem_without(cell, [Axis::K])).copied(),
            Comparison::Baseline => self.baseline_of(cell),
        };
        partner.filter(|partner| partner != cell)
    }

    /// Where the user has named something, the rest of the baseline is as like the cell as can be.
    ///
    /// | named | the baseline of `a1` with k = 4 and d = 8 |
    /// |---|---|
    /// | nothing, or `a` | `a` with k = 4, and d = 8 if it ran that; or else the d nearest the paper's |
    /// | `d=16` | `a1` with k = 4 and d = 16; `storeys`, which has no d, gets `a` with those |
    /// | `k=1` | `a1` with k = 1 and d = 8 |
    fn baseline_of(&self, cell: &Cell) -> Option<Cell> {
        let is_named = !self.baseline.is_empty();
        let forms = if is_named { &self.usual_of_baseline } else { &self.usual };
        let problem = problem_without(cell, self.baseline.axes());
        let own = forms.get(&(problem, cell.series.algo)).filter(|_| is_named);
        let mut all = forms.range((problem, Algorithm::A)..).take_while(|(it, _)| it.0 == problem);
        // A bound is no packing, so it is a baseline only if it is asked for.
        let is_asked_for = self.baseline.axes().any(|axis| axis == Axis::ALGO);
        let first = || all.find(|(_, it)| is_asked_for || !it.algo.is_bound()).map(|(_, it)| it);
        let usual = *own.or_else(first)?;
        Some(match usual.algo != cell.series.algo || self.baseline.is_about_problems_alone() {
            true => self.most_like(cell, usual, |it| self.baseline.names(it)),
            false => self.cells[&usual],
        })
    }

    /// The form of `usual` that has the d, the parameters and the version of `cell`, each if it was run.
    fn most_like(&self, cell: &Cell, usual: SeriesKey, is_allowed: impl Fn(&Cell) -> bool) -> Cell {
        [Axis::D, Axis::PARAMS, Axis::PROGRAM].iter().fold(self.cells[&usual], |best, axis| {
            let liker = self.cells.get(&axis.copied(&cell.series, best.series));
            liker.copied().filter(&is_allowed).unwrap_or(best)
        })
    }
}

/// The problem that a cell solves, with some axes blanked out.
fn problem_without(cell: &Cell, axes: impl IntoIterator<Item = Axis>) -> SeriesKey {
    let blank = |series, axis: Axis| axis.copied(&SeriesKey::PLAIN, series);
    axes.into_iter().fold(cell.series.without_algorithm(), blank)
}

/// The factor between a cell's d and the paper's; and then, for rules that are rounded to one d,
/// the same before rounding. The paper's own rule comes before all others.
fn distance_of_d(cell: &Cell) -> [f64; 2] {
    let asked = cell.series.d_rule.and_then(|rule| rule.at(cell.n, cell.k));
    let Some((d, asked)) = cell.d.zip(asked) else { return [0.0; 2] };
    let papers = 2.0 * cell.k as f64 * (cell.n.isqrt() / cell.k.max(1)).max(1) as f64;
    [d, asked].map(|d| (d as f64 / papers).max(papers / d as f64))
}

/// Each parameter that is set adds from 0 to 1: its distance from its default, relative to both.
fn distance_of_params(cell: &Cell, defaults: &Defaults) -> f64 {
    let plain = Axis::PARAMS.copied(&SeriesKey::PLAIN, cell.series);
    let distance = |(name, value): (_, f64)| match plain.parameter(name, defaults) {
        Some(default) if default != value => {
            (value - default).abs() / (value.abs() + default.abs())
        }
        _ => 1.0,
    };
    cell.series.params.iter().map(distance).sum()
}
