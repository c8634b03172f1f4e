//! The storeys that have been planned so far, and where their containers stand.

use super::demand::Demand;
use super::parameters::Parameters;
use super::planner::{Space, Stack};
use crate::packing::containers::{Classes, Rooms, Value};
use crate::packing::placement::{Denominators, ExactPlacement, FloorPlan, Placement, Slot};
use crate::packing::problem::Problem;

/// Heights are in steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Container {
    x: u64,
    /// From its storey's floor, as if all the strips were stacked.
    y: u64,
    height: u64,
    /// The widest class that fits it.
    class: u32,
    /// Its number in its storey, from 1; negative in the second, which keeps this to 32 bytes.
    number: i32,
}

#[derive(Debug)]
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
}

impl Building {
    pub(super) fn first_storey(problem: &Problem, demand: Demand) -> Self {
        let parameters = Parameters::new(problem.n, problem.k());
        let endgame = problem.n - parameters.endgame_at;
        let mut building = Self {
            problem: *problem,
            parameters,
            demand,
            containers: Vec::new(),
            storeys: Vec::new(),
            endgame,
        };
        let Demand { loads, pair_height, spare_regions, .. } = &building.demand;
        building.containers = match *pair_height {
            Some(height) => building.plan(
                vec![height as f64; loads.len()],
                (1, height),
                (spare_regions * height) as f64,
            ),
            None => building.plan(
                loads.iter().map(|load| load * parameters.first_storey_for).collect(),
                building.least_heights(),
                building.steps(parameters.first_margin),
            ),
        };
        building
    }

    /// Plans the second storey for the `remaining` rectangles, and returns the rooms of both.
    pub(super) fn add_second_storey<V: Value>(
        &mut self,
        rooms: &Rooms<V>,
        remaining: u64,
    ) -> Rooms<V> {
        let (parameters, step) = (self.parameters, self.demand.step);
        let (sliver, root) = (self.steps(parameters.sliver), (remaining as f64).sqrt());

        let mut demands: Vec<f64> =
            self.demand.loads.iter().map(|load| load * remaining as f64).collect();
        for (index, container) in self.containers.iter().enumerate() {
            demands[container.class as usize] -=
                ((rooms.room(index) as u64 / step) as f64 - sliver).max(0.0);
        }

        let second =
            self.plan(demands, self.least_heights(), self.steps(parameters.second_margin * root));

        let first = std::mem::take(&mut self.containers);
        self.containers.reserve_exact(first.len() + second.len());
        let mut second =
            second.into_iter().map(|it| Container { number: -it.number, ..it }).peekable();
        for container in first {
            self.containers
                .extend(std::iter::from_fn(|| second.next_if(|it| it.class < container.class)));
            self.containers.push(container);
        }
        self.containers.extend(second);
        let room = |container: &Container| match usize::try_from(container.number) {
            Ok(number) => rooms.room(number - 1),
            Err(_) => u128::from(container.height * step),
        };
        Rooms::of(self.containers.iter().map(room), self.problem.max_height())
    }

    /// Adds a storey for the demand of each class, and returns its containers in order.
    fn plan(
        &mut self,
        demands: Vec<f64>,
        (unit, least): (u64, u64),
        margin: f64,
    ) -> Vec<Container> {
        let (widths, k) = (&self.demand.widths, self.problem.k());
        let mut stack = Stack::new(self.problem.strip_width(), unit, least);
        let widest_first =
            widths.iter().copied().zip(demands).rev().filter(|&(width, _)| width > 0);
        stack.meet(widest_first);
        let strip_height = (stack.height + margin as u64).div_ceil(k);
        self.storeys.push(strip_height);

        let container = |Space { width, y, x, height }| {
            // The class of its own width fits if that is the greatest in it. Otherwise the one below does.
            let own = self.demand.class_of(width);
            let class = own
                .checked_sub(usize::from(widths[own] > width))
                .filter(|&class| widths[class] > 0)?;
            Some(Container { x, y, height, class: class as u32, number: 0 })
        };
        let mut containers: Vec<_> =
            stack.cut(k, strip_height).into_iter().filter_map(container).collect();
        containers.reverse();
        containers.sort_by_key(|container| (container.class, container.y, container.x));
        (1..).zip(&mut containers).for_each(|(number, container)| container.number = number);
        containers
    }

    /// The least heights of a container and of a group.
    fn least_heights(&self) -> (u64, u64) {
        let unit = self.problem.max_height() / self.demand.step;
        (unit, (self.steps(self.parameters.least_height).ceil() as u64).max(unit))
    }

    /// The steps in a parameter's height.
    fn steps(&self, height: f64) -> f64 {
        height * self.demand.typical_height
    }

    pub(super) fn empty_rooms<V: Value>(&self) -> Rooms<V> {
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
        let mut firsts = Vec::with_capacity(self.demand.widths.len() + 1);
        for (index, container) in (0..).zip(&self.containers) {
            firsts.resize(firsts.len().max(container.class as usize + 1), index);
        }
        firsts.resize(self.demand.widths.len() + 1, self.containers.len() as u32);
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
        let Container { x, y, number, .. } = self.containers[index];
        let storey = usize::from(number < 0);
        let (floor, height) = (self.storeys[..storey].iter().sum::<u64>(), self.storeys[storey]);
        ExactPlacement {
            strip: (y / height) as u32,
            x: x.into(),
            y: u128::from((floor + y % height) * self.demand.step) + load,
            slot: Slot::Storey { storey: storey as u8 + 1, number: number.unsigned_abs() },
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
