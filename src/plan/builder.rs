//! The library's way to build a plan from typed values.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::choices::Choices;
use super::grammar::Rule;
use super::sizes::SizeChoices;
use super::states::Plan;
use crate::algorithms::Algorithm;
use crate::support::error::{Error, Result};
use crate::support::setting::{Setting, Spelling};
use crate::workload::{Engine, Law, Order, Sample};

/// Collects the choices for a [`Plan`]. Each list is an axis, and every combination is a cell.
///
/// A value that cannot be used is reported by [`build`](Self::build).
#[derive(Clone)]
#[must_use]
pub struct PlanBuilder {
    choices: Choices,
    samples: Vec<Sample>,
    first_mistake: Option<String>,
}

impl Plan {
    /// Starts from the headline experiment: 100 trials of Algorithm A at k = √N, for N = 1e3 to 1e7.
    pub fn builder() -> PlanBuilder {
        PlanBuilder {
            choices: Choices::new(Spelling::Methods),
            samples: Vec::new(),
            first_mistake: None,
        }
    }
}

impl PlanBuilder {
    /// The numbers of rectangles.
    pub fn n(self, values: impl IntoIterator<Item = u64>) -> Self {
        self.with(Setting::N, &listed(values))
    }

    /// The rules for the number of strips.
    pub fn k(self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.with(Setting::K, &listed(rules))
    }

    /// The relative width of each strip, in place of k equal ones. The widest is the paper's 1.
    pub fn strips(self, widths: impl IntoIterator<Item = f64>) -> Self {
        self.with(Setting::Strips, &listed(widths))
    }

    /// The rules for the number of containers, in place of the paper's.
    pub fn d(self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.with(Setting::D, &listed(rules))
    }

    /// The algorithms. One of your own must be [registered](Algorithm::register) first.
    pub fn algorithms(mut self, algorithms: impl IntoIterator<Item = Algorithm>) -> Self {
        self.choices.algorithms = algorithms.into_iter().collect();
        self
    }

    /// The values of one parameter, for the algorithms that declare it.
    pub fn parameter(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(Setting::Param, &format!("{name}={}", listed(values)))
    }

    /// The laws of widths.
    pub fn widths(self, laws: impl IntoIterator<Item = Law>) -> Self {
        self.with_laws(Setting::Widths, laws, |sizes| &mut sizes.widths)
    }

    /// The laws of heights.
    pub fn heights(self, laws: impl IntoIterator<Item = Law>) -> Self {
        self.with_laws(Setting::Heights, laws, |sizes| &mut sizes.heights)
    }

    /// Samples to draw whole rectangles from. Laws run beside them only if some are set.
    pub fn samples(self, samples: impl IntoIterator<Item = Sample>) -> Self {
        Self { samples: samples.into_iter().collect(), ..self }
    }

    /// The orders in which the rectangles arrive.
    pub fn orders(self, orders: impl IntoIterator<Item = Order>) -> Self {
        self.with(Setting::Order, &listed(orders))
    }

    /// How each trial is carried out.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.choices.engine = engine;
        self
    }

    /// The trials in each cell. With a precision, it is the most that are allowed.
    pub fn trials(self, count: u64) -> Self {
        self.with(Setting::Trials, &count.to_string())
    }

    /// Gives each N the trials that keep its 95% intervals within this many percent of the mean.
    pub fn precision(self, percent: f64) -> Self {
        self.with(Setting::Precision, &format!("{percent}%"))
    }

    /// The seed of the random rectangles.
    pub fn seed(mut self, seed: u64) -> Self {
        self.choices.seed = seed;
        self
    }

    /// Keeps only part `number`, from 1, of `count` equal parts.
    pub fn shard(self, number: u64, count: u64) -> Self {
        self.with(Setting::Shard, &format!("{number}/{count}"))
    }

    /// Checks the choices, and lists the cells.
    ///
    /// # Errors
    /// A value is out of range, an algorithm cannot run a cell, or the plan is past a limit.
    pub fn build(self) -> Result<Plan> {
        match self.first_mistake {
            Some(mistake) => Err(Error::Input(mistake)),
            None => Plan::new(self.choices, &self.samples),
        }
    }

    /// The text is checked like any other. It lacks the files of tables, so the laws themselves are kept.
    fn with_laws(
        self,
        setting: Setting,
        laws: impl IntoIterator<Item = Law>,
        side: fn(&mut SizeChoices) -> &mut BTreeSet<Law>,
    ) -> Self {
        let laws = Vec::from_iter(laws);
        let mut builder = self.with(setting, &listed(&laws));
        *side(&mut builder.choices.sizes) = laws.into_iter().collect();
        builder
    }

    fn with(mut self, setting: Setting, text: &str) -> Self {
        if let Err(mistake) = self.choices.read(setting, text) {
            self.first_mistake
                .get_or_insert(mistake.at(self.choices.spelling.name(setting)).to_string());
        }
        self
    }
}

fn listed(values: impl IntoIterator<Item = impl ToString>) -> String {
    values.into_iter().map(|value| value.to_string()).join(", ")
}
