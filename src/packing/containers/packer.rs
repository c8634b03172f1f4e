//! The state of a packing in progress, and the rule that places one rectangle.

use super::Layout;
use super::rooms::Rooms;
use super::tree::Value;
use crate::packing::piles::Piles;
use crate::packing::scale::product;
use crate::packing::{Outcome, Overflow};
use crate::stream::{Backend, Rectangle};

pub(super) enum Fate {
    Container(usize),
    /// A strip, and the height of the overflow already on it.
    Overflow(u32, u128),
}

#[derive(Default)]
struct Tally {
    count: u64,
    height: u128,
    area: u128,
}

pub(super) struct Packer<V> {
    pub(super) layout: Layout,
    pub(super) rooms: Rooms<V>,
    /// The count and area of all rectangles so far. Callers keep both, so that they can add in bulk.
    pub(super) arrived: u64,
    pub(super) area: u128,
    pub(super) first_spill: Option<u64>,
    piles: Piles,
    type1: Tally,
    type2: Tally,
}

impl<V: Value> Packer<V> {
    pub(super) fn new(layout: Layout) -> Self {
        Self {
            layout,
            rooms: Rooms::new(layout.d as usize, layout.capacity(), layout.scale.max_height),
            arrived: 0,
            area: 0,
            first_spill: None,
            piles: Piles::new(layout.strips),
            type1: Tally::default(),
            type2: Tally::default(),
        }
    }

    /// Places the rectangle that arrives at `position`, counted from 1.
    #[inline(always)]
    pub(super) fn place(
        &mut self,
        backend: impl Backend,
        rectangle: Rectangle,
        class: usize,
        position: u64,
    ) -> Fate {
        let container = self.rooms.take(backend, class, rectangle.height);
        if self.first_spill.is_none() && container != Some(class) && class < self.layout.d as usize
        {
            self.first_spill = Some(position);
        }
        match container {
            Some(index) => Fate::Container(index),
            None => self.overflow(rectangle, class),
        }
    }

    /// Places a rectangle that every container before `from` has refused, after the first spill.
    #[inline(always)]
    pub(super) fn place_from(
        &mut self,
        backend: impl Backend,
        rectangle: Rectangle,
        class: usize,
        from: usize,
    ) {
        if from == self.layout.d as usize
            || self.rooms.take(backend, from, rectangle.height).is_none()
        {
            self.overflow(rectangle, class);
        }
    }

    #[inline(never)]
    pub(super) fn overflow(&mut self, rectangle: Rectangle, class: usize) -> Fate {
        let tally = if class < self.layout.d as usize { &mut self.type1 } else { &mut self.type2 };
        tally.count += 1;
        tally.height += u128::from(rectangle.height);
        tally.area += rectangle.area();
        let (strip, below) = self.piles.add(rectangle.height);
        Fate::Overflow(strip, below)
    }

    pub(super) fn fill(&self, index: usize) -> u128 {
        self.layout.capacity() - self.rooms.room(index)
    }

    /// The top of the highest rectangle, in parts.
    fn top(&self) -> u128 {
        let layout = &self.layout;
        if self.piles.tallest() > 0 {
            return layout.ceiling() + self.piles.tallest() * u128::from(Layout::parts(layout.d).y);
        }
        let used = (0..layout.d)
            .map(|index| (index, self.fill(index as usize)))
            .filter(|&(_, fill)| fill > 0);
        used.map(|(index, fill)| layout.spot_in(index, fill, false).y).max().unwrap_or(0)
    }

    pub(super) fn outcome(&self) -> Outcome {
        let Layout { d, n, scale, strips, span } = self.layout;
        let inside = self.area - self.type1.area - self.type2.area;
        let unit_square = Rectangle { width: scale.strip_width, height: scale.max_height }.area();
        let overflow = Overflow {
            h1: scale.height(self.type1.height, 1),
            h2: scale.height(self.type2.height, 1),
            n1: self.type1.count,
            n2: self.type2.count,
            height: scale.height(self.piles.tallest(), 1),
            container_waste: scale.area(product(unit_square, n) - product(inside, 4), 4),
            first_spill: self.first_spill,
        };
        let outcome =
            Outcome::new(&scale, strips * span, self.top(), Layout::parts(d).y, self.area);
        Outcome { overflow: Some(overflow), ..outcome }
    }
}
