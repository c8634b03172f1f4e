//! What a program writes to its stderr.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use itertools::Itertools;

use crate::support::events::{Event, SharedListener};
use crate::support::lock::locked;
use crate::support::words::grouped;

/// A longer line is passed on in pieces.
const LONGEST_PIECE: u64 = 1 << 16;
const KEPT_LINES: usize = 12;
/// A class that prints for every rectangle would otherwise bring a notebook to a halt.
const MOST_PASSED_ON: u64 = 10_000;

/// The lines that all copies of all classes have printed.
static PRINTED: AtomicU64 = AtomicU64::new(0);

/// The last lines that are not blank, for the message about a fault.
#[derive(Default)]
pub(super) struct StderrEnd(Mutex<VecDeque<Vec<u8>>>);

impl StderrEnd {
    /// Reads the pipe to its end. A listener hears each line as it comes.
    pub(super) fn follow(&self, pipe: impl Read, listener: Option<SharedListener>) {
        let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
        while pipe.by_ref().take(LONGEST_PIECE).read_until(b'\n', &mut line).is_ok_and(|n| n > 0) {
            listener.inspect(|listener| pass_on(&line, *listener));
            if !line.trim_ascii().is_empty() {
                let mut kept = locked(&self.0);
                kept.push_back(std::mem::take(&mut line));
                if kept.len() > KEPT_LINES {
                    line = kept.pop_front().unwrap_or_default();
                }
            }
            line.clear();
        }
    }

    pub(super) fn last_lines(&self) -> String {
        locked(&self.0).iter().map(|line| format!("  | {:.200}", as_text(line))).join("\n")
    }
}

fn pass_on(line: &[u8], listener: SharedListener) {
    match PRINTED.fetch_add(1, Relaxed) {
        ..MOST_PASSED_ON => listener.hear(Event::Printed { message: &as_text(line) }),
        MOST_PASSED_ON => listener.warn(&format!(
            "your classes have printed {} lines, and the rest are not shown; to see all of one \
             trial, give it to msp_sim.pack",
            grouped(MOST_PASSED_ON)
        )),
        _ => {}
    }
}

fn as_text(line: &[u8]) -> String {
    String::from_utf8_lossy(line.trim_ascii_end()).replace('\t', "    ")
}
