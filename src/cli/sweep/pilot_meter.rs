//! Shows the progress of a pilot, and its estimate of the whole run.

use std::time::Duration;

use indicatif::HumanDuration;

use crate::cli::terminal::{Meter, Terminal};
use crate::support::words::grouped;
use crate::sweep::PilotListener;

pub(super) struct PilotMeter<'a> {
    /// `None` when quiet.
    terminal: Option<&'a Terminal>,
    meter: Option<Meter<'a>>,
    rounds: u32,
}

impl<'a> PilotMeter<'a> {
    pub(super) fn new(quiet: bool, terminal: &'a Terminal) -> Self {
        Self { terminal: (!quiet).then_some(terminal), meter: None, rounds: 0 }
    }
}

impl PilotListener for PilotMeter<'_> {
    fn begin(&mut self, rectangles: u128) {
        // The old meter must clear its bar before the new one shows its own.
        self.meter = None;
        self.rounds += 1;
        self.meter = self
            .terminal
            .map(|terminal| Meter::new(&format!("pilot {}", self.rounds), rectangles, terminal));
    }

    fn progress(&mut self, rectangles: u128) {
        self.meter.as_mut().map(|meter| meter.update(rectangles));
    }

    fn estimate(&mut self, rows: u64, time: Duration) {
        let round = 10u64.pow(rows.max(1).ilog10().saturating_sub(1));
        self.terminal.inspect(|terminal| {
            terminal.note(&format!(
                "The first pilot suggests about {} rows, and an estimated time of {}.",
                grouped(rows.next_multiple_of(round)),
                HumanDuration(time.max(Duration::from_secs(1)))
            ))
        });
    }
}
