//! Compares a cell with another, trial by trial, on the same rectangles.

use std::collections::{BTreeMap, BTreeSet};

use super::moments::Moments;
use crate::algorithms::Algorithm;
use crate::model::Params;
use crate::plan::grammar::{DRule, Rule};
use crate::plan::{Cell, SeriesKey};
use crate::results::Row;

/// A row, with its value of the measure that is being tallied.
pub(super) struct Measured {
    pub(super) row: Row,
    pub(super) value: f64,
}

/// A rule that chooses the cell to compare with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparison {
    /// This algorithm with the same k, and with the same d if the cell has one.
    Algorithm(Algorithm),
    /// The first cell that solves the same problem, with any k.
    First,
    /// The baseline algorithm with the same k: the chosen one, or else the first.
    Baseline,
}

impl Comparison {
    pub(super) fn partner(
        self,
        cell: &Cell,
        all: &CellIndex,
        baseline: Option<Algorithm>,
    ) -> Option<Cell> {
        let partner = match self {
            Self::Algorithm(algo) if cell.series.algo == algo => None,
            Self::Algorithm(algo) => all
                .nearest(algo, cell)
                .filter(|it| cell.d.is_none() || it.series.d_rule == cell.series.d_rule),
            Self::Baseline => baseline
                .or_else(|| all.first_algorithm(cell))
                .and_then(|algo| all.nearest(algo, cell)),
            Self::First => all.first.get(&SharedAxes::of(cell)).copied(),
        };
        partner.filter(|partner| partner != cell)
    }
}

/// What a cell and any partner of it have in common: N, and every axis but k and the algorithm's own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SharedAxes(u64, SeriesKey);

impl SharedAxes {
    fn of(Cell { n, series, .. }: &Cell) -> Self {
        Self(*n, SeriesKey { k_rule: Rule::SQRT, ..series.without_algorithm() })
    }
}

/// A cell's place in the index. The fields are in the order in which a search narrows down, and each
/// `None` sorts first, so a search can start from a key whose last fields are blank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    group: (SharedAxes, u64, Rule),
    algo: Option<Algorithm>,
    d_rule: Option<DRule>,
    params: Params,
    cell: Option<Cell>,
}

impl Key {
    /// Before all the cells that have the shared axes and the k of this one.
    fn before_group_of(cell: &Cell) -> Self {
        let group = (SharedAxes::of(cell), cell.k, cell.series.k_rule);
        Self { group, algo: None, d_rule: None, params: Params::DEFAULTS, cell: None }
    }
}

/// Cells, arranged so that a partner is found in logarithmic time.
#[derive(Default)]
pub(super) struct CellIndex {
    keys: BTreeSet<Key>,
    first: BTreeMap<SharedAxes, Cell>,
}

impl CellIndex {
    pub(super) fn insert(&mut self, cell: Cell) {
        let SeriesKey { algo, d_rule, params, .. } = cell.series;
        self.keys.insert(Key {
            algo: Some(algo),
            d_rule,
            params,
            cell: Some(cell),
            ..Key::before_group_of(&cell)
        });
        let first = self.first.entry(SharedAxes::of(&cell)).or_insert(cell);
        *first = cell.min(*first);
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.keys.iter().filter_map(|key| key.cell)
    }

    /// The keys from `start` to the end of its group.
    fn rest_of_group(&self, start: Key) -> impl Iterator<Item = &Key> {
        self.keys.range(start..).take_while(move |key| key.group == start.group)
    }

    /// The first algorithm with the k of `cell` that is a packing, and not a bound.
    fn first_algorithm(&self, cell: &Cell) -> Option<Algorithm> {
        let mut algorithms =
            self.rest_of_group(Key::before_group_of(cell)).filter_map(|key| key.algo);
        // The bound has no d and no parameters, so it is one cell to step over.
        algorithms.find(|&algo| !algo.is_bound())
    }

    /// The cell of `algo` with the shared axes and the k of `cell`. Among several, it prefers the paper's d
    /// and the defaults. For another algorithm, the same d and parameters go before those.
    fn nearest(&self, algo: Algorithm, cell: &Cell) -> Option<Cell> {
        let at = |d_rule, params| {
            let start = Key { algo: Some(algo), d_rule, params, ..Key::before_group_of(cell) };
            self.rest_of_group(start).next().filter(|key| key.algo == Some(algo))
        };
        let mut nearest = at(None, Params::DEFAULTS)?;
        if algo != cell.series.algo {
            let SeriesKey { d_rule, params, .. } = cell.series;
            nearest =
                at(d_rule, Params::DEFAULTS).filter(|key| key.d_rule == d_rule).unwrap_or(nearest);
            let same_params = at(nearest.d_rule, params)
                .filter(|key| (key.d_rule, key.params) == (nearest.d_rule, params));
            nearest = same_params.unwrap_or(nearest);
        }
        nearest.cell
    }
}

/// The trials that a cell and its partner have both run.
#[derive(Clone, Copy)]
pub(crate) struct Pairs {
    pub(crate) partner: Cell,
    /// The cell's value less the partner's.
    pub(crate) differences: Moments,
    /// The cell's values, and the partner's.
    pub(super) values: [Moments; 2],
}

impl Pairs {
    pub(super) fn with(partner: Cell) -> Self {
        Self { partner, differences: Moments::default(), values: Default::default() }
    }

    /// `same_draws` are the rows with the N, seed and trial of `ours`, in order.
    pub(super) fn add(&mut self, ours: &Measured, same_draws: &[Measured]) {
        if let Ok(at) = same_draws.binary_search_by(|other| other.row.cell.cmp(&self.partner))
            && ours.row.has_rectangles_of(&same_draws[at].row)
        {
            let (ours, theirs) = (ours.value, same_draws[at].value);
            self.differences.add(ours - theirs);
            self.values[0].add(ours);
            self.values[1].add(theirs);
        }
    }
}
