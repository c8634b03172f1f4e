//! Rectangles in arrival order, with their units and their origin.

use std::borrow::Cow;
use std::path::Path;

use super::detect::read_items;
use super::items::{Items, Skipped};
use super::options::ReadOptions;
use super::uniformity;
use crate::algorithms::Setup;
use crate::files::input::Lines;
use crate::model::{Checked, Outcome, Rectangle, Scale};
use crate::random::Trial;
use crate::support::error::Result;
use crate::support::events::Listener;
use crate::support::monitor::Progress;
use crate::support::{limits, memory, words};
use crate::workload::{Distribution, Draws, Order, Sample};

pub(crate) struct Instance {
    /// Where they came from, for titles.
    pub(crate) name: String,
    rectangles: Vec<Rectangle>,
    scale: Scale,
    skipped: Skipped,
    origin: Origin,
    /// The index that each rectangle had in the given order. It is empty while they are in that order.
    given_indices: Vec<u32>,
}

enum Origin {
    /// The law, and the seed for the algorithm.
    Random(Distribution, u32),
    /// A file's rows, and the row of each rectangle.
    File(Items, Vec<u32>),
}

impl Instance {
    /// The rectangles of a seeded trial.
    pub(crate) fn random(draws: &Draws) -> Result<Self> {
        memory::check(16 * draws.trial.n, || {
            format!("holding {}", words::counted(draws.trial.n, "rectangle"))
        })?;
        Ok(Self {
            name: format!("seed {}, trial {}", draws.trial.seed, draws.trial.trial),
            rectangles: draws.collect()?,
            scale: draws.distribution.scale(),
            skipped: Skipped::default(),
            origin: Origin::Random(draws.distribution.clone(), draws.trial.algorithm_seed()),
            given_indices: Vec::new(),
        })
    }

    /// Reads a file in any known format; `-` is standard input.
    pub(crate) fn read(
        path: &Path,
        options: &ReadOptions,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let lines = Lines::open(path, limits::RECTANGLE_FILE_BYTES)?;
        let name = lines.name.clone();
        let mut items = read_items(lines, options, listener)?;
        let skipped = items.drop_oversize(&name, options, listener)?;
        let (rectangles, rows, scale) = items.on_grid(&name, options, listener)?;
        let name =
            Path::new(&name).file_name().map_or(name.clone(), |name| name.to_string_lossy().into());
        let (origin, given_indices) = (Origin::File(items, rows), Vec::new());
        Ok(Self { name, rectangles, scale, skipped, origin, given_indices })
    }

    /// The same rectangles in another order. Each keeps its id. `trial` fixes a shuffle.
    pub(crate) fn arranged(mut self, order: Order, trial: Trial) -> Result<Self> {
        if order != Order::Given {
            let bytes = 2 * size_of::<(Rectangle, u32)>() as u64 * self.count();
            memory::check(bytes, || {
                format!("ordering {}", words::counted(self.count(), "rectangle"))
            })?;
            let mut indexed =
                Vec::from_iter(std::mem::take(&mut self.rectangles).into_iter().zip(0u32..));
            order.arrange_by(&mut indexed, |&(rectangle, _)| rectangle, trial);
            (self.rectangles, self.given_indices) = indexed.into_iter().unzip();
            self.name = format!("order {order}, {}", self.name);
        }
        Ok(self)
    }

    /// The number of rectangles.
    pub(crate) fn count(&self) -> u64 {
        self.rectangles.len() as u64
    }

    /// The number of the file's rectangles that were left out as too wide.
    pub(crate) fn skipped(&self) -> u64 {
        self.skipped.count()
    }

    /// The width of a strip.
    pub(crate) fn strip_width(&self) -> f64 {
        self.scale.width(self.scale.strip_width.into(), 1)
    }

    pub(crate) fn pack(&self, setup: &Setup, progress: Progress) -> Result<Checked> {
        let (distribution, seed) = match &self.origin {
            Origin::Random(distribution, seed) => (Some(distribution), *seed),
            Origin::File(..) => (None, 0),
        };
        memory::check(setup.packing_memory(self.scale, distribution), || {
            format!(
                "packing {} with `{}`",
                words::counted(self.count(), "rectangle"),
                setup.algorithm()
            )
        })?;
        setup.pack_from(&self.rectangles, self.scale, distribution, seed, progress)
    }

    /// What no packing into the setup's strips can beat.
    pub(crate) fn lower_bound(&self, setup: &Setup) -> Outcome {
        setup.lower_bound(&self.rectangles, self.scale)
    }

    pub(crate) fn to_sample(&self, name: Option<&str>) -> Result<Sample> {
        Sample::of_checked(name, &self.rectangles, self.scale.strip_width)
    }

    /// Says how the sizes differ from the uniform ones that containers are built for, if they do.
    pub(crate) fn departure_from_uniform(&self) -> Option<String> {
        uniformity::departure(&self.rectangles, &self.scale)
    }

    /// A rectangle's id, width and height as they were given.
    pub(crate) fn describe(&self, index: usize) -> (Cow<'_, str>, f64, f64) {
        let given = self.given_indices.get(index).map_or(index, |&it| it as usize);
        let position = || (given + self.skipped.before(given) + 1).to_string().into();
        let Origin::File(items, rows) = &self.origin else {
            let (width, height) = self.scale.size(self.rectangles[index]);
            return (position(), width, height);
        };
        let (id, width, height) = items.get(rows[given] as usize);
        (id.map_or_else(position, Cow::from), width.to_f64(), height.to_f64())
    }
}
