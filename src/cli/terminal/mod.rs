//! Standard output and standard error. Each event is spelt here, and nowhere else.
//!
//! With `MSP_SIM_EVENTS=json`, an event is written as one line of JSON instead: its fields, and
//! under `text` the words that a person would have seen. The Python package asks for that.

mod progress;
mod signals;

use std::collections::{HashMap, HashSet};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, Once};
use std::time::Duration;
use std::{env, thread};

use console::Term;
use indicatif::{HumanDuration, ProgressBar};
use itertools::Itertools;
use serde::Serialize;

use crate::algorithms::stop_all_programs;
use crate::files::output;
use crate::report::document::{WIDEST, wrapped};
use crate::support::command::Spelling;
use crate::support::error::{Error, Result};
use crate::support::events::{EVENTS_VARIABLE, Event, Listener};
use crate::support::lock::locked;
use crate::support::words::{counted, grouped, printable, two_digits};
use progress::{Meter, MeterStyle, Reading};
use signals::Signals;

/// How long work may take to notice a signal before the process ends without it. A blocked pipe
/// or a long sort never notices, and every file is safe to abandon at any moment.
const GRACE: Duration = Duration::from_millis(600);
/// Warnings of one kind that are shown.
const MOST_ALIKE: u32 = 5;
/// Lines of information that are shown. A JSON file could have other keys in every object.
const MOST_INFORMATION: usize = 8;

pub(super) struct Terminal {
    signals: Signals,
    writes_json: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// A file that is read twice raises its warnings twice.
    warned: HashSet<String>,
    /// The number of warnings that differ only in their numbers and quotations.
    alike: HashMap<String, u32>,
    informed: HashSet<String>,
    /// The meter of the work that is under way.
    meter: Option<Meter>,
    hides_progress: bool,
    /// A note that is shown once some work is expected to take longer than this.
    note_on_long_work: Option<(Duration, String)>,
    advice: String,
    is_quiet: bool,
}

impl Terminal {
    /// The terminal lives as long as the process, since other threads write to it too.
    pub(super) fn open() -> &'static Self {
        let terminal: &Self = Box::leak(Box::new(Self {
            signals: Signals::catch(),
            writes_json: env::var_os(EVENTS_VARIABLE).is_some_and(|value| value == "json"),
            state: Mutex::default(),
        }));
        let _ = thread::Builder::new().spawn(|| {
            for round in (1u64..).take_while(|_| !terminal.stopping()) {
                thread::sleep(Duration::from_millis(50));
                if terminal.writes_json && round % 5 == 0 {
                    terminal.hear(Event::Heartbeat);
                }
            }
            thread::sleep(GRACE);
            terminal.end_interrupted()
        });
        terminal
    }

    /// For a command that starts programs, which no signal should leave running.
    pub(super) fn catch_fatal_signals(&self) {
        self.signals.catch_fatal();
    }

    pub(super) fn note(&self, message: &str) {
        self.hear(Event::Note { message });
    }

    pub(super) fn error(&self, message: &str) {
        self.hear(Event::Error { message: &printable(message) });
    }

    /// Ends the process with clap's verdict on the arguments, which may also be the help.
    pub(super) fn end_with_usage(&self, verdict: &clap::Error) -> ! {
        if !(self.writes_json && verdict.use_stderr()) {
            verdict.exit()
        }
        let text = verdict.to_string();
        self.error(text.strip_prefix("error: ").unwrap_or(&text).trim_end());
        std::process::exit(verdict.exit_code())
    }

    /// Hides progress, and what is said for information only.
    pub(super) fn set_quiet(&self, is_quiet: bool) {
        self.state().is_quiet = is_quiet;
    }

    pub(super) fn hide_progress(&self) {
        self.state().hides_progress = true;
    }

    /// Shows `note` if the rate of some later work says that it will take longer than `length`.
    pub(super) fn note_if_work_outlasts(&self, length: Duration, note: String) {
        self.state().note_on_long_work = Some((length, note));
    }

    /// Sets what the user is told if the command is interrupted.
    pub(super) fn advise(&self, advice: String) {
        self.state().advice = advice;
    }

    pub(super) fn end_interrupted(&self) -> ! {
        static FAREWELL: Once = Once::new();
        stop_all_programs();
        let _held = output::remove_temporary_files();
        FAREWELL.call_once(|| {
            self.hear(Event::WorkEnds);
            if self.is_interactive() {
                // The terminal has echoed ^C at the start of the line.
                let _ = write!(io::stderr(), "\r");
            }
            let message = format!("Interrupted. {}", self.state().advice);
            self.note(message.trim_end());
        });
        self.signals.end_process()
    }

    /// Writes an event, with its text if it has any.
    fn write(&self, event: Event, text: Option<String>) {
        #[derive(Serialize)]
        struct JsonLine<'a> {
            #[serde(flatten)]
            event: Event<'a>,
            text: Option<String>,
        }
        let is_for_the_meter =
            matches!(event, Event::WorkBegins { .. } | Event::Progress { .. } | Event::WorkEnds);
        let line = match text {
            // The Python package acts on some events that have no text.
            _ if self.writes_json && (text.is_some() || !is_for_the_meter) => {
                let line = JsonLine { event, text: text.as_deref().map(printable) };
                serde_json::to_string(&line).expect("every key is a string")
            }
            Some(text) => self.coloured(event, fitted(&text)),
            None => return,
        };
        // A message must not run into the progress bar.
        let bar = self.state().meter.as_ref().and_then(Meter::bar);
        let written =
            bar.unwrap_or_else(ProgressBar::hidden).suspend(|| writeln!(io::stderr(), "{line}"));
        // A sweep whose Python has been killed must not live on, and hold the lock. Any other
        // failure of standard error can be reported nowhere.
        if self.writes_json && written.is_err_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
        {
            self.signals.request_stop();
        }
    }

    /// Colours the label that starts a warning or an error.
    fn coloured(&self, event: Event, text: String) -> String {
        let colour = match event {
            Event::Error { .. } => 31,
            Event::Warning { .. } => 33,
            _ => return text,
        };
        if env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) || !self.is_interactive()
        {
            return text;
        }
        format!("\x1b[1;{colour}m{}", text.replacen(':', ":\x1b[0m", 1))
    }

    /// Whether standard error takes control codes.
    fn is_interactive(&self) -> bool {
        !self.writes_json
            && io::stderr().is_terminal()
            && env::var_os("TERM").is_none_or(|term| term != "dumb")
    }

    fn meter_style(&self) -> MeterStyle {
        match (self.writes_json, self.is_interactive()) {
            (true, _) => MeterStyle::FrequentLines,
            (_, true) => MeterStyle::Bar,
            _ => MeterStyle::RareLines,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }
}

impl Listener for Terminal {
    fn hear(&self, event: Event) {
        let (mut state, mut due_note) = (self.state(), None);
        let text = match event {
            Event::Warning { message } => state.warning(message).map(|it| format!("warning: {it}")),
            Event::Information { message } => state.is_news(message).then(|| message.into()),
            Event::Note { message } | Event::Printed { message } => Some(message.into()),
            Event::Error { message } => Some(format!("error: {message}")),
            Event::CheckFailed { message } => Some(format!("check failed: {message}")),
            Event::TrialForCaller { .. } | Event::DefaultOfParameter { .. } | Event::Heartbeat => {
                None
            }
            // The events that follow only tell how the work is going.
            _ if state.is_quiet => None,
            Event::Writing { path, reused_rows: 0, missing_rows } => {
                Some(format!("Writing {} to {path}", counted(missing_rows, "row")))
            }
            Event::Writing { path, reused_rows, missing_rows } => Some(format!(
                "Reused {} of {path}; {} to compute.",
                counted(reused_rows, "row"),
                grouped(missing_rows)
            )),
            Event::PilotEstimate { rows, time } => Some(pilot_estimate(rows, time)),
            Event::WorkBegins { label, rectangles } => {
                let is_shown = rectangles > 0 && !state.hides_progress;
                state.meter = is_shown.then(|| Meter::new(label, rectangles, self.meter_style()));
                None
            }
            Event::Progress { rectangles } => {
                let reading = state.meter.as_mut().and_then(|meter| meter.update(rectangles));
                let Reading { line, expected_length } = reading.unwrap_or_default();
                due_note = state.note_on_long_work.take_if(|(long, _)| expected_length > *long);
                line
            }
            Event::WorkEnds => {
                state.meter = None;
                None
            }
        };
        drop(state);
        self.write(event, text);
        due_note.inspect(|(_, note)| self.note(note));
    }

    fn stopping(&self) -> bool {
        self.signals.any_caught()
    }

    fn spelling(&self) -> Spelling {
        Spelling::Flags
    }
}

impl State {
    /// What to show for a warning: nothing if it is a repeat, or if too many like it have come.
    fn warning<'a>(&mut self, message: &'a str) -> Option<&'a str> {
        let outside_quotations = message.split('`').step_by(2).flat_map(str::chars);
        let kind = outside_quotations.filter(|c| !c.is_ascii_digit()).collect();
        let count = self.alike.entry(kind).or_default();
        if *count > MOST_ALIKE || !self.warned.insert(message.to_owned()) {
            return None;
        }
        *count += 1;
        Some(match *count {
            ..=MOST_ALIKE => message,
            _ => "there are more warnings like the last, which are not shown",
        })
    }

    /// Whether a piece of information is still worth a line.
    fn is_news(&mut self, message: &str) -> bool {
        !self.is_quiet
            && self.informed.len() < MOST_INFORMATION
            && self.informed.insert(message.to_owned())
    }
}

fn pilot_estimate(rows: u64, time: Duration) -> String {
    format!(
        "The first pilot suggests about {} rows, and an estimated time of {}.",
        grouped(two_digits(rows)),
        HumanDuration(time.max(Duration::from_secs(1)))
    )
}

/// On a terminal, lines break between words. Elsewhere they stay whole, for `grep`.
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

pub(super) fn print(text: &str) -> Result<()> {
    print_with(|output| output.write_all(text.as_bytes()))
}

pub(super) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output)
        .and_then(|()| output.flush())
        .map_err(|cause| Error::writing(Path::new("standard output"), &cause))
}
