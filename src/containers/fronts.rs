//! The hot loop for when classes have many containers each, as they do under most laws of sizes.
//!
//! Such containers fill one after another, so most rectangles pass some full ones and then fit at
//! once. Each class therefore remembers its *front*: its first container with room for a typical
//! rectangle. It also remembers a bound on the room in those that it has passed.
//!
//! ```text
//! container   0  1  2  3  4
//! room        1  2  0  9  9      front = 3, passed = 2
//! ```
//!
//! A rectangle higher than 2 goes straight to container 3, if it fits there. Any other is a *miss*,
//! and searches from its own container as usual. Rooms only shrink, so no placement changes.

use super::filling::Filling;
use super::supply::{CONVERTED, Classes, General};
use crate::model::Rectangle;
use crate::random::{BATCH, Backend, Stream, on_backend};

/// Up to this many passed containers are scanned after a miss, which makes the bound exact.
const SCANNED: usize = 8;

#[derive(Clone, Copy)]
struct Front {
    container: u32,
    /// No container from the class's own up to its front has a counter above this.
    passed: i32,
}

pub(super) struct Fronts<'a> {
    by_class: Vec<Front>,
    classes: &'a Classes,
    /// The least counter with room for a typical rectangle.
    enough: i32,
    misses: usize,
}

impl<'a> Fronts<'a> {
    pub(super) fn new(filling: &Filling, supply: General<'a>, stream: Stream) -> Self {
        let mut heights =
            Vec::from_iter(stream.rectangles(64).map(|next| supply.convert(next).0.height));
        let median = *heights.select_nth_unstable(32).1;
        let front = |class| Front {
            container: supply.classes.own_container(class) as u32,
            passed: i32::MIN,
        };
        Self {
            by_class: (0..supply.classes.count).map(front).collect(),
            classes: supply.classes,
            enough: filling.rooms.least_counter(median),
            misses: 0,
        }
    }

    /// Packs `batches` batches, and returns the share of their rectangles that missed. Must not be
    /// called before the first spill, which it does not look for.
    #[inline(always)]
    pub(super) fn pack(
        &mut self,
        backend: impl Backend,
        filling: &mut Filling,
        supply: General,
        stream: Stream,
        batches: usize,
    ) -> f64 {
        let mut uniform = backend.lanes(stream, 0);
        let (mut words, mut classes) = ([[0; BATCH]; CONVERTED], [[0; BATCH]; CONVERTED]);
        let empty = filling.rooms.least_counter(0);
        for first in (0..batches).step_by(CONVERTED) {
            let words = &mut words[..CONVERTED.min(batches - first)];
            filling.totals.area += supply.draw_classes(&mut uniform, words, &mut classes);
            let (mut words, mut classes) = (words.as_flattened(), classes.as_flattened());
            loop {
                let counters = filling.rooms.counters();
                let at = subtract_until_a_miss(counters, &self.by_class, empty, words, classes);
                if at == words.len() {
                    break;
                }
                on_backend!(
                    backend,
                    self.miss(
                        backend,
                        filling,
                        Rectangle::from_bits(words[at]),
                        classes[at] as usize
                    )
                );
                (words, classes) = (&words[at + 1..], &classes[at + 1..]);
            }
        }
        filling.totals.arrived += (batches * BATCH) as u64;
        std::mem::take(&mut self.misses) as f64 / (batches * BATCH) as f64
    }

    /// Places a rectangle by a search, and brings its class's front and bound up to date.
    #[inline(always)]
    fn miss(
        &mut self,
        backend: impl Backend,
        filling: &mut Filling,
        rectangle: Rectangle,
        class: usize,
    ) {
        self.misses += 1;
        let (rooms, front) = (&mut filling.rooms, &mut self.by_class[class]);
        let (own, at, end) = (
            self.classes.own_container(class as u64) as usize,
            front.container as usize,
            rooms.count(),
        );
        let need = rooms.least_counter(rectangle.height);
        let chosen =
            rooms.take_first(backend, if need > front.passed { at } else { own }, rectangle.height);
        if at - own <= SCANNED {
            front.passed = rooms.counters()[own..at].iter().copied().max().unwrap_or(i32::MIN);
        } else if chosen.is_none_or(|chosen| chosen >= at) {
            // The search has shown that none of the passed containers has this much room.
            front.passed = front.passed.min(need - 1);
        }
        // The front moves on once a typical rectangle no longer fits it.
        if at < end && rooms.counters()[at] < self.enough {
            let next = rooms.first(backend, at, self.enough).unwrap_or(end);
            let most = if next == at + 1 { rooms.counters()[at] } else { self.enough - 1 };
            *front = Front { container: next as u32, passed: front.passed.max(most) };
        }
        if chosen.is_none() {
            filling.overflow(rectangle, own);
        }
    }
}

/// Returns how many rectangles it has packed before one that needs more care. `empty` is the
/// counter of no room.
#[inline(never)]
fn subtract_until_a_miss(
    counters: &mut [i32],
    fronts: &[Front],
    empty: i32,
    words: &[u64],
    classes: &[u64],
) -> usize {
    for (at, (&word, &class)) in words.iter().zip(&classes[..words.len()]).enumerate() {
        let (height, front) = (Rectangle::from_bits(word).height as i32, fronts[class as usize]);
        let counter = &mut counters[front.container as usize];
        if empty + height <= front.passed || *counter < height {
            return at;
        }
        *counter -= height;
    }
    words.len()
}
