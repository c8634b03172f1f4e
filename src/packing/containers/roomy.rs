//! The hot loop for most of a trial, while a rectangle is one subtraction from its own container.

use super::packer::Packer;
use crate::stream::{BATCH, Backend, Batch, Lanes, Stream, on_backend};

/// Batches drawn ahead of the one being packed, so that vector and scalar work overlap.
const AHEAD: usize = 3;
const RING: usize = AHEAD + 1;

/// Packs up to `batches` batches. Returns whether the containers have become crowded, which may
/// end it early.
#[inline(always)]
pub(super) fn pack_roomy<B: Backend, const PREFETCH: bool>(
    backend: B,
    packer: &mut Packer<i32>,
    stream: Stream,
    mut batches: usize,
) -> bool {
    let mut lanes = backend.lanes(stream, packer.layout.d);
    let mut ring = [Batch::default(); RING];
    for batch in ring.iter_mut().take(AHEAD.min(batches)) {
        lanes.draw(batch);
    }
    let mut crowding = Crowding::default();
    let mut number = 0;
    while number < batches {
        if number + AHEAD < batches {
            lanes.draw(&mut ring[(number + AHEAD) % RING]);
        }
        if PREFETCH {
            let (cells, coming) =
                (packer.rooms.cells().as_ptr(), &ring[(number + AHEAD - 1) % RING]);
            (0..BATCH).for_each(|index| backend.prefetch(cells.wrapping_add(coming.class(index))));
        }
        let batch = &ring[number % RING];
        let packed = subtract_while_roomy(packer.rooms.cells(), batch);
        if packed < BATCH {
            let arrived = packer.arrived + (number * BATCH) as u64;
            on_backend!(backend, finish_batch(backend, packer, batch, packed, arrived));
            if packer.first_spill.is_some() && crowding.add_miss(number) {
                // Those already drawn must be packed, since their area is counted.
                batches = batches.min(number + RING);
            }
        }
        number += 1;
    }
    packer.arrived += (batches * BATCH) as u64;
    packer.area += lanes.area();
    crowding.reached
}

/// Returns how many of the batch's rectangles it has packed.
#[inline(always)]
fn subtract_while_roomy(cells: &mut [i32], batch: &Batch) -> usize {
    for index in 0..BATCH {
        let cell = &mut cells[batch.class(index)];
        let left = *cell - batch.rectangle(index).height as i32;
        if left < 0 {
            return index;
        }
        *cell = left;
    }
    BATCH
}

/// Takes over where a container is nearly full, or must draw on its reserve.
#[inline(always)]
fn finish_batch(
    backend: impl Backend,
    packer: &mut Packer<i32>,
    batch: &Batch,
    from: usize,
    arrived: u64,
) {
    for index in from..BATCH {
        let (rectangle, class) = (batch.rectangle(index), batch.class(index));
        let cell = &mut packer.rooms.cells()[class];
        if *cell >= rectangle.height as i32 {
            *cell -= rectangle.height as i32;
        } else {
            packer.place(backend, rectangle, class, arrived + index as u64 + 1);
        }
    }
}

/// Notices when more than about one batch in `WEIGHT` meets a nearly full container.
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
