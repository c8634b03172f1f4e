//! One set of rectangles, from a seed or a user's file, and the outputs of packing it.

mod benchmark;
mod columns;
mod items;
mod placements;
mod svg;
mod uniformity;

use std::borrow::Cow;
use std::path::Path;

use crate::error::Result;
use crate::input::{Decimal, Found, Lines, Numerals, Table};
use crate::limits;
use crate::monitor::Monitor;
use crate::packing::{Outcome, Packing, Scale, Setup};
use crate::stream::{Rectangle, Trial};
use items::Items;
pub use placements::{PLACEMENTS_START, write_placements};
pub use svg::{SVG_START, write_svg};

/// Rectangles in arrival order.
pub struct Instance {
    /// Where they came from, for titles.
    pub name: String,
    rectangles: Vec<Rectangle>,
    scale: Scale,
    /// A file's rows, and the row of each rectangle.
    origins: Option<(Items, Vec<u32>)>,
}

/// Parses the value of `--strip-width`.
pub fn strip_width(text: &str) -> Result<Decimal> {
    items::size(Numerals::new(crate::input::Delimiter::Blanks).decimal(text.trim())?)
}

impl Instance {
    /// The rectangles of a seeded trial.
    pub fn random(trial: Trial) -> Self {
        let name = format!("seed {}, trial {}", trial.seed, trial.trial);
        Self { name, rectangles: trial.rectangles().collect(), scale: Scale::RANDOM, origins: None }
    }

    /// Reads a table or a benchmark file; `-` is standard input.
    pub fn read(path: &Path, strip_width: Option<Decimal>, monitor: &dyn Monitor) -> Result<Self> {
        Self::parse(Lines::open(path, limits::RECTANGLE_FILE_BYTES)?, strip_width, monitor)
    }

    fn parse(lines: Lines, strip_width: Option<Decimal>, monitor: &dyn Monitor) -> Result<Self> {
        let name = lines.name.clone();
        let items = match Table::find(lines, columns::COLUMNS)? {
            Found::Table(mut table, numerals) => columns::read(&mut table, numerals, monitor)?,
            Found::NoHeader(mut lines, complaint) => {
                benchmark::read(&mut lines, monitor).map_err(|error| complaint.unwrap_or(error))?
            }
        };
        let (rectangles, rows, scale) = items.on_grid(&name, strip_width, monitor)?;
        let name =
            Path::new(&name).file_name().map_or(name.clone(), |name| name.to_string_lossy().into());
        Ok(Self { name, rectangles, scale, origins: Some((items, rows)) })
    }

    /// The number of rectangles.
    pub fn count(&self) -> u64 {
        self.rectangles.len() as u64
    }

    /// The width of a strip.
    pub fn strip_width(&self) -> f64 {
        self.scale.width(self.scale.strip_width.into(), 1)
    }

    /// Packs the rectangles.
    pub fn pack(&self, setup: &Setup) -> Result<Packing> {
        setup.pack(&self.rectangles, self.scale)
    }

    /// What no packing into the setup's strips can beat.
    pub fn lower_bound(&self, setup: &Setup) -> Outcome {
        setup.lower_bound(self.rectangles.iter().copied(), self.scale)
    }

    /// Says how the sizes differ from the uniform ones that containers are built for, if they do.
    pub fn departure_from_uniform(&self) -> Option<String> {
        uniformity::departure(&self.rectangles, &self.scale)
    }

    /// A rectangle's id, width and height as they were given.
    fn describe(&self, index: usize) -> (Cow<'_, str>, f64, f64) {
        let position = || (index + 1).to_string().into();
        let Some((items, rows)) = &self.origins else {
            let (width, height) = self.scale.size(self.rectangles[index]);
            return (position(), width, height);
        };
        let (id, width, height) = items.get(rows[index] as usize);
        (id.map_or_else(position, Cow::from), width.to_f64(), height.to_f64())
    }
}
