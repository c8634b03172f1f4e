//! How long-running work talks to whoever started it.

use super::error::{Error, Result};
use super::words::printable;

/// Hears from a sweep, or from the reading of results, and can stop it.
pub trait Monitor {
    /// Reports something that the user should check.
    fn warn(&self, message: &str);

    /// Says how something was understood, where that needs no more than a glance.
    fn inform(&self, _message: &str) {}

    /// Whether the work should stop. It then ends with [`Error::Interrupted`].
    fn stopping(&self) -> bool {
        false
    }
}

impl dyn Monitor + '_ {
    pub(crate) fn check(&self) -> Result<()> {
        if self.stopping() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// Hears nothing.
pub(crate) struct Silent;

impl Monitor for Silent {
    fn warn(&self, _: &str) {}
}

/// Prints warnings. It serves the library's callers until they give a monitor of their own.
pub(crate) struct WarnOnStderr;

impl Monitor for WarnOnStderr {
    fn warn(&self, message: &str) {
        eprintln!("warning: {}", printable(message));
    }
}

/// How a long packing tells of its progress, and learns that it should stop.
#[derive(Clone, Copy)]
pub struct Progress<'a>(pub(crate) &'a dyn Fn(f64) -> bool);

impl<'a> Progress<'a> {
    /// Has no listener, and never asks the work to stop.
    pub const UNHEARD: Progress<'static> = Progress(&|_| true);

    /// Tells `listen` each share that is reported. The work should stop once that returns false.
    pub fn new(listen: &'a dyn Fn(f64) -> bool) -> Self {
        Self(listen)
    }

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
