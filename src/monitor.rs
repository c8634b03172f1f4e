//! How long-running work talks to whoever started it.

use crate::error::{Error, Result};

/// Hears from the library, which knows nothing of terminals.
pub trait Monitor {
    /// Reports something that the user should check.
    fn warn(&self, message: &str);

    /// Says how something was understood, where that needs no more than a glance.
    fn inform(&self, _message: &str) {}

    /// Whether the user has asked for the work to stop.
    fn stopping(&self) -> bool;

    /// Fails with [`Error::Interrupted`] once the user has asked for the work to stop.
    fn check(&self) -> Result<()> {
        if self.stopping() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// Hears nothing, and never stops the work.
pub struct Silent;

impl Monitor for Silent {
    fn warn(&self, _: &str) {}

    fn stopping(&self) -> bool {
        false
    }
}

/// How a long packing tells of its progress, and learns that it should stop.
#[derive(Clone, Copy)]
pub struct Progress<'a>(pub(crate) &'a dyn Fn(f64) -> bool);

impl Progress<'_> {
    pub(crate) const UNHEARD: Progress<'static> = Progress(&|_| true);

    /// Reports the share of the work that is done, from 0 to 1.
    ///
    /// # Errors
    /// [`Error::Interrupted`], if the work should stop.
    pub fn report(self, share: f64) -> Result<()> {
        if (self.0)(share) { Ok(()) } else { Err(Error::Interrupted) }
    }

    /// Reports on a loop of `total` short steps, at an occasional step only.
    #[inline]
    pub(crate) fn report_step(self, step: usize, total: usize) -> Result<()> {
        if step % 1024 == 1023 { self.report(step as f64 / total as f64) } else { Ok(()) }
    }
}
