//! The direct engine: draws every rectangle, and packs it in the loop that suits the trial's phase.
//!
//! The work goes in rounds of about 33,000 rectangles. Between rounds, some counters are refilled
//! from their reserves, and progress is reported.

use super::crowded::pack_crowded;
use super::filling::Filling;
use super::fronts::Fronts;
use super::roomy::pack_roomy;
use super::supply::{Classes, General, Supply, Uniform};
use crate::model::Rectangle;
use crate::random::{BATCH, Backend, BackendWork, MAX_BATCHES, Scalar, Stream, on_backend};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws};

/// Counters refilled after a round, taken in turn. A full counter holds 127 greatest heights, or
/// about 254 rectangles. At this rate it is refilled after about 180, so very few run out.
const REFILLS_A_ROUND: usize = MAX_BATCHES * BATCH / 180;

/// With a larger share of misses, the crowded loop is faster than the fronts.
const MOST_MISSES: f64 = 0.17;
/// Fewer rectangles would not repay setting the fronts up.
const LEAST_FOR_FRONTS: u64 = 500_000;

/// The loops, in the order in which they take over.
enum Phase<'a> {
    Roomy,
    /// The number is the share of rectangles that missed their front in the last few rounds.
    Fronts(Fronts<'a>, f64),
    Crowded,
}

impl Filling {
    /// Packs rectangles from `stream` until `end` have arrived, and moves the stream past them.
    ///
    /// A filling without piles has nowhere to put overflow. If a rectangle does overflow, the filling
    /// is spoilt, and this returns a number of rectangles that can be packed without that happening.
    pub(crate) fn pack_until(
        &mut self,
        end: u64,
        stream: &mut Stream,
        classes: &Classes,
        draws: &Draws,
        progress: Progress,
    ) -> Result<Option<u64>> {
        let supply = General { distribution: draws.distribution, classes };
        draws.kernel.run(PackUntil { filling: self, end, stream, supply, progress })
    }

    /// Packs a whole trial whose rectangles are held. The tuned loops draw their own, and count on
    /// a random order.
    pub(super) fn pack_held(
        &mut self,
        classes: &Classes,
        draws: &Draws,
        progress: Progress,
    ) -> Result<()> {
        draws.for_each_block(progress, |block| {
            for &rectangle in block {
                self.pack_one(Scalar, rectangle, classes.of(rectangle.width) as usize);
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn pack_one(&mut self, backend: impl Backend, rectangle: Rectangle, own: usize) {
        self.totals.arrived += 1;
        self.totals.area += rectangle.area();
        self.place(backend, rectangle, own, self.totals.arrived);
    }

    fn must_stop(&self) -> bool {
        self.piles.is_empty() && self.totals.type1.count + self.totals.type2.count > 0
    }
}

struct PackUntil<'a> {
    filling: &'a mut Filling,
    end: u64,
    stream: &'a mut Stream,
    supply: General<'a>,
    progress: Progress<'a>,
}

impl BackendWork for PackUntil<'_> {
    type Output = Result<Option<u64>>;

    fn run<B: Backend>(self, backend: B) -> Self::Output {
        let general @ General { distribution, classes } = self.supply;
        if matches!(distribution, Distribution::Uniform) && classes.own_containers.is_empty() {
            self.run_with(backend, Uniform { classes: classes.count })
        } else {
            self.run_with(backend, general)
        }
    }
}

impl PackUntil<'_> {
    fn run_with<B: Backend>(self, backend: B, supply: impl Supply) -> Result<Option<u64>> {
        let Self { filling, end, stream, supply: general, progress } = self;
        let (start, containers) = (filling.totals.arrived, filling.rooms.count());
        let (mut phase, mut next_refill) = (Phase::Roomy, 0);
        while end - filling.totals.arrived >= BATCH as u64 {
            let (before, from) = (filling.totals.arrived, *stream);
            let batches = ((end - before) / BATCH as u64).min(MAX_BATCHES as u64) as usize;
            match &mut phase {
                Phase::Roomy => {
                    let is_crowded =
                        on_backend!(backend, pack_roomy(backend, filling, supply, from, batches));
                    let classes_have_many = !general.classes.own_containers.is_empty();
                    if is_crowded && classes_have_many && end - before >= LEAST_FOR_FRONTS {
                        phase = Phase::Fronts(Fronts::new(filling, general, from), 0.0);
                    } else if is_crowded {
                        phase = Phase::Crowded;
                    }
                }
                Phase::Fronts(fronts, recent_misses) => {
                    let misses =
                        on_backend!(backend, fronts.pack(backend, filling, general, from, batches));
                    // The average is over a few rounds, since a class's first rectangles all miss.
                    *recent_misses += (misses - *recent_misses) / 8.0;
                    if *recent_misses > MOST_MISSES {
                        phase = Phase::Crowded;
                    }
                }
                Phase::Crowded => {
                    on_backend!(backend, pack_crowded(backend, filling, supply, from, batches))
                }
            }
            *stream = from.after(filling.totals.arrived - before);
            if filling.must_stop() {
                return Ok(Some(before));
            } else if batches == MAX_BATCHES {
                let last = (next_refill + REFILLS_A_ROUND).min(containers);
                on_backend!(backend, filling.rooms.refill_all(next_refill..last));
                next_refill = if last == containers { 0 } else { last };
                progress.report((filling.totals.arrived - start) as f64 / (end - start) as f64)?;
            }
        }
        let before = filling.totals.arrived;
        for (rectangle, own) in stream.rectangles(end - before).map(|next| general.convert(next)) {
            on_backend!(backend, filling.pack_one(backend, rectangle, own));
        }
        *stream = stream.after(end - before);
        Ok(filling.must_stop().then_some(before))
    }
}
