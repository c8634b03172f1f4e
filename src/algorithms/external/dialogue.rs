//! Waits for the lines of a program, and says what is wrong with them.

use std::time::{Duration, Instant};

use super::process::{Heard, LONGEST_LINE, Process};
use crate::algorithms::any_method::Kind;
use crate::model::{ParamValue, Parameter};
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::support::pool::NAMES;
use crate::support::words::quoted;

const POLL: Duration = Duration::from_millis(50);
/// After five seconds of silence, there is a warning.
const POLLS_BEFORE_WARNING: u32 = 100;
const PRINT_ELSEWHERE: &str = "print anything else to stderr";

/// What a program says of itself in its first line.
pub(super) struct Greeting {
    pub(super) kind: Kind,
    pub(super) parameters: Vec<Parameter>,
}

/// What we are waiting for. A rectangle counts from 1.
#[derive(Clone, Copy)]
pub(super) enum Awaited {
    Greeting,
    Answer(usize),
}

impl std::fmt::Display for Awaited {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Greeting => formatter.write_str("its first line, `online` or `offline`"),
            Self::Answer(number) => write!(formatter, "the place of rectangle {number}"),
        }
    }
}

/// Reads the first line, such as `online gap=0.5`.
pub(super) fn greet(
    process: &mut Process,
    timeout: Option<Duration>,
    progress: Progress,
) -> Result<Greeting> {
    let read = |line: &str| {
        let mut words = line.split_whitespace();
        let kind = match words.next()? {
            "online" => Kind::Online,
            "offline" => Kind::Offline,
            _ => return None,
        };
        Some(words.map(declaration).collect::<Result<Vec<_>>>().and_then(|parameters| {
            Parameter::check_declared(&parameters)?;
            Ok(Greeting { kind, parameters })
        }))
    };
    let (name, started) = (process.name, Instant::now());
    let check_in = || match timeout {
        Some(limit) if started.elapsed() > limit => Err(Error::Failure(format!(
            "`{name}` gave no first line within {} s; make it print and flush `online` or `offline`, \
             or raise the --timeout",
            limit.as_secs_f64()
        ))),
        _ => progress.report(0.0),
    };
    let greeting = next_line(process, Awaited::Greeting, check_in, read)?;
    greeting.map_err(|mistake| Error::Failure(format!("the first line of `{name}`: {mistake}")))
}

fn declaration(word: &str) -> Result<Parameter> {
    let Some((name, default)) = word.split_once('=') else {
        return Err(Error::Input(format!(
            "{} declares no parameter; write NAME=DEFAULT",
            quoted(word)
        )));
    };
    let default = default.parse::<ParamValue>()?.get();
    Ok(Parameter::new(NAMES.keep(name)?, default, -ParamValue::LARGEST, ParamValue::LARGEST, ""))
}

/// Ends the program's input, and lets it exit.
pub(super) fn take_leave(process: &mut Process) -> Result<()> {
    process.end_input();
    check_no_surplus(process, "the last rectangle of its last trial", Duration::from_secs(1))
}

/// Waits for a line, and reads it. `check_in` is called while waiting, and may stop the wait.
pub(super) fn next_line<T>(
    process: &mut Process,
    awaited: Awaited,
    check_in: impl Fn() -> Result<()>,
    read: impl FnOnce(&str) -> Option<T>,
) -> Result<T> {
    let (name, mut polls) = (process.name, 0);
    let fault = |what: String| Err(Error::Failure(format!("`{name}` {what}")));
    loop {
        // If it has exited, a child of its own may still hold the pipe open.
        let has_exited = polls > 0 && process.status(Duration::ZERO).is_some();
        match process.listen(POLL) {
            Heard::Line(line) => {
                if let Some(value) = str::from_utf8(line).ok().and_then(read) {
                    return Ok(value);
                }
                let line = quoted_line(line);
                let form = match awaited {
                    Awaited::Greeting => "start with that line",
                    Awaited::Answer(_) if process.is_class => {
                        return fault(format!(
                            "gave {line} as {awaited}; return whole numbers, and divide with // to keep them whole"
                        ));
                    }
                    Awaited::Answer(_) => "answer `strip x y` in whole units from 0 up",
                };
                return fault(format!(
                    "printed {line} instead of {awaited}; {form}, and {PRINT_ELSEWHERE}"
                ));
            }
            Heard::EndlessLine => {
                return fault(format!(
                    "printed a line of over {LONGEST_LINE} bytes instead of {awaited}; end each answer with a line end"
                ));
            }
            Heard::CutLine(line) => {
                return fault(format!(
                    "printed {} with no line end, and then nothing, so {awaited} may be cut off; end each answer with a line end",
                    quoted_line(line)
                ));
            }
            Heard::Nothing if !has_exited => {}
            Heard::Nothing | Heard::End => {
                let ending = process
                    .status(Duration::from_secs(1))
                    .map_or("closed its output".into(), |status| format!("ended ({status})"));
                return fault(format!("{ending} before it gave {awaited}"));
            }
        }
        check_in()?;
        polls += 1;
        if polls == POLLS_BEFORE_WARNING {
            let fix = match process.is_class {
                true => "look for an endless loop",
                false => {
                    "flush its output after each line, as with print(..., flush=True); an online program must answer before it reads on"
                }
            };
            process.listener.warn(&format!(
                "`{name}` has been silent for 5 seconds, while we wait for {awaited}. Unless it is just slow, {fix}"
            ));
        }
    }
}

fn quoted_line(line: &[u8]) -> String {
    quoted(String::from_utf8_lossy(line).trim())
}

pub(super) fn check_no_surplus(
    process: &mut Process,
    after: &str,
    patience: Duration,
) -> Result<()> {
    let name = process.name;
    let surplus = match process.listen(patience) {
        Heard::Line(line) | Heard::CutLine(line) => quoted_line(line),
        Heard::EndlessLine => "an endless line".into(),
        Heard::Nothing | Heard::End => return Ok(()),
    };
    Err(Error::Failure(format!(
        "`{name}` gave too many answers: it printed {surplus} after {after}; print one line for each rectangle, and {PRINT_ELSEWHERE}"
    )))
}
