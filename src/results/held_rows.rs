//! Records which trials some results files hold, in about a quarter of a byte for each.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::row::{Row, RowSink};
use crate::plan::{Cell, CellGroup, CellNumbers, StoredPlan};
use crate::support::bits::ones;
use crate::support::error::Result;
use crate::support::memory::GrowthCheck;
use crate::support::words::counted;

/// A cell and a seed with their first trials, in a tree and in lists that are half full.
const BYTES_A_CELL: usize = 1000;
/// Each further 64 trials. A list may reserve twice its length.
const BYTES_A_WORD: usize = 2 * size_of::<Word>();

/// It must get the rows in order.
#[derive(Default)]
pub(crate) struct HeldRows {
    numbers: CellNumbers,
    /// By the number of their cell, and then by ascending seed.
    trials: Vec<Vec<(u64, TrialSet)>>,
    /// If it is given, rows of other seeds are passed over.
    seeds: Option<BTreeSet<u64>>,
    growth: GrowthCheck,
}

impl HeldRows {
    pub(super) fn of_seeds(seeds: BTreeSet<u64>) -> Self {
        Self { seeds: Some(seeds), ..Self::default() }
    }

    pub(crate) fn trials(&self, cell: Cell, seed: u64) -> &TrialSet {
        static NONE: TrialSet = TrialSet(Vec::new());
        let Some(&number) = self.numbers.by_cell().get(&cell) else { return &NONE };
        match self.trials[number].binary_search_by_key(&seed, |(seed, _)| *seed) {
            Ok(place) => &self.trials[number][place].1,
            Err(_) => &NONE,
        }
    }

    /// Each cell and seed that has a row, with the number of its last trial.
    pub(crate) fn last_trials(&self) -> impl Iterator<Item = ((Cell, u64), u64)> {
        self.numbers.by_cell().iter().flat_map(|(&cell, &number)| {
            let seeds = self.trials[number].iter();
            seeds.filter_map(move |(seed, trials)| Some(((cell, *seed), trials.last()?)))
        })
    }

    /// Whether every row belongs to a whole plan, or may do so once its pilot has finished.
    pub(super) fn is_within(&self, plan: &StoredPlan) -> bool {
        self.last_trials().all(|((cell, seed), last)| match plan.group(cell.n) {
            Some(CellGroup { trials: None, .. }) => plan.difference(&cell, seed, 0).is_none(),
            _ => plan.locate(&cell, seed, last).is_some(),
        })
    }
}

impl RowSink for HeldRows {
    fn add(&mut self, row: &Row) -> Result<()> {
        if self.seeds.as_ref().is_some_and(|seeds| !seeds.contains(&row.seed)) {
            return Ok(());
        }
        let cells = self.trials.len() as u64;
        let number = self.numbers.number_of(&row.cell);
        if number == self.trials.len() {
            self.trials.push(Vec::new());
        }
        let seeds = &mut self.trials[number];
        if seeds.last().is_none_or(|(seed, _)| *seed != row.seed) {
            seeds.push((row.seed, TrialSet::default()));
        }
        let (_, TrialSet(words)) = seeds.last_mut().expect("the row's seed is there");
        let (first, bit) = (row.trial / 64 * 64, 1 << (row.trial % 64));
        match words.last_mut() {
            Some(word) if word.first == first => word.bits |= bit,
            last => {
                let bytes = if last.is_none() { BYTES_A_CELL } else { BYTES_A_WORD };
                self.growth.add(bytes, || format!("reading over {}", counted(cells, "cell")))?;
                words.push(Word { first, bits: bit });
            }
        }
        Ok(())
    }
}

/// Ascending words, of which none is empty. So even a file that names trial 10^18 takes little room.
#[derive(Default)]
pub(crate) struct TrialSet(Vec<Word>);

/// One bit for each of 64 trials in a row.
struct Word {
    first: u64,
    bits: u64,
}

impl TrialSet {
    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().flat_map(|&Word { first, bits }| ones(bits).map(move |at| first + at as u64))
    }

    fn last(&self) -> Option<u64> {
        self.0.last().map(|word| word.first + u64::from(word.bits.ilog2()))
    }

    /// The ranges that it lacks, up to its last trial and at least up to `planned` trials.
    /// For the trials 1, 2 and 5, with 8 planned, those are 0..1, 3..5 and 6..8.
    pub(super) fn gaps(&self, planned: u64) -> impl Iterator<Item = Range<u64>> {
        let starts = [0].into_iter().chain(self.iter().map(|trial| trial.saturating_add(1)));
        let ends = self.iter().chain([planned]);
        starts.zip_eq(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Plan, Sweep};

    #[test]
    fn sixty_four_trials_share_a_word() {
        let (plan, mut held) = (Plan::builder().n([4]).trials(130).build(), HeldRows::default());
        Sweep::new(plan.unwrap()).for_each(|row| held.add(row)).unwrap();
        let (_, trials) = &held.trials[0][0];
        assert!(trials.iter().eq(0..130));
        assert_eq!(trials.0.len(), 3);
    }
}
