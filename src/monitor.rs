//! How long-running work talks to whoever started it.

use crate::error::{Error, Result};

/// Hears from the library, which knows nothing of terminals.
pub trait Monitor {
    /// Reports something that the user should check.
    fn warn(&self, message: &str);

    /// Whether the user has asked for the work to stop.
    fn stopping(&self) -> bool;

    /// Fails with [`Error::Interrupted`] once the user has asked for the work to stop.
    fn check(&self) -> Result<()> {
        if self.stopping() { Err(Error::Interrupted) } else { Ok(()) }
    }
}
