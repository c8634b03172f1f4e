//! The rectangles of one random trial, and the means of drawing them.

use std::fmt;
use std::str::FromStr;

use super::distribution::Distribution;
use crate::model::Rectangle;
use crate::random::{
    BATCH, Backend, BackendWork, Batch, Kernel, Lanes, MAX_BATCHES, Purpose, Stream, Trial,
    on_backend,
};
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::support::words;

/// Rectangles handed over at a time: few enough to stay in the fastest cache.
const BLOCK: usize = 32 * BATCH;

#[derive(Clone, Copy)]
pub(crate) struct Draws<'a> {
    pub(crate) trial: Trial,
    pub(crate) distribution: &'a Distribution,
    pub(crate) engine: Engine,
    pub(crate) kernel: Kernel,
    /// The rectangles as [words](Rectangle::to_bits), if they arrive in another order than they are
    /// drawn in.
    pub(crate) held: Option<&'a [u64]>,
}

impl<'a> Draws<'a> {
    /// In the order in which they are drawn, by the direct engine and the fastest kernel.
    pub(crate) fn new(trial: Trial, distribution: &'a Distribution) -> Self {
        Self { trial, distribution, engine: Engine::Direct, kernel: Kernel::default(), held: None }
    }

    /// Hands over all the trial's rectangles, in arrival order.
    pub(crate) fn for_each_block(
        &self,
        progress: Progress,
        mut take: impl FnMut(&[Rectangle]) -> Result<()>,
    ) -> Result<()> {
        let Some(held) = self.held else {
            let stream = Stream::new(self.trial, Purpose::Rectangles);
            return self.for_each_block_of(stream, self.trial.n, progress, take);
        };
        let mut block = Vec::with_capacity(BLOCK);
        for (number, words) in held.chunks(BLOCK).enumerate() {
            block.clear();
            block.extend(words.iter().copied().map(Rectangle::from_bits));
            take(&block)?;
            progress.report((number * BLOCK + words.len()) as f64 / held.len() as f64)?;
        }
        Ok(())
    }

    /// Hands over `total` rectangles from a given place in a stream.
    pub(crate) fn for_each_block_of(
        &self,
        stream: Stream,
        total: u64,
        progress: Progress,
        mut take: impl FnMut(&[Rectangle]) -> Result<()>,
    ) -> Result<()> {
        for first in (0..total).step_by(MAX_BATCHES * BATCH) {
            let count = (total - first).min((MAX_BATCHES * BATCH) as u64);
            self.kernel.run(DrawBlocks {
                stream: stream.after(first),
                count: count as usize,
                distribution: self.distribution,
                take: &mut take,
            })?;
            progress.report((first + count) as f64 / total as f64)?;
        }
        Ok(())
    }

    pub(crate) fn collect(&self) -> Result<Vec<Rectangle>> {
        let mut all = Vec::with_capacity(self.trial.n as usize);
        Arrivals::Drawn(self)
            .read(Progress::UNHEARD, (0, 1), |block| all.extend_from_slice(block))?;
        Ok(all)
    }
}

/// Rectangles that can be read more than once, without being held if they are random.
#[derive(Clone, Copy)]
pub(crate) enum Arrivals<'a> {
    Drawn(&'a Draws<'a>),
    Given(&'a [Rectangle]),
}

impl Arrivals<'_> {
    /// Hands over every rectangle in order, as pass `pass` of `passes`, from 0.
    pub(crate) fn read(
        self,
        progress: Progress,
        (pass, passes): (u32, u32),
        mut take: impl FnMut(&[Rectangle]),
    ) -> Result<()> {
        let overall = |share: f64| (progress.0)((f64::from(pass) + share) / f64::from(passes));
        let progress = Progress(&overall);
        match self {
            Self::Drawn(draws) => draws.for_each_block(progress, |block| {
                take(block);
                Ok(())
            }),
            Self::Given(all) => all.chunks(BLOCK).enumerate().try_for_each(|(number, block)| {
                take(block);
                progress.report((number * BLOCK) as f64 / all.len() as f64)
            }),
        }
    }
}

struct DrawBlocks<'a> {
    stream: Stream,
    /// No more than one set of lanes may draw.
    count: usize,
    distribution: &'a Distribution,
    take: &'a mut dyn FnMut(&[Rectangle]) -> Result<()>,
}

impl BackendWork for DrawBlocks<'_> {
    type Output = Result<()>;

    fn run<B: Backend>(self, backend: B) -> Result<()> {
        let Self { stream, count, distribution, take } = self;
        on_backend!(backend, {
            let (mut lanes, mut batch) = (backend.lanes(stream, 0), Batch::default());
            let mut words = [[0; BATCH]; BLOCK / BATCH];
            let mut block = [Rectangle { width: 0, height: 0 }; BLOCK];
            for first in (0..count).step_by(BLOCK) {
                let length = (count - first).min(BLOCK);
                // A whole block is drawn first. Reading words that were only just stored can stall.
                let words = &mut words[..length.div_ceil(BATCH)];
                for words in words.iter_mut() {
                    lanes.draw(&mut batch);
                    *words = batch.bits;
                }
                distribution.resize(words.as_flattened_mut());
                for (rectangle, &bits) in block.iter_mut().zip(words.as_flattened()) {
                    *rectangle = Rectangle::from_bits(bits);
                }
                take(&block[..length])?;
            }
            Ok(())
        })
    }
}

/// How a random trial is carried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Draws and packs every rectangle.
    #[default]
    Direct,
    /// Draws the early phase in aggregate. Its trials have other rectangles, and very nearly the
    /// same distribution.
    Leap,
}

impl Engine {
    /// The name that `--engine` takes, and that files hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Leap => "leap",
        }
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        words::choose("engine", text, &[Self::Direct, Self::Leap], Self::name)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
