//! Supplies the tuned loops with rectangles, each with the index of its own container.

use strength_reduce::StrengthReducedU64;

use crate::sizes::Distribution;
use crate::stream::{BATCH, Backend, Batch, Lanes, Rectangle, Stream};

/// Widths rounded up to equal steps of the strip, and the own container of each such class.
pub(in crate::packing) struct Classes {
    pub(in crate::packing) count: u64,
    strip_width: StrengthReducedU64,
    /// Empty where class i has container i.
    pub(in crate::packing) own_containers: Vec<u32>,
}

impl Classes {
    pub(in crate::packing) fn new(count: u64, strip_width: u64) -> Self {
        Self {
            count,
            strip_width: StrengthReducedU64::new(strip_width),
            own_containers: Vec::new(),
        }
    }

    /// The class of a random width, whose product with the count fits in 64 bits.
    #[inline(always)]
    pub(in crate::packing) fn of(&self, width: u64) -> usize {
        ((width * self.count - 1) / self.strip_width) as usize
    }

    #[inline(always)]
    fn own_container(&self, width: u64) -> usize {
        let class = self.of(width);
        self.own_containers.get(class).map_or(class, |&own| own as usize)
    }
}

pub(super) trait Supply: Copy {
    fn lanes<B: Backend>(self, backend: B, stream: Stream) -> impl Lanes;
}

/// Uniform rectangles, where class i has container i. The back ends draw these unaided.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    pub(super) classes: u64,
}

impl Supply for Uniform {
    #[inline(always)]
    fn lanes<B: Backend>(self, backend: B, stream: Stream) -> impl Lanes {
        backend.lanes(stream, self.classes - 1)
    }
}

/// Rectangles of any distribution, for any containers.
#[derive(Clone, Copy)]
pub(super) struct General<'a> {
    pub(super) distribution: &'a Distribution,
    pub(super) classes: &'a Classes,
}

impl General<'_> {
    pub(super) fn convert(self, uniform: Rectangle) -> (Rectangle, usize) {
        let rectangle = self.distribution.resized(uniform);
        (rectangle, self.classes.own_container(rectangle.width))
    }
}

impl Supply for General<'_> {
    #[inline(always)]
    fn lanes<B: Backend>(self, backend: B, stream: Stream) -> impl Lanes {
        GeneralLanes { uniform: backend.lanes(stream, 0), supply: self, area: 0 }
    }
}

struct GeneralLanes<'a, L> {
    uniform: L,
    supply: General<'a>,
    area: u128,
}

impl<L: Lanes> Lanes for GeneralLanes<'_, L> {
    #[inline(always)]
    fn draw(&mut self, batch: &mut Batch) {
        self.uniform.draw(batch);
        self.supply.distribution.resize(&mut batch.widths, &mut batch.heights);
        for index in 0..BATCH {
            batch.owns[index] = self.supply.classes.own_container(batch.widths[index]) as u64;
            self.area += batch.rectangle(index).area();
        }
    }

    #[inline(always)]
    fn area(&self) -> u128 {
        self.area
    }
}
