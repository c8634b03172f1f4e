//! The storeys that have been planned so far, and where their containers stand.

use super::demand::Demand;
use super::parameters::Parameters;
use super::planner::{Space, Storey};
use crate::containers::{Classes, Counter, Rooms};
use crate::model::{Denominators, ExactPlacement, FloorPlan, Placement, Problem, Slot};

/// Heights are in steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    x: u64,
    /// From its storey's floor, as if all the strips were stacked.
    y: u64,
    height: u64,
    /// The widest class that fits it.
    pub(super) class: u32,
    /// 0 for the first storey, and 1 for the second.
    storey: u8,
    index_in_storey: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Building {
    pub(super) problem: Problem,
    pub(super) parameters: Parameters,
    pub(super) demand: Demand,
    /// Narrowest first; among equals, the first storey first, then the first strip, then the lowest.
    pub(super) containers: Vec<Container>,
    /// The height of each storey in every strip, in steps.
    pub(super) storeys: Vec<u64>,
    /// The number of rectangles that have arrived when the endgame starts.
    pub(super) endgame: u64,
    /// Whether the linear program gave the first storey. Only then is it tried for the second.
    pub(super) has_patterns: bool,
}

impl Building {
    /// A building with no storey yet.
    pub(super) fn new(problem: &Problem, demand: Demand, parameters: Parameters) -> Self {
        Self {
            problem: *problem,
            parameters,
            demand,
            containers: Vec::new(),
            storeys: Vec::new(),
            endgame: problem.n - parameters.endgame_at,
            has_patterns: false,
        }
    }

    /// Adds the second storey, and returns the rooms of both.
    pub(super) fn add_second_storey<V: Counter>(
        &mut self,
        rooms: &Rooms<V>,
        plan: Storey,
    ) -> Rooms<V> {
        self.add(plan);
        let room = |container: &Container| match container.storey {
            0 => rooms.room(container.index_in_storey as usize),
            _ => u128::from(container.height * self.demand.step),
        };
        Rooms::of(self.containers.iter().map(room), self.problem.max_height())
    }

    /// Builds a storey on top of those that stand.
    pub(super) fn add(&mut self, plan: Storey) {
        let (standing, storey) = (self.containers.len(), self.storeys.len() as u8);
        self.storeys.push(plan.strip_height);
        self.containers.reserve_exact(plan.container_count() as usize);
        plan.for_each_container(|Space { width, y, x, height }| {
            if let Some(class) = self.demand.widest_class_within(width) {
                let class = class as u32;
                self.containers.push(Container { x, y, height, class, storey, index_in_storey: 0 });
            }
        });
        drop(plan);
        let added = &mut self.containers[standing..];
        added.sort_by_key(|container| (container.class, container.y, container.x));
        (0..).zip(added).for_each(|(index, container)| container.index_in_storey = index);
        self.containers.sort_by_key(|container| container.class);
    }

    pub(super) fn empty_rooms<V: Counter>(&self) -> Rooms<V> {
        Rooms::of(
            (0..self.containers.len()).map(|index| self.capacity(index)),
            self.problem.max_height(),
        )
    }

    pub(super) fn capacity(&self, index: usize) -> u128 {
        u128::from(self.containers[index].height * self.demand.step)
    }

    /// For each class, and for one past the last, the first container that is wide enough.
    pub(super) fn first_containers(&self) -> Vec<u32> {
        let mut firsts = vec![self.containers.len() as u32; self.demand.widths.len() + 1];
        for (index, container) in self.containers.iter().enumerate().rev() {
            firsts[container.class as usize] = index as u32;
        }
        // A class with no container of its own starts where the next does.
        for class in (1..firsts.len()).rev() {
            firsts[class - 1] = firsts[class - 1].min(firsts[class]);
        }
        firsts
    }

    /// The classes as the tuned loops take them.
    pub(super) fn classes(&self) -> Classes {
        let mut classes = Classes::new(self.demand.widths.len() as u64, self.problem.strip_width());
        let mut firsts = self.first_containers();
        firsts.pop();
        if !firsts.iter().copied().eq(0..firsts.len() as u32)
            || self.containers.len() < firsts.len()
        {
            classes.own_containers = firsts;
        }
        classes
    }

    /// The position on top of `load` units in a container.
    pub(super) fn inside(&self, index: usize, load: u128) -> ExactPlacement {
        let Container { x, y, storey, index_in_storey, .. } = self.containers[index];
        let storey = usize::from(storey);
        let (floor, height) = (self.storeys[..storey].iter().sum::<u64>(), self.storeys[storey]);
        ExactPlacement {
            strip: (y / height) as u32,
            x: x.into(),
            y: u128::from((floor + y % height) * self.demand.step) + load,
            slot: Slot::Storey { storey: storey as u8 + 1, number: index_in_storey + 1 },
        }
    }

    /// The top of the storeys, in units.
    pub(super) fn roof(&self) -> u128 {
        u128::from(self.storeys.iter().sum::<u64>() * self.demand.step)
    }
}

impl FloorPlan for Building {
    fn container_count(&self) -> u64 {
        self.containers.len() as u64
    }

    fn container(&self, index: u64) -> (Placement, f64, f64) {
        let (index, scale) = (index as usize, &self.problem.scale);
        let width = self.demand.widths[self.containers[index].class as usize];
        let corner = self.inside(index, 0).rounded(scale, Denominators::WHOLE);
        (corner, scale.width(width.into(), 1), scale.height(self.capacity(index), 1))
    }

    fn ceilings(&self) -> Vec<(&'static str, f64)> {
        let top = |storeys: usize| self.storeys[..storeys].iter().sum::<u64>() * self.demand.step;
        let names = (1..=self.storeys.len()).zip(["first ceiling", "second ceiling"]);
        names
            .map(|(storeys, name)| (name, self.problem.scale.height(top(storeys).into(), 1)))
            .collect()
    }

    fn region_height(&self) -> Option<f64> {
        None
    }
}
