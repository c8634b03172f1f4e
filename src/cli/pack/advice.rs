//! Tells the user when the paper's containers suit a file badly.

use super::summary::PackSummary;
use crate::algorithms::{Algorithm, Setup};
use crate::cli::terminal::Terminal;
use crate::import::Instance;
use crate::support::error::{Error, Result};
use crate::support::events::Listener;
use crate::support::monitor::with_progress;
use crate::support::words::five_digits;
use crate::workload::Order;

/// A packing is poor if it is this many times as high as the alternative's. For sizes that are
/// far from uniform, a smaller loss is worth a word, since it does not shrink as N grows.
const POOR: f64 = 1.5;
const POOR_IF_NOT_UNIFORM: f64 = 1.05;

/// The alternative is really run, so that what is said of it is true of this file.
pub(super) fn warn_if_poor(
    instance: &Instance,
    summary: &PackSummary,
    terminal: &Terminal,
) -> Result<()> {
    let PackSummary { cell, outcome, bound: Some(bound), .. } = summary else { return Ok(()) };
    let algo = cell.series.algo;
    if !algo.has_containers() || outcome.height < POOR_IF_NOT_UNIFORM * bound.height {
        return Ok(());
    }
    let departure = instance.departure_from_uniform();
    let poor = if departure.is_some() { POOR_IF_NOT_UNIFORM } else { POOR };
    if outcome.height < poor * bound.height {
        return Ok(());
    }
    let other = Setup::new(Algorithm::BestFit, cell.n, cell.k, None)?;
    let height = match with_progress("best-fit", cell.n, terminal, |progress| {
        instance.pack(&other, progress)?.sound()
    }) {
        Ok(packing) => packing.outcome().height,
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        // Advice is not worth failing for, such as for want of memory.
        Err(_) => return Ok(()),
    };
    if outcome.height >= poor * height {
        let cause = match departure {
            _ if ![Order::Given, Order::Shuffled].contains(&cell.series.order) => {
                format!("`{algo}` is built for many rectangles of uniform sizes in random order")
            }
            Some(departure) => format!("{departure}, and `{algo}` is built for uniform sizes"),
            None => format!("`{algo}` is built for many rectangles of uniform sizes"),
        };
        terminal.warn(&format!(
            "{cause}. It reaches a height of {}, where --algo best-fit reaches {}; --algo all compares the others",
            five_digits(outcome.height),
            five_digits(height)
        ));
    }
    Ok(())
}
