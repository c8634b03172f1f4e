//! Standard output and standard error.

mod progress;
mod signals;

use std::collections::{HashMap, HashSet};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;
use std::{env, thread};

use console::Term;
use indicatif::ProgressBar;
use itertools::Itertools;

use crate::algorithms::{Algorithm, Program, stop_all_programs};
use crate::files::output;
use crate::report::document::{WIDEST, wrapped};
use crate::results::recorded_plan;
use crate::support::error::{Error, Result};
use crate::support::monitor::Monitor;
use crate::support::words::{for_shell, path_for_shell, printable};
use signals::Signals;

pub(crate) use progress::{Meter, metered};

/// How long work may take to notice a signal before the process ends without it. A blocked pipe
/// or a long sort never notices, and every file is safe to abandon at any moment.
const GRACE: Duration = Duration::from_millis(600);
/// Warnings of one kind that are shown.
const MOST_ALIKE: u32 = 5;
/// Lines of information that are shown. A JSON file could have other keys in every object.
const MOST_INFORMATION: usize = 8;

#[derive(Clone)]
pub(super) struct Terminal {
    signals: Signals,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// A file that is read twice raises its warnings twice.
    warned: HashSet<String>,
    /// The number of warnings that differ only in their numbers and quotations.
    alike: HashMap<String, u32>,
    informed: HashSet<String>,
    bar: Option<ProgressBar>,
    advice: String,
    is_quiet: bool,
}

impl Terminal {
    pub(super) fn new() -> Self {
        let terminal = Self { signals: Signals::catch(), state: Arc::default() };
        let watched = terminal.clone();
        let _ = thread::Builder::new().spawn(move || {
            while !watched.stopping() {
                thread::sleep(Duration::from_millis(50));
            }
            thread::sleep(GRACE);
            watched.end_interrupted()
        });
        terminal
    }

    /// On a terminal, lines break between words. Elsewhere they stay whole, for `grep`.
    pub(super) fn note(&self, message: &str) {
        self.write(&fitted(message));
    }

    pub(super) fn error(&self, message: &str) {
        self.labelled("error", 31, message);
    }

    /// Fails once the user has asked for the work to stop.
    pub(super) fn check(&self) -> Result<()> {
        <dyn Monitor>::check(self)
    }

    /// Hides what the library says for information only.
    pub(super) fn set_quiet(&self, is_quiet: bool) {
        self.with_state(|state| state.is_quiet = is_quiet);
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

    pub(super) fn end_interrupted(&self) -> ! {
        static FAREWELL: Once = Once::new();
        stop_all_programs();
        let _held = output::remove_temporary_files();
        FAREWELL.call_once(|| {
            self.show_bar(None);
            // The terminal has echoed ^C at the start of the line.
            let start = if is_interactive() { "\r" } else { "" };
            let message = format!("Interrupted. {}", self.with_state(|state| state.advice.clone()));
            self.write(&format!("{start}{}", fitted(message.trim_end())));
        });
        self.signals.end_process()
    }

    fn labelled(&self, label: &str, colour: u8, message: &str) {
        let text = fitted(&format!("{label}: {message}"));
        if env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) || !is_interactive() {
            return self.write(&text);
        }
        self.write(&format!("\x1b[1;{colour}m{label}:\x1b[0m{}", &text[label.len() + 1..]));
    }

    fn write(&self, text: &str) {
        let bar = self.with_state(|state| state.bar.clone()).unwrap_or_else(ProgressBar::hidden);
        // There is nowhere to report that standard error has failed.
        let _ = bar.suspend(|| writeln!(io::stderr(), "{text}"));
    }

    fn with_state<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        change(&mut self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }
}

impl Monitor for Terminal {
    fn warn(&self, message: &str) {
        let kind = message
            .split('`')
            .step_by(2)
            .flat_map(str::chars)
            .filter(|c| !c.is_ascii_digit())
            .collect();
        let count = self.with_state(|state| {
            let count = state.alike.entry(kind).or_default();
            let is_new = *count <= MOST_ALIKE && state.warned.insert(message.to_owned());
            *count += u32::from(is_new);
            is_new.then_some(*count)
        });
        match count {
            Some(..=MOST_ALIKE) => self.labelled("warning", 33, message),
            Some(_) => self.labelled(
                "warning",
                33,
                "there are more warnings like the last, which are not shown",
            ),
            None => {}
        }
    }

    fn inform(&self, message: &str) {
        let is_wanted = |state: &mut State| {
            !state.is_quiet
                && state.informed.len() < MOST_INFORMATION
                && state.informed.insert(message.to_owned())
        };
        if self.with_state(is_wanted) {
            self.note(message);
        }
    }

    fn stopping(&self) -> bool {
        self.signals.any_caught()
    }
}

fn fitted(message: &str) -> String {
    let message = printable(message);
    let Some(width) = columns(&Term::stderr()) else { return message };
    // An indented line is a command to copy, or another program's output.
    let fit =
        |line: &str| if line.starts_with("  ") { line.to_owned() } else { wrapped(line, width) };
    message.split('\n').map(fit).join("\n")
}

fn columns(term: &Term) -> Option<usize> {
    term.size_checked().map(|(_, columns)| usize::from(columns).max(20)).filter(|_| term.is_term())
}

/// The width for a document on standard output, or else on standard error.
pub(super) fn page_width(on_stdout: bool) -> usize {
    columns(&if on_stdout { Term::stdout() } else { Term::stderr() })
        .map_or(WIDEST, |columns| columns.min(WIDEST))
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

/// The command that finishes a results file. A program with algorithms of its own must name itself.
pub(super) fn resume_command(results: &Path) -> String {
    let is_added_in_rust = |(algorithm, _): (Algorithm, _)| {
        !Algorithm::ALL.contains(&algorithm) && algorithm.program().is_none()
    };
    let own_name = env::args_os().next().filter(|_| Algorithm::registered().any(is_added_in_rust));
    let name = for_shell(&own_name.unwrap_or("msp-sim".into()).to_string_lossy());
    let mut programs =
        Vec::from_iter(Program::all().map(|it| format!("{}={}", it.name(), it.command)));
    if programs.is_empty()
        && let Ok(Some(plan)) = recorded_plan(results)
    {
        programs.extend(
            plan.axes.programs.iter().map(|(name, (command, _))| format!("{name}={command}")),
        );
    }
    let flags: String =
        programs.iter().map(|text| format!(" --program {}", for_shell(text))).collect();
    format!("`{name} resume {}{flags}`", path_for_shell(results))
}
