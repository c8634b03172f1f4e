//! The rectangles of one random trial, and the means of drawing them.

use super::engine::Engine;
use crate::error::Result;
use crate::monitor::Progress;
use crate::sizes::Distribution;
use crate::stream::{
    BATCH, Backend, Batch, Job, Kernel, Lanes, Purpose, Rectangle, Stream, Trial, on_backend,
};

/// Rectangles handed over at a time: few enough to stay in the fastest cache.
const BLOCK: usize = 128 * BATCH;

#[derive(Clone, Copy)]
pub(crate) struct Draws<'a> {
    pub(crate) trial: Trial,
    pub(crate) distribution: &'a Distribution,
    pub(crate) engine: Engine,
    pub(crate) kernel: Kernel,
}

impl Draws<'_> {
    /// Hands over all the trial's rectangles, in arrival order.
    pub(super) fn for_each_block(
        &self,
        progress: Progress,
        take: impl FnMut(&[Rectangle]) -> Result<()>,
    ) -> Result<()> {
        self.for_each_block_of(
            Stream::new(self.trial, Purpose::Rectangles),
            self.trial.n,
            progress,
            take,
        )
    }

    /// Hands over `total` rectangles from a given place in a stream.
    pub(super) fn for_each_block_of(
        &self,
        mut stream: Stream,
        total: u64,
        progress: Progress,
        mut take: impl FnMut(&[Rectangle]) -> Result<()>,
    ) -> Result<()> {
        let mut block = vec![
            Rectangle { width: 0, height: 0 };
            (total.min(BLOCK as u64) as usize).next_multiple_of(BATCH)
        ];
        for first in (0..total).step_by(BLOCK) {
            let count = (total - first).min(BLOCK as u64) as usize;
            self.kernel.run(FillBlock {
                stream,
                distribution: self.distribution,
                block: &mut block,
            });
            take(&block[..count])?;
            stream = stream.after(BLOCK as u64);
            progress.report((first + count as u64) as f64 / total as f64)?;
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
pub(super) enum Arrivals<'a> {
    Drawn(&'a Draws<'a>),
    Given(&'a [Rectangle]),
}

impl Arrivals<'_> {
    /// Hands over every rectangle in order, as pass `pass` of `passes`, from 0.
    pub(super) fn read(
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

struct FillBlock<'a> {
    stream: Stream,
    distribution: &'a Distribution,
    block: &'a mut [Rectangle],
}

impl Job for FillBlock<'_> {
    type Output = ();

    fn run<B: Backend>(self, backend: B) {
        on_backend!(backend, {
            let (mut lanes, mut batch) = (backend.lanes(self.stream, 0), Batch::default());
            for rectangles in self.block.as_chunks_mut::<BATCH>().0 {
                lanes.draw(&mut batch);
                self.distribution.resize(&mut batch.bits);
                (0..BATCH).for_each(|index| rectangles[index] = batch.rectangle(index));
            }
        });
    }
}
