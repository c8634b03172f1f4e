//! The library's way to build a plan from typed values.

use std::str::FromStr;

use itertools::Itertools;

use super::grammar::{AlgorithmList, ParameterValues, Rule};
use super::settings::{Settings, Whole};
use super::sizes::{SizeChoices, set_of_laws};
use super::states::Plan;
use crate::algorithms::Algorithm;
use crate::support::command::Spelling;
use crate::support::error::{Error, Result};
use crate::workload::{Engine, Law, Order, Sample};

/// Collects the choices for a [`Plan`]. Each list is an axis, and every combination is a cell.
///
/// A value that cannot be used is reported by [`build`](Self::build).
#[derive(Clone)]
#[must_use]
pub struct PlanBuilder {
    settings: Settings,
    sizes: SizeChoices,
    samples: Vec<Sample>,
    first_mistake: Option<String>,
}

impl Plan {
    /// Starts from the headline experiment: 100 trials of Algorithm A at k = √N, for N = 1e3 to 1e7.
    pub fn builder() -> PlanBuilder {
        let mut settings = Settings::default();
        settings.origin.spelling = Spelling::Methods;
        PlanBuilder {
            settings,
            sizes: SizeChoices::default(),
            samples: Vec::new(),
            first_mistake: None,
        }
    }
}

impl PlanBuilder {
    /// The numbers of rectangles.
    pub fn n(mut self, values: impl IntoIterator<Item = u64>) -> Self {
        self.settings.n = self.checked("n", &listed(values));
        self
    }

    /// The rules for the number of strips.
    pub fn k(mut self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.settings.k = self.checked("k", &listed(rules));
        self.settings.strips = None;
        self
    }

    /// The relative width of each strip, in place of k equal ones. The widest is the paper's 1.
    pub fn strips(mut self, widths: impl IntoIterator<Item = f64>) -> Self {
        self.settings.strips = self.checked("strips", &listed(widths));
        self
    }

    /// The rules for the number of containers, in place of the paper's.
    pub fn d(mut self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.settings.d = self.checked("d", &listed(rules));
        self
    }

    /// The algorithms. One of your own must be [registered](Algorithm::register) first.
    pub fn algorithms(mut self, algorithms: impl IntoIterator<Item = Algorithm>) -> Self {
        self.settings.algo = Some(AlgorithmList::of(algorithms));
        self
    }

    /// The values of one parameter, for the algorithms that declare it.
    pub fn parameter(mut self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let text = format!("{name}={}", listed(values));
        if let Some(list) = self.checked::<ParameterValues>("param", &text) {
            self.settings.param.retain(|earlier| earlier.name != list.name);
            self.settings.param.push(list);
        }
        self
    }

    /// The laws of widths.
    pub fn widths(mut self, laws: impl IntoIterator<Item = Law>) -> Self {
        let laws = set_of_laws(laws.into_iter().collect());
        self.sizes.widths = self.noting_any_mistake("widths", laws).unwrap_or_default();
        self
    }

    /// The laws of heights.
    pub fn heights(mut self, laws: impl IntoIterator<Item = Law>) -> Self {
        let laws = set_of_laws(laws.into_iter().collect());
        self.sizes.heights = self.noting_any_mistake("heights", laws).unwrap_or_default();
        self
    }

    /// Samples to draw whole rectangles from. Laws run beside them only if some are set.
    pub fn samples(self, samples: impl IntoIterator<Item = Sample>) -> Self {
        Self { samples: samples.into_iter().collect(), ..self }
    }

    /// The orders in which the rectangles arrive.
    pub fn orders(mut self, orders: impl IntoIterator<Item = Order>) -> Self {
        self.settings.sizes.order = self.checked("order", &listed(orders));
        self
    }

    /// How each trial is carried out.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = Some(engine);
        self
    }

    /// The trials in each cell. With a precision, it is the most that are allowed.
    pub fn trials(mut self, count: u64) -> Self {
        self.settings.trials = self.checked("trials", &count.to_string());
        self
    }

    /// Gives each N the trials that keep its 95% intervals within this many percent of the mean.
    pub fn precision(mut self, percent: f64) -> Self {
        self.settings.precision = self.checked("precision", &format!("{percent}%"));
        self
    }

    /// The seed of the random rectangles.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = Some(Whole(seed));
        self
    }

    /// Keeps only part `number`, from 1, of `count` equal parts.
    pub fn shard(mut self, number: u64, count: u64) -> Self {
        self.settings.shard = self.checked("shard", &format!("{number}/{count}"));
        self
    }

    /// Checks the choices, and lists the cells.
    ///
    /// # Errors
    /// A value is out of range, an algorithm cannot run a cell, or the plan is past a limit.
    pub fn build(mut self) -> Result<Plan> {
        if let Some(mistake) = self.first_mistake {
            return Err(Error::Input(mistake));
        }
        let distributions = self.sizes.bind(&self.samples, Spelling::Methods)?;
        Plan::new(self.settings, self.sizes, distributions)
    }

    /// Values go through the text of their flag, so that they meet the same limits.
    fn checked<T: FromStr<Err = Error>>(&mut self, key: &str, text: &str) -> Option<T> {
        self.noting_any_mistake(key, text.parse())
    }

    fn noting_any_mistake<T>(&mut self, key: &str, value: Result<T>) -> Option<T> {
        if let Err(mistake) = &value {
            self.first_mistake.get_or_insert(format!("{}: {mistake}", self.settings.place(key)));
        }
        value.ok()
    }
}

fn listed(values: impl IntoIterator<Item = impl ToString>) -> String {
    values.into_iter().map(|value| value.to_string()).join(", ")
}
