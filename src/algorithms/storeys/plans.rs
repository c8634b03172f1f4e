//! What each storey must supply, and which of the two planners lays it out.
//!
//! `storeys-lp` takes the plan of its linear program only if that is lower than the greedy one. If
//! the first storey does not take it, the second is greedy too.

use std::sync::Arc;

use super::building::Building;
use super::demand::Demand;
use super::parameters::Refinement;
use super::patterns::CoarseDemand;
use super::planner::{Stack, Storey};
use super::solved::solve_once;
use crate::algorithms::shared::cutting_stock::{CuttingStock, Solution};
use crate::support::error::Result;
use crate::support::monitor::Progress;

impl Building {
    pub(super) fn plan_first_storey_greedily(&self) -> Storey {
        let Demand { loads, pair_height, spare_regions, .. } = &self.demand;
        match *pair_height {
            Some(height) => self.plan_greedily(
                &vec![height as f64; loads.len()],
                (1, height),
                (spare_regions * height) as f64,
            ),
            None => {
                let (demands, margin) = self.first_demands();
                self.plan_greedily(&demands, self.least_heights(), margin)
            }
        }
    }

    pub(super) fn plan_first_storey(&mut self, progress: Progress) -> Result<Storey> {
        let greedy = self.plan_first_storey_greedily();
        if !self.parameters.is_lp {
            return Ok(greedy);
        }
        let (demands, margin) = self.first_demands();
        // Layers make more containers, so a slight gain in height would be lost again in slivers.
        let least_gain = (0.25 * margin) as u64 / self.problem.k();
        let solve = |stock: &CuttingStock| solve_once(stock, progress);
        let plan =
            self.plan_by_patterns(demands, margin, self.parameters.first_storey_for, solve)?;
        self.has_patterns = self.is_better(&plan, &greedy, least_gain);
        Ok(if self.has_patterns { plan } else { greedy })
    }

    /// The height for each class, and the margin.
    fn first_demands(&self) -> (Vec<f64>, f64) {
        (
            self.demands_of(self.parameters.first_storey_for),
            self.steps(self.parameters.first_margin),
        )
    }

    /// Plans for the `remaining` rectangles, less the room in the first storey's containers.
    pub(super) fn plan_second_storey(
        &self,
        room: impl Fn(usize) -> u128,
        remaining: u64,
        progress: Progress,
    ) -> Result<Storey> {
        let sliver = self.steps(self.parameters.sliver);
        let mut demands = self.demands_of(remaining as f64 + self.parameters.extra_rectangles);
        for (index, container) in self.containers.iter().enumerate() {
            let steps = (room(index) as u64 / self.demand.step) as f64;
            demands[container.class as usize] -= (steps - sliver).max(0.0);
        }
        let margin = self.steps(self.parameters.second_margin * (remaining as f64).sqrt());
        let greedy = self.plan_greedily(&demands, self.least_heights(), margin);
        if !self.has_patterns {
            return Ok(greedy);
        }
        let solve = |stock: &CuttingStock| stock.solve(progress).map(Arc::new);
        let plan = self.plan_by_patterns(demands, margin, remaining as f64, solve)?;
        Ok(if self.is_better(&plan, &greedy, 0) { plan } else { greedy })
    }

    fn is_better(&self, plan: &Storey, greedy: &Storey, least_gain: u64) -> bool {
        plan.strip_height + least_gain < greedy.strip_height
            && plan.container_count() <= self.most_containers(greedy)
    }

    /// The most containers in a storey with this greedy plan. So memory can be counted without
    /// solving a program.
    pub(super) fn most_containers(&self, greedy: &Storey) -> u64 {
        let greedy = greedy.container_count();
        match self.parameters.is_lp {
            true => greedy.saturating_mul(2).saturating_add(4 * self.parameters.classes + 1000),
            false => greedy,
        }
    }

    /// The height that some rectangles are expected to bring to each class.
    fn demands_of(&self, rectangles: f64) -> Vec<f64> {
        self.demand.loads.iter().map(|load| load * rectangles).collect()
    }

    fn plan_greedily(&self, demands: &[f64], (unit, least): (u64, u64), margin: f64) -> Storey {
        let stack = Stack::new(self.problem.strip_width(), unit, least);
        match self.parameters.is_lp {
            true => self.complete(stack, &self.with_margin(demands, margin), 0.0),
            false => self.complete(stack, demands, margin),
        }
    }

    /// The greedy planner adds whatever the layers lack, so the demands are met whatever the solver
    /// did. The margin is in the layers already, and makes up for their coarseness first.
    fn plan_by_patterns(
        &self,
        mut demands: Vec<f64>,
        margin: f64,
        rectangles: f64,
        solve: impl FnOnce(&CuttingStock) -> Result<Arc<Solution>>,
    ) -> Result<Storey> {
        let (unit, least) = self.least_heights();
        let refinement = self.parameters.refinement(rectangles, self.problem.n);
        let in_steps = Refinement {
            layer_height: self.steps(refinement.layer_height).max(least as f64),
            tolerance: self.steps(refinement.tolerance),
            ..refinement
        };
        let coarse = CoarseDemand::new(&self.demand, &self.with_margin(&demands, margin), in_steps);
        let solution = solve(&coarse.stock)?;
        let mut stack = Stack::new(self.problem.strip_width(), unit, least);
        coarse.for_each_layer(&solution, |widths, height| {
            if height >= unit {
                stack.add_layer(widths, height);
                let classes = widths.iter().filter_map(|&it| self.demand.widest_class_within(it));
                classes.for_each(|class| demands[class] -= height as f64);
            }
        });
        Ok(self.complete(stack, &demands, 0.0))
    }

    /// In `storeys-lp` a margin is a demand of the widest class. A region of full width would hold
    /// narrow rectangles poorly.
    fn with_margin(&self, demands: &[f64], margin: f64) -> Vec<f64> {
        let mut demands = demands.to_vec();
        if let Some(widest) = self.demand.used_classes().next_back() {
            demands[widest] += margin;
        }
        demands
    }

    /// Meets the demands greedily, adds a margin of full width, and cuts the stack into strips.
    fn complete(&self, mut stack: Stack, demands: &[f64], margin: f64) -> Storey {
        let widest_first = self.demand.widths.iter().copied().zip(demands.iter().copied()).rev();
        stack.meet(widest_first.filter(|&(width, _)| width > 0));
        let strip_height = (stack.height + margin as u64).div_ceil(self.problem.k());
        stack.finish(self.problem.k(), strip_height)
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
}
