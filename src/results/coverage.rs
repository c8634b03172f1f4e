//! Works out what a merge lacks, from gaps in its trials and from its inputs' run TOMLs.

use std::collections::BTreeMap;
use std::ops::Range;

use super::completion::Recorded;
use super::row::Row;
use crate::plan::{Cell, StoredPlan};
use crate::support::error::Result;
use crate::support::memory::GrowthCheck;
use crate::support::setting::{Setting, Spelling};
use crate::support::words::{counted, first_few};

/// Gaps named in a cell, and cells named in a message.
const NAMED: usize = 8;
/// A cell with its gaps, in a tree whose nodes are half full. Each seed counts apart.
const BYTES_A_CELL: usize = 600;

/// The trials seen in each cell and seed.
#[derive(Default)]
pub(super) struct Coverage {
    seen: BTreeMap<(Cell, u64), SeenTrials>,
    growth: GrowthCheck,
}

#[derive(Default)]
struct SeenTrials {
    end: u64,
    missing: u64,
    gap_count: u64,
    gaps: Vec<Range<u64>>,
}

impl SeenTrials {
    fn expect(&mut self, end: u64) {
        if end > self.end {
            self.gaps.extend((self.gaps.len() < NAMED).then_some(self.end..end));
            self.gap_count += 1;
            self.missing += end - self.end;
            self.end = end;
        }
    }
}

impl Coverage {
    /// Rows must come in order.
    pub(super) fn add(&mut self, row: &Row) -> Result<()> {
        let before = self.seen.len() as u64;
        let trials = self.seen.entry((row.cell, row.seed)).or_default();
        if trials.end == 0 {
            self.growth
                .add(BYTES_A_CELL, || format!("merging over {}", counted(before, "cell")))?;
        }
        trials.expect(row.trial);
        trials.end = row.trial.saturating_add(1);
        Ok(())
    }

    pub(super) fn is_within(&self, plan: &StoredPlan) -> bool {
        self.seen.iter().all(|((cell, seed), trials)| {
            let awaits_pilot = plan.group(cell.n).is_some_and(|group| group.trials.is_none());
            plan.locate(cell, *seed, trials.end - 1).is_some()
                || (awaits_pilot && plan.difference(cell, *seed, 0).is_none())
        })
    }

    /// Describes the missing shards and trials, if there are any.
    pub(super) fn shortfall(mut self, recorded: &[Recorded], spelling: Spelling) -> Option<String> {
        for Recorded { plan, .. } in recorded {
            for (cell, trials) in plan.whole_cells() {
                self.seen.entry((cell, plan.choices.seed)).or_default().expect(trials.unwrap_or(0));
            }
        }
        self.seen.retain(|_, trials| trials.missing > 0);
        let total: u128 = self.seen.values().map(|trials| u128::from(trials.missing)).sum();
        let mut lines =
            vec![format!("the merged rows are incomplete: {} missing", counted(total, "trial"))];
        for Recorded { plan, split, present, .. } in
            recorded.iter().filter(|recorded| recorded.split.count > 1)
        {
            let has_rows = |number: &u64| {
                let shard = split.numbered(*number);
                plan.whole_cells()
                    .enumerate()
                    .any(|(rank, (_, trials))| shard.share(rank, trials.unwrap_or(0)) > 0)
            };
            let absent: Vec<u64> = (1..=split.count)
                .filter(|number| !present.contains(number))
                .filter(has_rows)
                .collect();
            if !absent.is_empty() {
                let names = absent.iter().map(|&number| split.numbered(number).to_string());
                lines.push(format!("  missing shards: {}", first_few(names, absent.len() as u64)));
            }
        }
        for ((cell, seed), trials) in self.seen.iter().take(NAMED) {
            let name = |gap: &Range<u64>| match gap.end - gap.start {
                1 => gap.start.to_string(),
                _ => format!("{}..{}", gap.start, gap.end - 1),
            };
            let gaps = first_few(trials.gaps.iter().map(name), trials.gap_count);
            lines.push(format!("  {cell}, seed {seed}: missing trials {gaps}"));
        }
        if self.seen.len() > NAMED {
            lines.push(format!(
                "  and trials of {}",
                counted((self.seen.len() - NAMED) as u64, "more cell")
            ));
        }
        lines.push(format!("  Run the missing shards and merge again, or run the sweep with the merged file as {}.", spelling.name(Setting::Out)));
        (total > 0).then(|| lines.join("\n"))
    }
}
