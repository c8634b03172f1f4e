//! Where `storeys` puts each rectangle.

use super::building::Building;
use crate::containers::{Counter, Piles, Rooms};
use crate::model::{ExactPlacement, Outcome, Rectangle, Slot};
use crate::random::{Backend, WINDOW};
use crate::support::error::Result;
use crate::support::monitor::Progress;

pub(super) struct Storeys<V> {
    pub(super) building: Building,
    rooms: Rooms<V>,
    /// For each class, the first container that is wide enough, and how many from there on are
    /// near enough in width for the endgame.
    candidates: Vec<(u32, u32)>,
    piles: Piles,
    pub(super) arrived: u64,
    area: u128,
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Container(usize),
    /// A strip, and the height of the overflow already on it.
    Overflow(u32, u128),
}

impl<V: Counter> Storeys<V> {
    /// Goes on from `arrived` rectangles of a total `area`, which are all in the first storey.
    pub(super) fn new(rooms: Rooms<V>, building: Building, arrived: u64, area: u128) -> Self {
        let (candidates, piles) = (candidates(&building), Piles::new(building.problem.k()));
        Self { building, rooms, candidates, piles, arrived, area }
    }

    /// `progress` is heard only while the second storey is planned.
    #[inline(always)]
    pub(super) fn place(
        &mut self,
        backend: impl Backend,
        rectangle: Rectangle,
        class: usize,
        progress: Progress,
    ) -> Result<Destination> {
        // More may come than were forecast.
        let remaining = self.building.problem.n.saturating_sub(self.arrived);
        if remaining == self.building.parameters.second_storey_at {
            self.build_second_storey(remaining, progress)?;
        }
        self.arrived += 1;
        self.area += rectangle.area();
        loop {
            // In the endgame, a nearly full container of about the right width comes first, since
            // few rectangles could fill it. Otherwise it is the narrowest container with room.
            let (first, near) = self.candidates[class];
            let near = if self.arrived > self.building.endgame { near } else { 0 };
            if let Some(index) = self.rooms.take_nearly_full_or_first(
                backend,
                first as usize,
                near,
                rectangle.height,
            ) {
                return Ok(Destination::Container(index));
            } else if !self.build_second_storey(remaining, progress)? {
                let (strip, below) = self.piles.add(rectangle.height);
                return Ok(Destination::Overflow(strip, below));
            }
        }
    }

    /// Returns false if the second storey has been built already.
    #[inline(never)]
    fn build_second_storey(&mut self, remaining: u64, progress: Progress) -> Result<bool> {
        let is_due = self.building.storeys.len() == 1;
        if is_due {
            self.candidates = Vec::new();
            let share = self.arrived as f64 / self.building.problem.arrivals as f64;
            let (room, stand_still) = (|index| self.rooms.room(index), |_| (progress.0)(share));
            let plan = self.building.plan_second_storey(room, remaining, Progress(&stand_still))?;
            self.rooms = self.building.add_second_storey(&self.rooms, plan);
            self.candidates = candidates(&self.building);
        }
        Ok(is_due)
    }

    /// The position of the rectangle that was placed last.
    pub(super) fn locate(&self, destination: Destination, rectangle: Rectangle) -> ExactPlacement {
        match destination {
            Destination::Container(index) => {
                self.building.inside(index, self.load(index) - u128::from(rectangle.height))
            }
            Destination::Overflow(strip, below) => ExactPlacement {
                strip,
                x: 0,
                y: self.building.roof() + below,
                slot: Slot::Overflow1,
            },
        }
    }

    fn load(&self, index: usize) -> u128 {
        self.building.capacity(index) - self.rooms.room(index)
    }

    pub(super) fn outcome(&self) -> Outcome {
        let top = if self.piles.tallest() > 0 {
            self.building.roof() + self.piles.tallest()
        } else {
            let used = (0..self.rooms.count()).filter(|&index| self.load(index) > 0);
            used.map(|index| self.building.inside(index, self.load(index)).y).max().unwrap_or(0)
        };
        let problem = &self.building.problem;
        Outcome::new(&problem.scale, problem.k(), top, 1, self.area)
    }
}

fn candidates(building: &Building) -> Vec<(u32, u32)> {
    let firsts = building.first_containers();
    let classes = firsts.len() - 1;
    let reach = (building.parameters.reach * classes as f64) as usize;
    let near = |class: usize| {
        (firsts[(class + reach + 1).min(classes)] - firsts[class]).min(WINDOW as u32)
    };
    (0..classes).map(|class| (firsts[class], near(class))).collect()
}
