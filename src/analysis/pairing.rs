//! Compares a cell with another, trial by trial, on the same rectangles.

use crate::moments::Moments;
use crate::packing::Algorithm;
use crate::plan::Cell;
use crate::results::Row;

/// A rule that chooses the cell to compare with.
#[derive(Clone, Copy)]
pub(super) enum Comparison {
    /// `a` with the same k, and with the same d if the cell has one.
    WithA,
    /// The first cell with the same engine and widths of strips.
    WithFirst,
}

impl Comparison {
    pub(super) const ALL: [Self; 2] = [Self::WithA, Self::WithFirst];

    /// `peers` are all the cells with this one's N and sizes, in order.
    pub(super) fn partner(self, cell: &Cell, peers: &[Cell]) -> Option<Cell> {
        let partner = match self {
            Self::WithA if cell.series.algo == Algorithm::A => None,
            Self::WithA => nearest(Algorithm::A, cell, peers)
                .filter(|it| cell.d.is_none() || it.series.d_rule == cell.series.d_rule),
            Self::WithFirst => peers.iter().find(|peer| {
                (peer.series.engine, peer.series.strips) == (cell.series.engine, cell.series.strips)
            }),
        };
        partner.filter(|&partner| partner != cell).copied()
    }
}

/// The cell of `algo` with the engine and the k of `cell`. Among several, it prefers the same d and
/// parameters, and then the paper's d and the defaults.
fn nearest<'a>(algo: Algorithm, cell: &Cell, peers: &'a [Cell]) -> Option<&'a Cell> {
    let key = |algo, it: &Cell| (algo, it.series.engine, it.k, it.series.k_rule);
    let start = peers.partition_point(|peer| key(peer.series.algo, peer) < key(algo, cell));
    let alike =
        peers[start..].iter().take_while(|peer| key(peer.series.algo, peer) == key(algo, cell));
    alike.filter(|peer| peer.series.strips == cell.series.strips).min_by_key(
        |Cell { series, .. }| {
            (
                series.d_rule != cell.series.d_rule,
                series.d_rule,
                series.params != cell.series.params,
                series.params,
            )
        },
    )
}

/// The trials that a cell and its partner have both run.
#[derive(Clone, Copy)]
pub(super) struct Pairs {
    pub(super) partner: Cell,
    /// The cell's waste less the partner's.
    pub(super) differences: Moments,
}

impl Pairs {
    pub(super) fn with(partner: Cell) -> Self {
        Self { partner, differences: Moments::default() }
    }

    /// `same_draws` are the rows with the N, seed and trial of `row`, in order.
    pub(super) fn add(&mut self, row: &Row, same_draws: &[Row]) {
        if let Ok(at) = same_draws.binary_search_by(|other| other.cell.cmp(&self.partner))
            && row.has_rectangles_of(&same_draws[at])
        {
            self.differences.add(row.outcome.s_sp - same_draws[at].outcome.s_sp);
        }
    }
}
