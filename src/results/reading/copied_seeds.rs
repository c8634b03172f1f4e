//! Finds rows that are a copy of others under a rounded seed.
//!
//! R and spreadsheets hold a number as a float, so the seed 1758000000123456789 is saved as
//! 1.75800000012346e+18, and the copy would pass for fresh trials. The rule: a seed that is another
//! one rounded is a copy of it, if the two share some trial and agree on all that they share.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::scratch::Scratch;
use crate::results::row::Row;
use crate::support::decimal::Decimal;
use crate::support::error::Result;
use crate::support::events::Listener;

/// A spreadsheet writes a number in full up to here.
pub(super) const LEAST_ROUNDED_SEED: u64 = 100_000_000_000;
/// Of the rows of rounded seeds, only this many are compared.
const MOST_COMPARED: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeedPair {
    pub(super) exact: u64,
    pub(super) rounded: u64,
}

/// The pairs among some seeds of which saving one could give the other.
pub(super) fn rounded_pairs(seeds: &BTreeSet<u64>) -> BTreeSet<SeedPair> {
    let mut pairs = BTreeSet::new();
    for &exact in seeds {
        let float = exact as f64;
        let spellings = (0..17).map(|places| format!("{float:.places$e}"));
        let saved = spellings.filter_map(|text| Decimal::parse(&text)?.to_u64());
        for rounded in saved.chain([float as u64]) {
            if rounded != exact && seeds.contains(&rounded) {
                pairs.insert(SeedPair { exact, rounded });
            }
        }
    }
    pairs
}

/// Those of the pairs whose rows show that one seed is a copy of the other.
pub(super) fn copies(
    pairs: &BTreeSet<SeedPair>,
    rows: &mut Scratch,
    listener: &dyn Listener,
) -> Result<Vec<SeedPair>> {
    let rounded_seeds = BTreeSet::from_iter(pairs.iter().map(|pair| pair.rounded));
    let mut suspects = BTreeMap::new();
    rows.for_each(|Entry { row, .. }| {
        if rounded_seeds.contains(&row.seed) && suspects.len() < MOST_COMPARED {
            suspects.insert((row.seed, row.cell, row.trial), Sums::of(row));
        }
        listener.check()
    })?;
    let (mut agreeing, mut differing) = (BTreeSet::new(), BTreeSet::new());
    rows.for_each(|Entry { row, .. }| {
        let with = |rounded| SeedPair { exact: row.seed, rounded };
        for &pair in pairs.range(with(0)..=with(u64::MAX)) {
            let suspect = |trial| suspects.get(&(pair.rounded, row.cell, trial));
            let Some(sums) = suspect(row.trial) else { continue };
            // Where even two trials of one seed are alike, as with unit squares, agreeing shows nothing.
            let neighbour = suspect(row.trial.checked_sub(1).unwrap_or(1));
            if !sums.may_be_copied_from(row) {
                differing.insert(pair);
            } else if neighbour != Some(sums) {
                agreeing.insert(pair);
            }
        }
        listener.check()
    })?;
    Ok(agreeing.difference(&differing).copied().collect())
}

/// The numbers by which a copy is known.
#[derive(PartialEq)]
pub(super) struct Sums {
    s_sp: f64,
    area: f64,
}

impl Sums {
    pub(super) fn of(Row { outcome, .. }: &Row) -> Self {
        Self { s_sp: outcome.s_sp, area: outcome.area }
    }

    pub(super) fn may_be_copied_from(&self, Row { outcome, .. }: &Row) -> bool {
        is_rounding_of(self.s_sp, outcome.s_sp) && is_rounding_of(self.area, outcome.area)
    }
}

/// Whether two numbers agree but for the digits that saving a copy may lose.
fn is_rounding_of(copy: f64, original: f64) -> bool {
    (copy - original).abs() <= 1e-9 * original.abs()
}
