//! Finds rows that are a copy of others under a rounded seed.
//!
//! R and spreadsheets hold a number as a float, so the seed 1758000000123456789 is saved as
//! 1.75800000012346e+18, and the copy would pass for fresh trials. The rule: a seed that is another
//! one rounded is a copy of it, if the two share some trial and agree on all that they share.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::scratch::Scratch;
use crate::support::decimal::Decimal;
use crate::support::error::Result;

/// A spreadsheet writes a number in full up to here.
pub(super) const LEAST_ROUNDED_SEED: u64 = 100_000_000_000;
/// Of the rows of rounded seeds, only this many are compared.
const MOST_COMPARED: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeedPair {
    pub(super) rounded: u64,
    pub(super) exact: u64,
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
                pairs.insert(SeedPair { rounded, exact });
            }
        }
    }
    pairs
}

/// Those of the pairs whose rows show that one seed is a copy of the other.
pub(super) fn copies(pairs: &BTreeSet<SeedPair>, rows: &mut Scratch) -> Result<Vec<SeedPair>> {
    let mut areas = BTreeMap::new();
    rows.for_each(|Entry { row, .. }| {
        // Unit squares leave nothing to chance, so they agree under any two seeds.
        let is_telling = row.outcome.area != row.cell.n as f64;
        let is_rounded = pairs.iter().any(|pair| pair.rounded == row.seed);
        if is_telling && is_rounded && areas.len() < MOST_COMPARED {
            areas.insert((row.seed, row.cell, row.trial), row.outcome.area);
        }
        Ok(())
    })?;
    let mut all_agree = BTreeMap::new();
    rows.for_each(|Entry { row, .. }| {
        for &pair in pairs.iter().filter(|pair| pair.exact == row.seed) {
            if let Some(&area) = areas.get(&(pair.rounded, row.cell, row.trial)) {
                *all_agree.entry(pair).or_insert(true) &= is_rounding_of(area, row.outcome.area);
            }
        }
        Ok(())
    })?;
    all_agree.retain(|_, agree| *agree);
    Ok(all_agree.into_keys().collect())
}

/// Whether two numbers agree but for the digits that saving a copy may lose.
pub(super) fn is_rounding_of(copy: f64, original: f64) -> bool {
    (copy - original).abs() <= 1e-9 * original.abs()
}
