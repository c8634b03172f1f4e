//! Probes a Rust type. Each probe gets a thread of its own, which may panic or never end.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Once};
use std::time::Duration;
use std::{panic, thread};

use super::answers::Answers;
use super::probe::{Packer, TimeLimits, probe};
use crate::algorithms::any_method::PackInput;
use crate::algorithms::definition::Definition;
use crate::model::{Packing, Problem, Rectangle};
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::workload::Distribution;

const THREAD_NAME: &str = "msp-sim probe";
const POLL: Duration = Duration::from_millis(50);

/// The second part of its version.
pub(in crate::algorithms) fn answers_of_rust_type(
    definition: &'static Definition,
    limits: TimeLimits,
) -> Answers {
    hide_panics_of_probes();
    let mut start = || -> Result<Packer> {
        Ok(Box::new(|problem, rectangles, progress| {
            pack_in_a_thread(definition, *problem, rectangles.to_vec(), progress)
        }))
    };
    probe(definition.max_n, limits, &mut start).expect("a type needs no starting")
}

fn pack_in_a_thread(
    definition: &'static Definition,
    problem: Problem,
    rectangles: Vec<Rectangle>,
    progress: Progress,
) -> Result<Packing> {
    // Once we have given up waiting, the type is asked to stop. Nothing can force it to.
    let waiting = Arc::new(());
    let waiter = Arc::downgrade(&waiting);
    let (sender, receiver) = mpsc::channel();
    let pack = move || {
        let input =
            PackInput { rectangles: &rectangles, distribution: Some(&Distribution::Uniform) };
        let is_awaited = |_| waiter.strong_count() > 0;
        let _ = sender.send(definition.any_method().pack(&problem, input, Progress(&is_awaited)));
    };
    // The lack of a thread is no answer of the type's.
    thread::Builder::new().name(THREAD_NAME.into()).spawn(pack).map_err(|_| Error::Interrupted)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(packed) => return packed,
            Err(RecvTimeoutError::Timeout) => progress.report(0.0)?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Failure("it panicked".into()));
            }
        }
    }
}

/// A type may assert that it gets the sizes that it is made for. Any other panic shows as before.
fn hide_panics_of_probes() {
    static HIDDEN: Once = Once::new();
    HIDDEN.call_once(|| {
        let show = panic::take_hook();
        panic::set_hook(Box::new(move |details| {
            if thread::current().name() != Some(THREAD_NAME) {
                show(details);
            }
        }));
    });
}
