//! The hot loop for most of a trial, while a rectangle is one subtraction from its own container.
//!
//! Giving each vector lane a contiguous part of the stream does not make it faster.

use super::filling::Filling;
use super::supply::Supply;
use crate::random::{BATCH, Backend, Batch, Lanes, Stream};

/// Batches drawn ahead of the one being packed, so that vector and scalar work overlap.
const AHEAD: usize = 3;
const RING: usize = AHEAD + 1;
/// With this many containers the counters outgrow the L2 cache, and prefetching them pays.
const PREFETCH_FROM: usize = 100_000;

/// Packs up to `batches` batches. Returns whether the containers have become crowded, which may
/// end it early.
#[inline(always)]
pub(super) fn pack_roomy(
    backend: impl Backend,
    filling: &mut Filling,
    supply: impl Supply,
    stream: Stream,
    mut batches: usize,
) -> bool {
    let mut lanes = supply.lanes(backend, stream);
    let mut ring = [Batch::default(); RING];
    for batch in ring.iter_mut().take(AHEAD.min(batches)) {
        lanes.draw(batch);
    }
    let mut crowding = Crowding::default();
    let (mut number, prefetches) = (0, filling.rooms.count() >= PREFETCH_FROM);
    while number < batches {
        if number + AHEAD < batches {
            lanes.draw(&mut ring[(number + AHEAD) % RING]);
        }
        if prefetches {
            let (counters, coming) =
                (filling.rooms.counters().as_ptr(), &ring[(number + AHEAD - 1) % RING]);
            (0..BATCH).for_each(|index| backend.prefetch(counters.wrapping_add(coming.own(index))));
        }
        let batch = &ring[number % RING];
        let packed = subtract_while_roomy(filling.rooms.counters(), batch, 0);
        if packed < BATCH {
            let arrived = filling.totals.arrived + (number * BATCH) as u64;
            finish_batch(backend, filling, batch, packed, arrived);
            if filling.totals.first_spill.is_some() && crowding.add_miss(number) {
                // The batches that were drawn ahead must still be packed, since their area has been
                // counted.
                batches = batches.min(number + RING);
            }
        }
        number += 1;
    }
    filling.totals.arrived += (batches * BATCH) as u64;
    filling.totals.area += lanes.area();
    crowding.reached
}

/// Returns the index of the first rectangle that it has not packed.
#[inline(always)]
fn subtract_while_roomy(counters: &mut [i32], batch: &Batch, from: usize) -> usize {
    for index in from..BATCH {
        let counter = &mut counters[batch.own(index)];
        let left = *counter - batch.rectangle(index).height as i32;
        if left < 0 {
            return index;
        }
        *counter = left;
    }
    BATCH
}

/// Takes over where a container is nearly full, or must draw on its reserve.
#[inline(always)]
fn finish_batch(
    backend: impl Backend,
    filling: &mut Filling,
    batch: &Batch,
    from: usize,
    arrived: u64,
) {
    let mut index = from;
    while index < BATCH {
        let position = arrived + index as u64 + 1;
        filling.place(backend, batch.rectangle(index), batch.own(index), position);
        index = subtract_while_roomy(filling.rooms.counters(), batch, index + 1);
    }
}

/// Notices when the containers have become crowded. A *miss* is a batch that meets a nearly full
/// container. Each miss adds `WEIGHT` to a score, and each batch takes 1 away. So the score climbs to
/// `ENOUGH` only if more than one batch in `WEIGHT` misses for a while.
#[derive(Default)]
struct Crowding {
    score: usize,
    last_miss: usize,
    reached: bool,
}

impl Crowding {
    const WEIGHT: usize = 2;
    const ENOUGH: usize = 40;

    /// Returns whether the containers are crowded.
    #[inline(always)]
    fn add_miss(&mut self, batch: usize) -> bool {
        self.score = self.score.saturating_sub(batch - self.last_miss) + Self::WEIGHT;
        self.last_miss = batch;
        self.reached |= self.score >= Self::ENOUGH;
        self.reached
    }
}
