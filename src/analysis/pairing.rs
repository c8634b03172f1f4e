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
    /// The baseline algorithm with the same k: the chosen one, or else `a`, or else the first.
    WithBaseline,
}

impl Comparison {
    pub(super) const ALL: [Self; 3] = [Self::WithA, Self::WithFirst, Self::WithBaseline];

    /// `peers` are all the cells with this one's N and sizes, in order.
    pub(super) fn partner(
        self,
        cell: &Cell,
        peers: &[Cell],
        baseline: Option<Algorithm>,
    ) -> Option<Cell> {
        let partner = match self {
            Self::WithA if cell.series.algo == Algorithm::A => None,
            Self::WithA => nearest(Algorithm::A, cell, peers)
                .filter(|it| cell.d.is_none() || it.series.d_rule == cell.series.d_rule),
            Self::WithBaseline => match baseline {
                Some(baseline) => nearest(baseline, cell, peers),
                None => algorithms(peers)
                    .filter(|&it| it != Algorithm::LowerBound)
                    .find_map(|it| nearest(it, cell, peers)),
            },
            Self::WithFirst => peers.iter().find(|peer| {
                (peer.series.engine, peer.series.strips) == (cell.series.engine, cell.series.strips)
            }),
        };
        partner.filter(|&partner| partner != cell).copied()
    }
}

/// The algorithms of some cells that are in order.
fn algorithms(cells: &[Cell]) -> impl Iterator<Item = Algorithm> {
    let after =
        |last: &Algorithm| cells.get(cells.partition_point(|cell| cell.series.algo <= *last));
    std::iter::successors(cells.first().map(Cell::algorithm), move |last| {
        after(last).map(Cell::algorithm)
    })
}

/// The cell of `algo` with the engine and the strips of `cell`. Among several, it prefers the paper's d
/// and the defaults. For another algorithm, the same d and parameters go before those.
fn nearest<'a>(algo: Algorithm, cell: &Cell, peers: &'a [Cell]) -> Option<&'a Cell> {
    let key = |algo, it: &Cell| (algo, it.series.engine, it.k, it.series.k_rule);
    let start = peers.partition_point(|peer| key(peer.series.algo, peer) < key(algo, cell));
    let alike =
        peers[start..].iter().take_while(|peer| key(peer.series.algo, peer) == key(algo, cell));
    let is_other = algo != cell.series.algo;
    alike.filter(|peer| peer.series.strips == cell.series.strips).min_by_key(
        |Cell { series, .. }| {
            (
                is_other && series.d_rule != cell.series.d_rule,
                series.d_rule,
                is_other && series.params != cell.series.params,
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
    /// The cell's waste, and the partner's.
    pub(super) wastes: [Moments; 2],
}

impl Pairs {
    pub(super) fn with(partner: Cell) -> Self {
        Self { partner, differences: Moments::default(), wastes: Default::default() }
    }

    /// `same_draws` are the rows with the N, seed and trial of `row`, in order.
    pub(super) fn add(&mut self, row: &Row, same_draws: &[Row]) {
        if let Ok(at) = same_draws.binary_search_by(|other| other.cell.cmp(&self.partner))
            && row.has_rectangles_of(&same_draws[at])
        {
            let (ours, theirs) = (row.outcome.s_sp, same_draws[at].outcome.s_sp);
            self.differences.add(ours - theirs);
            self.wastes[0].add(ours);
            self.wastes[1].add(theirs);
        }
    }
}
