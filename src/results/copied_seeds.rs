//! Finds rows that are a copy of other rows under a changed seed.
//!
//! R and spreadsheets hold a number as a float, so the seed 1758000000123456789 is saved as
//! 1.75800000012346e+18. The copy would then pass for fresh trials.
//!
//! One equal row proves little: with `--n 2 --widths grid:2`, two seeds often give the same
//! results, and dropping those rows would bias the mean. So two seeds are judged by all the trials
//! that they share at one N. One is a copy of the other if all of those agree, and also
//!
//! - chance is very unlikely to have done that, or
//! - one seed is the other one rounded, and the sizes leave something to chance.
//!
//! Past 65,536 rows at one N, only a scattered part of the trials is compared, so a copy of just a
//! few rows can be missed.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::row::{Entry, Row};
use crate::plan::Cell;
use crate::support::decimal::Decimal;
use crate::workload::{Law, Sizes};

/// Past this many rows at one N, fewer and fewer trials are compared.
const ROWS_BEFORE_THINNING: usize = 1 << 16;
/// Trial 0 is never thinned out, so very many seeds and cells need a limit of their own.
const MOST_ROWS: usize = 1 << 19;
/// The greatest chance of taking some pair of independent seeds for a copy, at one N.
const RISK: f64 = 1e-6;
/// A spreadsheet writes a number in full up to here.
const LEAST_ROUNDED_SEED: u64 = 100_000_000_000;

/// A seed, and the first file that has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeedInFile {
    pub(super) file: usize,
    pub(super) seed: u64,
}

#[derive(Default)]
pub(crate) struct CopiedSeeds {
    /// For a cell and the seed of a copy, the seed of its original.
    originals: BTreeMap<(Cell, u64), u64>,
    /// Each copy with its original.
    pub(super) pairs: BTreeSet<(SeedInFile, SeedInFile)>,
}

impl CopiedSeeds {
    /// Gives a copied row its true seed again.
    pub(super) fn restore(&self, entry: &mut Entry) {
        let seed = self.true_seed(entry.row.cell, entry.row.seed);
        (entry.is_copy, entry.row.seed) = (seed != entry.row.seed, seed);
    }

    /// A copy may have been copied in its turn.
    fn true_seed(&self, cell: Cell, seed: u64) -> u64 {
        let originals =
            std::iter::successors(Some(seed), |&it| self.originals.get(&(cell, it)).copied());
        originals.last().unwrap_or(seed)
    }
}

/// Takes distinct rows in file order.
#[derive(Default)]
pub(super) struct CopyFinder {
    found: CopiedSeeds,
    /// The N of the latest rows. All the fields below are about those rows.
    n: u64,
    cell_numbers: BTreeMap<Cell, u32>,
    kept: Vec<KeptRow>,
    /// Only one trial in 2 to this power is kept.
    halvings: u32,
    /// The rows that the last thinning left.
    thinned_to: usize,
}

#[derive(Clone, Copy)]
struct KeptRow {
    origin: SeedInFile,
    cell: u32,
    trial: u64,
    numbers: [f64; 3],
}

impl KeptRow {
    fn key(&self) -> (u32, u64) {
        (self.cell, self.trial)
    }
}

impl CopyFinder {
    pub(super) fn add(&mut self, Entry { row, file, .. }: &Entry) {
        if row.cell.n != self.n {
            *self = Self { n: row.cell.n, found: std::mem::take(self).finish(), ..Self::default() };
        }
        if !is_kept(row.trial, self.halvings) || self.kept.len() == MOST_ROWS {
            return;
        }
        let next_number = self.cell_numbers.len() as u32;
        self.kept.push(KeptRow {
            origin: SeedInFile { file: *file, seed: row.seed },
            cell: *self.cell_numbers.entry(row.cell).or_insert(next_number),
            trial: row.trial,
            numbers: numbers(row),
        });
        if self.kept.len() == ROWS_BEFORE_THINNING.max(self.thinned_to * 3 / 2) {
            self.halvings += 1;
            self.kept.retain(|row| is_kept(row.trial, self.halvings));
            self.thinned_to = self.kept.len();
        }
    }

    pub(super) fn finish(mut self) -> CopiedSeeds {
        if self.kept.iter().map(|row| row.origin.seed).all_equal() {
            return self.found;
        }
        let cells =
            BTreeMap::from_iter(self.cell_numbers.iter().map(|(&cell, &number)| (number, cell)));
        let suspects = suspects(&mut self.kept);
        self.kept.sort_unstable_by_key(|row| (row.origin.seed, row.key()));
        let by_seed = self.kept.chunk_by(|a, b| a.origin.seed == b.origin.seed);
        let by_seed = BTreeMap::from_iter(by_seed.map(|rows| (rows[0].origin.seed, rows)));
        let risk_of_a_pair = 2.0 * RISK / (by_seed.len() as f64 * (by_seed.len() - 1) as f64);

        for (a, b) in suspects {
            let Some(shared) = shared_if_all_agree(by_seed[&a], by_seed[&b]) else { continue };
            let by_cell = || shared.chunk_by(|a, b| a.0.cell == b.0.cell);
            let chances =
                by_cell().map(|rows| chance_of_agreeing(rows, cells[&rows[0].0.cell].series.sizes));
            let is_rounded = is_rounding_of(a, b) || is_rounding_of(b, a);
            if chances.fold(1.0, f64::min) >= if is_rounded { 1.0 } else { risk_of_a_pair } {
                continue;
            }
            let (original, copy) = original_and_copy(shared[0].0.origin, shared[0].1.origin);
            self.found.pairs.insert((copy, original));
            for cell in by_cell().map(|rows| cells[&rows[0].0.cell]) {
                let [from, to] = [copy, original].map(|it| self.found.true_seed(cell, it.seed));
                if from != to {
                    self.found.originals.insert((cell, from), to);
                }
            }
        }
        self.found
    }
}

/// Every seed keeps the same trials. They are scattered, so that each shard has some of them.
fn is_kept(trial: u64, halvings: u32) -> bool {
    trial.wrapping_mul(0x9E37_79B9_7F4A_7C15).leading_zeros() >= halvings
}

fn numbers(row: &Row) -> [f64; 3] {
    [row.outcome.area, row.outcome.height, row.outcome.s_sp]
}

/// Whether two rows agree but for the digits that saving a copy may lose.
pub(super) fn have_same_numbers(a: &Row, b: &Row) -> bool {
    agree(numbers(a), numbers(b))
}

fn agree(a: [f64; 3], b: [f64; 3]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
}

/// The pairs of seeds that agree on some trial. Sorting by area makes such rows neighbours.
fn suspects(rows: &mut [KeptRow]) -> BTreeSet<(u64, u64)> {
    rows.sort_by(|a, b| a.key().cmp(&b.key()).then(a.numbers[0].total_cmp(&b.numbers[0])));
    let agreeing = rows
        .iter()
        .tuple_windows()
        .filter(|(a, b)| a.key() == b.key() && agree(a.numbers, b.numbers));
    BTreeSet::from_iter(
        agreeing.map(|(a, b)| (a.origin.seed.min(b.origin.seed), a.origin.seed.max(b.origin.seed))),
    )
}

/// The rows of two seeds that have the same cell and trial, unless some of them differ.
fn shared_if_all_agree(a: &[KeptRow], b: &[KeptRow]) -> Option<Vec<(KeptRow, KeptRow)>> {
    let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let shared = few.iter().filter_map(|row| {
        Some((*row, many[many.binary_search_by_key(&row.key(), KeptRow::key).ok()?]))
    });
    shared.map(|(a, b)| agree(a.numbers, b.numbers).then_some((a, b))).collect()
}

/// At most the chance that independent trials of one cell would all agree. It is the lesser of two bounds.
///
/// - Whatever the other rectangles are, only one size of the last gives the same area.
/// - The same areas could have come in any order. The areas 3, 5, 3, 8 have 12 orders, which gives 1/12.
///
/// The sizes of a sample or a table are not known here, so one trial of them is taken to agree half the time.
fn chance_of_agreeing(rows: &[(KeptRow, KeptRow)], sizes: Sizes) -> f64 {
    let likeliest = match sizes {
        Sizes::Laws { widths, heights } => {
            [widths, heights].into_iter().filter_map(Law::likeliest_share).reduce(f64::min)
        }
        Sizes::Sample(_) => None,
    };
    let unknown = if rows.len() == 1 { 0.5 } else { 1.0 };
    let by_size = likeliest.map_or(unknown, |share| share.powf(rows.len() as f64));
    let ln_orders = |count: usize| libm::lgamma(count as f64 + 1.0);
    let repeats = rows.iter().map(|(row, _)| row.numbers[0].to_bits()).counts();
    let ln_by_order =
        repeats.into_values().sorted().collect_vec().into_iter().map(ln_orders).sum::<f64>()
            - ln_orders(rows.len());
    by_size.min(libm::exp(ln_by_order))
}

/// Whether saving `exact` could give `rounded`: as a float in full or at its shortest, or with fewer digits.
fn is_rounding_of(rounded: u64, exact: u64) -> bool {
    let float = exact as f64;
    let shortened =
        (0..15).map(|places| format!("{float:.places$e}")).chain([format!("{float:e}")]);
    let mut spellings = shortened.filter_map(|text| Decimal::parse(&text)?.to_u64());
    exact >= LEAST_ROUNDED_SEED && (rounded == float as u64 || spellings.contains(&rounded))
}

/// The rounded seed is the copy. If that does not settle it, the file that was named later is.
fn original_and_copy(a: SeedInFile, b: SeedInFile) -> (SeedInFile, SeedInFile) {
    let a_is_original = (is_rounding_of(a.seed, b.seed), a) < (is_rounding_of(b.seed, a.seed), b);
    if a_is_original { (a, b) } else { (b, a) }
}
