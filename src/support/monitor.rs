//! The library's two public views of the stream of events: a caller's, and an algorithm's.

use super::command::Spelling;
use super::error::{Error, Result};
use super::events::{Event, Listener, Work};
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

impl Listener for &dyn Monitor {
    fn hear(&self, event: Event) {
        match event {
            Event::Warning { message } => Monitor::warn(*self, message),
            Event::Information { message } => Monitor::inform(*self, message),
            _ => {}
        }
    }

    fn stopping(&self) -> bool {
        Monitor::stopping(*self)
    }

    fn spelling(&self) -> Spelling {
        Spelling::Methods
    }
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

/// Runs `work`, which packs `n` rectangles, and turns the shares that it reports into events.
pub(crate) fn with_progress<T>(
    label: &str,
    n: u64,
    listener: &dyn Listener,
    work: impl FnOnce(Progress) -> T,
) -> T {
    let _work = Work::begin(label, n.into(), listener);
    work(Progress(&|share| {
        listener.hear(Event::Progress { rectangles: (share * n as f64) as u128 });
        !listener.stopping()
    }))
}
