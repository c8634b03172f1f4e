//! The one stream of events by which work tells its user what is happening.
//!
//! The terminal spells each event, or passes it to the Python package as JSON. A library caller's
//! [`Monitor`](crate::Monitor) hears the warnings and the information.
//!
//! The JSON is no public interface, since the package and the binary are released together.

use std::panic::RefUnwindSafe;
use std::time::Duration;

use serde::Serialize;

use super::command::Spelling;
use super::error::{Error, Result};

/// The environment variable that asks for the events as JSON, with the value `json`.
pub(crate) const EVENTS_VARIABLE: &str = "MSP_SIM_EVENTS";

/// `python/msp_sim/binary.py` reads these by the names of their variants and fields.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum Event<'a> {
    /// Something that the user should check.
    Warning {
        message: &'a str,
    },
    /// How an input was understood. It needs no more than a glance.
    Information {
        message: &'a str,
    },
    /// What a command has to say of its own work.
    Note {
        message: &'a str,
    },
    /// Why the command has failed.
    Error {
        message: &'a str,
    },
    /// One violation that `report --check` has found.
    CheckFailed {
        message: &'a str,
    },
    /// A sweep has opened its results file.
    Writing {
        path: &'a str,
        reused_rows: u64,
        missing_rows: u64,
    },
    /// For a parameter that some of the rows set.
    DefaultOfParameter {
        algo: &'a str,
        name: &'a str,
        value: f64,
    },
    /// One line that a Python class has printed.
    Printed {
        message: &'a str,
    },
    /// `pack` has written a trial for a Python class, and waits until the package has run it.
    TrialForCaller {
        algo: &'a str,
    },
    /// Says nothing. Writing it fails once the Python that reads the events has gone.
    Heartbeat,
    /// After a pilot's first round: about how many rows the sweep will have, and how long all
    /// will take.
    PilotEstimate {
        rows: u64,
        time: Duration,
    },
    /// Work that packs this many rectangles begins. Its label may be empty.
    WorkBegins {
        label: &'a str,
        rectangles: u128,
    },
    /// The rectangles that this work has packed so far.
    Progress {
        rectangles: u128,
    },
    WorkEnds,
}

/// Whoever started some work. It hears the events, and can stop the work.
pub(crate) trait Listener {
    fn hear(&self, event: Event);

    /// Whether the work should stop.
    fn stopping(&self) -> bool;

    /// How the messages that are meant for it should name settings.
    fn spelling(&self) -> Spelling;

    fn warn(&self, message: &str) {
        self.hear(Event::Warning { message });
    }

    fn inform(&self, message: &str) {
        self.hear(Event::Information { message });
    }

    /// Fails once the work should stop.
    fn check(&self) -> Result<()> {
        if self.stopping() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// A listener that other threads can share, such as those that talk to a program.
pub(crate) type SharedListener = &'static (dyn Listener + Sync + RefUnwindSafe);

/// Hears nothing.
pub(crate) struct Silent;

impl Listener for Silent {
    fn hear(&self, _: Event) {}

    fn stopping(&self) -> bool {
        false
    }

    fn spelling(&self) -> Spelling {
        Spelling::Methods
    }
}

/// Tells a listener that some work begins, and when it is dropped, that the work has ended.
#[must_use]
pub(crate) struct Work<'a>(&'a dyn Listener);

impl<'a> Work<'a> {
    pub(crate) fn begin(label: &str, rectangles: u128, listener: &'a dyn Listener) -> Self {
        listener.hear(Event::WorkBegins { label, rectangles });
        Self(listener)
    }
}

impl Drop for Work<'_> {
    fn drop(&mut self) {
        self.0.hear(Event::WorkEnds);
    }
}
