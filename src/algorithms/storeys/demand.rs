//! The law of sizes as the planner sees it: classes of width, and the height that each expects.

use super::parameters::{MOST_CLASSES, Parameters};
use crate::model::{Problem, RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS};
use crate::support::limits;
use crate::workload::{Distribution, Histogram, Transform};

/// A law with few widths gets this many times the usual classes, so that each width has its own.
const FINER: u64 = 16;

#[derive(Clone, Debug)]
pub(super) struct Demand {
    /// Class i holds the widths above i/count of the strip, up to (i + 1)/count. This is the
    /// greatest width that occurs in it or below it, or zero.
    pub(super) widths: Vec<u64>,
    /// The height that one rectangle is expected to bring to each class, in steps.
    pub(super) loads: Vec<f64>,
    /// The units in a step. Every height is a whole number of steps.
    pub(super) step: u64,
    /// The greatest height of the uniform law with the same mean square, in steps. Loads scatter
    /// in proportion to it, so the parameters' heights are multiples of it.
    pub(super) typical_height: f64,
    /// For uniform widths, the height of each pair of containers in the first storey, in steps.
    pub(super) pair_height: Option<u64>,
    /// The full-width regions that the first storey then has beside the widest class's own.
    pub(super) spare_regions: u64,
    pub(super) strip_width: u64,
}

fn classes_for(problem: &Problem, distinct_widths: u64, fineness: u64) -> u64 {
    let usual = Parameters::new(problem.n, problem.k()).classes;
    // A multiple of 60 puts a half, a third and so on at the edges of classes.
    if distinct_widths <= usual {
        (FINER * usual).min(1 << 20).next_multiple_of(60)
    } else {
        (fineness * usual).min(MOST_CLASSES as u64 + 1)
    }
}

impl Demand {
    /// A law with many widths gets `fineness` times the usual classes.
    pub(super) fn of_distribution(
        problem: &Problem,
        distribution: &Distribution,
        fineness: u64,
    ) -> Self {
        let uniform = Transform::identity;
        match distribution {
            Distribution::Uniform => Self::of_laws(
                problem,
                uniform(RANDOM_WIDTH_BITS),
                uniform(RANDOM_HEIGHT_BITS),
                fineness,
            ),
            Distribution::Laws { widths, heights } => {
                Self::of_laws(problem, *widths, *heights, fineness)
            }
            Distribution::Sample(sample) => {
                Self::of_histogram(problem, &sample.histogram, fineness)
            }
        }
    }

    fn of_laws(problem: &Problem, widths: Transform, heights: Transform, fineness: u64) -> Self {
        let (parameters, k) = (Parameters::new(problem.n, problem.k()), problem.k());
        let up_to = |width| {
            let greatest = widths.table().map_or(width, |table| table.greatest_up_to(width));
            (greatest, widths.share_up_to(width) * heights.mean())
        };
        // Uniform widths can have Algorithm A's pairs of containers. With 7 classes, the pairs 1 + 6,
        // 2 + 5 and 3 + 4 each fill a full-width region, and class 7 fills one alone. Some spare
        // regions hold the margin. The number of classes is chosen to make all the regions a
        // multiple of k, so that none is cut at the end of a strip.
        let load = parameters.first_storey_for * heights.mean();
        let typical = (3.0 * heights.mean_square()).sqrt();
        let spare =
            (parameters.first_margin * typical * parameters.classes as f64 / load).ceil() as u64;
        let regions = k * ((parameters.classes / 2 + spare + k / 2) / k).max(1);
        let paired_classes = 2 * regions.saturating_sub(spare + 1) + 1;
        // Where that moves the number of classes too far, the usual plan is better.
        if widths.is_identity()
            && paired_classes <= limits::D
            && paired_classes > parameters.classes / 2
            && paired_classes < 3 * parameters.classes
        {
            let pair_height = Some(((load / paired_classes as f64).round() as u64).max(1));
            return Self {
                pair_height,
                spare_regions: spare,
                ..Self::new(problem, paired_classes, (1, typical), up_to)
            };
        }
        // A law with few widths, such as a grid, gets one class for each.
        let distinct_widths = widths.table().and_then(|table| table.jumps_alone());
        let classes = classes_for(problem, distinct_widths.unwrap_or(u64::MAX), fineness);
        Self::new(problem, classes.min(widths.whole), (1, typical), up_to)
    }

    pub(super) fn of_histogram(problem: &Problem, histogram: &Histogram, fineness: u64) -> Self {
        let classes = classes_for(problem, histogram.distinct_widths(), fineness);
        let possible_widths = problem.strip_width() / histogram.step.width;
        let heights = (histogram.step.height, (3.0 * histogram.mean_square_height).sqrt());
        Self::new(problem, classes.min(possible_widths), heights, |width| histogram.up_to(width))
    }

    /// `up_to` gives the greatest width that is at most a given one, and the load of all up to it.
    fn new(
        problem: &Problem,
        classes: u64,
        (step, typical_height): (u64, f64),
        up_to: impl Fn(u64) -> (u64, f64),
    ) -> Self {
        let (strip_width, mut below) = (problem.strip_width(), 0.0);
        let class = |number: u64| {
            let (width, load) =
                up_to((u128::from(number) * u128::from(strip_width) / u128::from(classes)) as u64);
            (width, load - std::mem::replace(&mut below, load))
        };
        let (widths, loads) = (1..=classes).map(class).unzip();
        Self {
            widths,
            loads,
            step,
            typical_height,
            pair_height: None,
            spare_regions: 0,
            strip_width,
        }
    }

    /// The classes in which some width occurs, narrowest first.
    pub(super) fn used_classes(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.loads.len()).filter(|&class| self.loads[class] > 0.0)
    }

    /// The number of classes from the narrowest of those to the widest.
    pub(super) fn span(&self) -> usize {
        let ends = self.used_classes().next().zip(self.used_classes().next_back());
        ends.map_or(self.loads.len(), |(first, last)| last - first + 1)
    }

    /// How many rectangles stand side by side on average, if no width is wasted.
    pub(super) fn abreast(&self) -> f64 {
        let area = self.loads.iter().zip(&self.widths).map(|(load, &width)| load * width as f64);
        self.loads.iter().sum::<f64>() * self.strip_width as f64 / area.sum::<f64>()
    }

    /// The widest class whose rectangles all fit a container of this width, if any occur.
    pub(super) fn widest_class_within(&self, width: u64) -> Option<usize> {
        let own = self.class_of(width);
        let class = if self.widths[own] <= width { own } else { own.checked_sub(1)? };
        (self.widths[class] > 0).then_some(class)
    }

    pub(super) fn class_of(&self, width: u64) -> usize {
        ((u128::from(width) * self.widths.len() as u128 - 1) / u128::from(self.strip_width))
            as usize
    }
}
