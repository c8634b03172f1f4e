//! Mentions the leap engine at most once, and only where it would help.

use std::time::Duration;

use crate::algorithms::SetupError;
use crate::plan::Cell;
use crate::sweep::Sweep;
use crate::workload::Engine;

/// A direct sweep that is expected to take longer than this mentions the leap engine.
const LONG_RUN: Duration = Duration::from_secs(600);
/// A rough rate of one thread, for the estimate before there is a measured one.
const RECTANGLES_A_SECOND: f64 = 5e8;
/// The leap engine gains little below this N.
const LEAP_PAYS_FROM: u64 = 1_000_000;

pub(super) struct LeapHint {
    due: bool,
    threads: usize,
}

impl LeapHint {
    pub(super) fn new(Sweep { plan, threads, .. }: &Sweep) -> Self {
        let helped = |Cell { series, n, .. }| {
            let leaps = series.algo.definition().is_some_and(|definition| definition.leaps());
            leaps
                && series.engine == Engine::Direct
                && series.sizes.is_uniform()
                && n >= LEAP_PAYS_FROM
        };
        let busy: u64 =
            plan.cells().filter(|(cell, _)| helped(*cell)).map(|(_, trials)| trials).sum();
        Self { due: busy > 0, threads: (*threads).min(busy as usize) }
    }

    pub(super) fn before_start(&mut self, rectangles: u128) -> Option<String> {
        self.given(
            Duration::try_from_secs_f64(
                rectangles as f64 / RECTANGLES_A_SECOND / self.threads as f64,
            )
            .ok()?,
        )
    }

    pub(super) fn given(&mut self, expected: Duration) -> Option<String> {
        (expected > LONG_RUN && std::mem::take(&mut self.due)).then(|| {
            format!(
                "note: this sweep is likely to take over ten minutes. For {}, --engine leap gives the \
                 same distribution many times faster at large N.",
                SetupError::leaping_algorithms().replace(" or ", " and ")
            )
        })
    }
}
