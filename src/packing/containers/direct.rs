//! The hot loop: draws a trial's rectangles in batches and hands them to the packer.

use super::packer::Packer;
use crate::error::{Error, Result};
use crate::packing::Pulse;
use crate::stream::{BATCH, Backend, Batch, Job, Lanes, MAX_BATCHES, Stream};

/// Batches drawn ahead of the one being packed, so that vector and scalar work overlap.
const AHEAD: usize = 3;
const RING: usize = AHEAD + 1;

/// Packs all the rectangles that have yet to arrive.
pub(super) struct Feed<'a> {
    pub(super) packer: &'a mut Packer<i32>,
    pub(super) stream: Stream,
    pub(super) pulse: Pulse<'a>,
}

impl Job for Feed<'_> {
    type Output = Result<()>;

    fn run<B: Backend>(self, backend: B) -> Result<()> {
        let Self { packer, mut stream, pulse } = self;
        let total = packer.layout.n - packer.arrived;
        let mut left = total;
        let mut crowded = false;
        while left >= BATCH as u64 {
            let batches = (left / BATCH as u64).min(MAX_BATCHES as u64) as usize;
            let count = (batches * BATCH) as u64;
            crowded = backend.enter(
                #[inline(always)]
                || pack_batches(backend, packer, stream, batches, crowded),
            );
            stream = stream.after(count);
            left -= count;
            if batches == MAX_BATCHES && !pulse(1.0 - left as f64 / total as f64) {
                return Err(Error::Interrupted);
            }
        }
        backend.enter(
            #[inline(always)]
            || {
                for rectangle in stream.rectangles(left) {
                    packer.arrived += 1;
                    packer.area += rectangle.area();
                    let class = rectangle.random_class(packer.layout.d) as usize;
                    packer.place(backend, rectangle, class, packer.arrived);
                }
            },
        );
        Ok(())
    }
}

#[inline(always)]
fn pack_batches<B: Backend>(
    backend: B,
    packer: &mut Packer<i32>,
    stream: Stream,
    batches: usize,
    crowded: bool,
) -> bool {
    let mut lanes = backend.lanes(stream, packer.layout.d);
    let mut ring = [Batch::default(); RING];
    for batch in ring.iter_mut().take(AHEAD.min(batches)) {
        lanes.draw(batch);
    }
    let mut misses = 0;
    for number in 0..batches {
        if number + AHEAD < batches {
            lanes.draw(&mut ring[(number + AHEAD) % RING]);
        }
        let batch = &ring[number % RING];
        let mut from = 0;
        if !crowded {
            from = pack_roomy(packer.rooms.cells(), batch);
        }
        if from < BATCH {
            misses += 1;
            backend.enter(
                #[inline(always)]
                || {
                    for index in from..BATCH {
                        let position = packer.arrived + index as u64 + 1;
                        packer.place(backend, batch.rectangle(index), batch.class(index), position);
                    }
                },
            );
        }
        packer.arrived += BATCH as u64;
    }
    packer.area += lanes.area();
    packer.first_spill.is_some() && misses > batches / 2
}

/// Packs rectangles while their own containers have room to spare, and returns how many.
#[inline(always)]
fn pack_roomy(cells: &mut [i32], batch: &Batch) -> usize {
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
