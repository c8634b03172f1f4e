//! The default name of a plan's results file.

use std::collections::BTreeSet;

use super::Plan;
use super::grammar::DRule;
use super::shard::Shard;
use crate::packing::Engine;
use crate::words::compact;

impl Plan {
    /// A readable name, with a hash of the whole plan for what the words leave out. Equal plans get
    /// equal names however they were spelt, so that a repeated command resumes.
    pub(super) fn file_name(&self) -> String {
        let cells = || self.cells.iter();
        let algorithms: BTreeSet<_> = cells().map(|cell| cell.algo).collect();
        let mut parts =
            vec![algorithms.iter().map(|algo| algo.name()).collect::<Vec<_>>().join("+")];
        if self.axes.engine != Engine::Direct {
            parts.push(self.axes.engine.to_string());
        }
        parts.push(span("n", cells().map(|cell| cell.n), compact));
        parts.push(span("k", cells().map(|cell| cell.k_rule), |rule| rule.to_string()));
        if cells().any(|cell| matches!(cell.d_rule, Some(DRule::Custom(_)))) {
            parts.push(span("d", cells().filter_map(|cell| cell.d_rule), |rule| rule.to_string()));
        }
        parts.push(format!("trials{}_seed{}", compact(self.trials), self.seed));
        if self.shard != Shard::WHOLE {
            parts.push(format!("shard{}of{}", self.shard.number, self.shard.count));
        }
        let readable =
            parts.join("_").replace('*', "x").replace('/', "over").replace(['^', '(', ')'], "");

        let mut hash =
            fnv(0xCBF2_9CE4_8422_2325, &format!("{} {} {}", self.trials, self.seed, self.shard));
        for cell in cells() {
            hash = fnv(hash, &format!(";{cell}"));
        }
        format!("{readable:.180}_{:08x}.csv", hash >> 32 ^ hash & 0xFFFF_FFFF)
    }
}

fn span<T: Ord + Copy>(
    axis: &str,
    values: impl Iterator<Item = T>,
    show: impl Fn(T) -> String,
) -> String {
    let values: BTreeSet<T> = values.collect();
    let ends: BTreeSet<T> = values.first().into_iter().chain(values.last()).copied().collect();
    format!("{axis}-{}", ends.into_iter().map(show).collect::<Vec<_>>().join("-"))
}

/// FNV-1a, since the standard hasher may change between Rust releases.
fn fnv(hash: u64, text: &str) -> u64 {
    text.bytes().fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}
