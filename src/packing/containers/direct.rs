//! The direct engine: draws each rectangle, and packs it in the loop that suits the trial's phase.

use super::crowded::pack_crowded;
use super::packer::Packer;
use super::roomy::pack_roomy;
use crate::error::{Error, Result};
use crate::packing::Pulse;
use crate::stream::{BATCH, Backend, Job, MAX_BATCHES, Stream, on_backend};

/// Above this many containers, their cells are too far from the core to wait for.
const PREFETCH_FROM: u64 = 100_000;
/// A full cell lasts about 254 rectangles, so very few run out when topped up after every 180.
const TOP_UPS_A_ROUND: usize = MAX_BATCHES * BATCH / 180;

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
        let (start, n, d) = (packer.arrived, packer.layout.n, packer.layout.d);
        let (mut crowded, mut next_top_up) = (false, 0);
        while n - packer.arrived >= BATCH as u64 {
            let before = packer.arrived;
            let batches = ((n - before) / BATCH as u64).min(MAX_BATCHES as u64) as usize;
            if crowded {
                on_backend!(backend, pack_crowded(backend, packer, stream, batches));
            } else if d < PREFETCH_FROM {
                crowded =
                    on_backend!(backend, pack_roomy::<B, false>(backend, packer, stream, batches));
            } else {
                crowded =
                    on_backend!(backend, pack_roomy::<B, true>(backend, packer, stream, batches));
            }
            stream = stream.after(packer.arrived - before);
            if batches == MAX_BATCHES {
                let end = (next_top_up + TOP_UPS_A_ROUND).min(d as usize);
                on_backend!(backend, packer.rooms.top_up(next_top_up..end));
                next_top_up = end % d as usize;
                if !pulse((packer.arrived - start) as f64 / (n - start) as f64) {
                    return Err(Error::Interrupted);
                }
            }
        }
        for rectangle in stream.rectangles(n - packer.arrived) {
            packer.arrived += 1;
            packer.area += rectangle.area();
            let class = rectangle.random_class(d) as usize;
            on_backend!(backend, packer.place(backend, rectangle, class, packer.arrived));
        }
        Ok(())
    }
}
