//! Lets the Python package run a class in its caller's own thread, where it can be debugged.
//!
//! 1. We write the whole trial to a file, in the lines that a program reads, and tell the package.
//! 2. The package runs the class on it, stores the answers, and deletes our file.
//! 3. We talk to the class's program as usual. With `--repeat-answers`, that is all it does.
//!
//! `python/msp_sim/in_caller.py` is the other side.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use super::trial::{ProgramTrial, write_sizes};
use crate::support::error::{Error, Result};
use crate::support::events::{Event, Listener};

/// Does the first two steps. The second may take any time, since the class may be at a breakpoint.
pub(super) fn hand_over(trial: &ProgramTrial, path: &Path, listener: &dyn Listener) -> Result<()> {
    let write = || {
        let mut file = BufWriter::new(File::create(path)?);
        trial.problem_line()(&mut file)?;
        write_sizes(&mut file, trial.rectangles)?;
        file.flush()
    };
    write().map_err(|cause| Error::writing(path, &cause))?;
    listener.hear(Event::TrialForCaller { algo: trial.problem.algorithm });
    while path.exists() {
        listener.check()?;
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}
