//! Standard output, standard error and signals.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{env, process, thread};

use indicatif::ProgressBar;
use msp_sim::monitor::Monitor;
use msp_sim::{Error, Result};
use signal_hook::{consts, flag};

/// How long work may take to notice a signal before the process ends without it. A blocked pipe
/// or a long sort never notices, and every file is safe to abandon at any moment.
const GRACE: Duration = Duration::from_millis(600);

#[derive(Clone)]
pub(super) struct Terminal {
    stop: Arc<AtomicBool>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// A file that is read twice raises its warnings twice.
    warned: HashSet<String>,
    bar: Option<ProgressBar>,
    advice: String,
}

impl Terminal {
    pub(super) fn new() -> Self {
        let terminal = Self { stop: Arc::default(), state: Arc::default() };
        // Without a handler the signal's default applies, which loses no finished row either.
        for signal in [consts::SIGINT, consts::SIGTERM] {
            let _ = flag::register(signal, Arc::clone(&terminal.stop));
        }
        // Handling this one turns a file size limit into an ordinary write error.
        #[cfg(unix)]
        let _ = flag::register(consts::SIGXFSZ, Arc::default());
        let watched = terminal.clone();
        let _ = thread::Builder::new().spawn(move || {
            while !watched.stopping() {
                thread::sleep(Duration::from_millis(50));
            }
            thread::sleep(GRACE);
            watched.farewell();
            process::exit(super::INTERRUPTED.into());
        });
        terminal
    }

    pub(super) fn note(&self, message: &str) {
        let bar = self.with_state(|state| state.bar.clone()).unwrap_or_else(ProgressBar::hidden);
        // There is nowhere to report that standard error has failed.
        let _ = bar.suspend(|| writeln!(io::stderr(), "{message}"));
    }

    pub(super) fn error(&self, message: &str) {
        self.labelled("error", 31, message);
    }

    /// Keeps messages from running into a progress bar.
    pub(super) fn show_bar(&self, bar: Option<ProgressBar>) {
        if let Some(old) = self.with_state(|state| std::mem::replace(&mut state.bar, bar)) {
            old.finish_and_clear();
        }
    }

    /// Sets what the user is told if the command is interrupted.
    pub(super) fn advise(&self, advice: String) {
        self.with_state(|state| state.advice = advice);
    }

    pub(super) fn farewell(&self) {
        self.show_bar(None);
        self.note(
            format!("Interrupted. {}", self.with_state(|state| state.advice.clone())).trim_end(),
        );
    }

    fn labelled(&self, label: &str, colour: u8, message: &str) {
        let plain =
            env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) || !is_interactive();
        let label =
            if plain { format!("{label}:") } else { format!("\x1b[1;{colour}m{label}:\x1b[0m") };
        self.note(&format!("{label} {message}"));
    }

    fn with_state<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        change(&mut self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }
}

impl Monitor for Terminal {
    fn warn(&self, message: &str) {
        if self.with_state(|state| state.warned.insert(message.to_owned())) {
            self.labelled("warning", 33, message);
        }
    }

    fn stopping(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

/// Whether standard error takes control codes.
pub(super) fn is_interactive() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub(super) fn print(text: &str) -> Result<()> {
    print_with(|output| output.write_all(text.as_bytes()))
}

pub(super) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output)
        .and_then(|()| output.flush())
        .map_err(|cause| Error::writing(Path::new("standard output"), &cause))
}
