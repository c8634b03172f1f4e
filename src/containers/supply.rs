//! Supplies the tuned loops with rectangles, each with the index of its own container.

use crate::model::Rectangle;
use crate::random::{BATCH, Backend, Batch, Lanes, MAX_BATCHES, Stream, on_backend};
use crate::workload::{Distribution, FINEST_EXACT_STRIP, to_float, to_whole};

/// Batches converted at once. Each step is then a loop of vector code, with no wait on the last step.
pub(super) const CONVERTED: usize = 16;
const _: () =
    assert!(MAX_BATCHES.is_multiple_of(CONVERTED), "lanes must not draw past their limit");

/// Widths rounded up to equal steps of the strip, and the own container of each such class.
#[derive(Clone)]
pub(crate) struct Classes {
    pub(crate) count: u64,
    strip_width: u64,
    /// The inverse of the strip's width.
    per_unit: f64,
    /// The own container of each class. The list is left empty if class i simply has container i.
    pub(crate) own_containers: Vec<u32>,
}

impl Classes {
    pub(crate) fn new(count: u64, strip_width: u64) -> Self {
        debug_assert!(
            count < 1 << 24 && (strip_width.is_power_of_two() || strip_width <= FINEST_EXACT_STRIP)
        );
        Self { count, strip_width, per_unit: 1.0 / strip_width as f64, own_containers: Vec::new() }
    }

    /// The class of a random width: (width · count − 1) / strip width, rounded down.
    #[inline(always)]
    pub(crate) fn of(&self, width: u64) -> u64 {
        if self.strip_width.is_power_of_two() {
            return (width * self.count - 1) >> self.strip_width.trailing_zeros();
        }
        // The dividend is below 2^49 and half a unit from any multiple, so no rounding can matter.
        to_whole(((to_float(width) * to_float(self.count) - 0.5) * self.per_unit).floor())
    }

    /// The same for many [words](Rectangle::to_bits), in products of 32 bits, which vector code has.
    #[inline(always)]
    fn of_all(&self, words: &[u64], classes: &mut [u64]) {
        let (count, shift) = (u64::from(self.count as u32), self.strip_width.trailing_zeros());
        let widths =
            classes.iter_mut().zip(words.iter().map(|&word| Rectangle::from_bits(word).width));
        if self.strip_width.is_power_of_two() {
            for (class, width) in widths {
                *class =
                    ((((width >> 20) * count) << 20) + (width & 0xF_FFFF) * count - 1) >> shift;
            }
        } else {
            for (class, width) in widths {
                *class = self.of(width);
            }
        }
    }

    #[inline(always)]
    pub(super) fn own_container(&self, class: u64) -> u64 {
        if self.own_containers.is_empty() {
            class
        } else {
            self.own_containers[class as usize].into()
        }
    }
}

pub(super) trait Supply: Copy {
    /// Whether most rectangles may have to pass long runs of full containers.
    const SPILLS_FAR: bool;
    fn lanes<B: Backend>(self, backend: B, stream: Stream) -> impl Lanes;
}

/// Uniform rectangles, where class i has container i. The back ends draw these unaided.
#[derive(Clone, Copy)]
pub(super) struct Uniform {
    pub(super) classes: u64,
}

impl Supply for Uniform {
    const SPILLS_FAR: bool = false;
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
    /// Draws batches of rectangles as [words](Rectangle::to_bits), with their classes. Returns their area.
    ///
    /// The loops are `for` loops: `for_each` may not be inlined, and would lose the CPU's features.
    #[inline(always)]
    pub(super) fn draw_classes(
        self,
        uniform: &mut impl Lanes,
        words: &mut [[u64; BATCH]],
        classes: &mut [[u64; BATCH]],
    ) -> u128 {
        let mut batch = Batch::default();
        for words in &mut *words {
            uniform.draw(&mut batch);
            *words = batch.bits;
        }
        let words = words.as_flattened_mut();
        self.distribution.resize(words);
        self.classes.of_all(words, classes.as_flattened_mut());
        area_of(words)
    }

    pub(super) fn convert(self, uniform: Rectangle) -> (Rectangle, usize) {
        let rectangle = self.distribution.resized(uniform);
        (rectangle, self.classes.own_container(self.classes.of(rectangle.width)) as usize)
    }
}

impl Supply for General<'_> {
    const SPILLS_FAR: bool = true;
    #[inline(always)]
    fn lanes<B: Backend>(self, backend: B, stream: Stream) -> impl Lanes {
        GeneralLanes {
            backend,
            uniform: backend.lanes(stream, 0),
            supply: self,
            bits: [[0; BATCH]; CONVERTED],
            owns: [[0; BATCH]; CONVERTED],
            taken: CONVERTED,
            converted_area: 0,
        }
    }
}

struct GeneralLanes<'a, B: Backend> {
    backend: B,
    uniform: B::Lanes,
    supply: General<'a>,
    /// Batches converted ahead, of which the first `taken` have been handed over.
    bits: [[u64; BATCH]; CONVERTED],
    owns: [[u64; BATCH]; CONVERTED],
    taken: usize,
    converted_area: u128,
}

impl<B: Backend> GeneralLanes<'_, B> {
    #[inline(always)]
    fn convert_ahead(&mut self) {
        self.converted_area +=
            self.supply.draw_classes(&mut self.uniform, &mut self.bits, &mut self.owns);
        let own_containers = &self.supply.classes.own_containers;
        if !own_containers.is_empty() {
            for own in self.owns.as_flattened_mut() {
                *own = own_containers[*own as usize].into();
            }
        }
        self.taken = 0;
    }
}

impl<B: Backend> Lanes for GeneralLanes<'_, B> {
    #[inline(always)]
    fn draw(&mut self, batch: &mut Batch) {
        if self.taken == CONVERTED {
            on_backend!(self.backend, self.convert_ahead());
        }
        *batch = Batch { bits: self.bits[self.taken], owns: self.owns[self.taken] };
        self.taken += 1;
    }

    #[inline(always)]
    fn area(&self) -> u128 {
        self.converted_area - area_of(self.bits[self.taken..].as_flattened())
    }
}

/// Sums each half of the widths apart, so that the loop needs no 128-bit product.
#[inline(always)]
fn area_of(words: &[u64]) -> u128 {
    let (mut low, mut high) = (0, 0);
    for &word in words {
        let Rectangle { width, height } = Rectangle::from_bits(word);
        (low, high) = (low + (width & 0xF_FFFF) * height, high + (width >> 20) * height);
    }
    u128::from(low) + (u128::from(high) << 20)
}
