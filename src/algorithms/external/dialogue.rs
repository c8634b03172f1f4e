//! The lines that are exchanged with a program, and what can be wrong with them.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use ethnum::I256;
use itertools::Itertools;

use super::process::{Heard, LONGEST_LINE, Process};
use crate::algorithms::any_method::Kind;
use crate::model::{
    Checked, GivenCorner, Misplacement, ParamValue, Parameter, PositionTotals, Problem, Rectangle,
    check_packing, to_packing,
};
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::support::pool::NAMES;
use crate::support::words::{counted, grouped, quoted};

const POLL: Duration = Duration::from_millis(50);
/// After five seconds of silence, there is a warning.
const POLLS_BEFORE_WARNING: u32 = 100;
/// How long we listen for answers that should not come.
const SURPLUS_TIME: Duration = Duration::from_millis(50);
const PRINT_ELSEWHERE: &str = "print anything else to stderr";

/// What a program says of itself in its first line.
pub(super) struct Greeting {
    pub(super) kind: Kind,
    pub(super) parameters: Vec<Parameter>,
}

/// What we are waiting for. A rectangle counts from 1.
#[derive(Clone, Copy)]
enum Awaited {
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
pub(super) fn greet(process: &mut Process, progress: Progress) -> Result<Greeting> {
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
    let greeting = next_line(process, Awaited::Greeting, || progress.report(0.0), read)?;
    greeting.map_err(|mistake| {
        Error::Failure(format!("the first line of `{}`: {mistake}", process.name))
    })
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

/// One trial, as it is put to a program.
pub(super) struct Trial<'a> {
    pub(super) greeting: &'a Greeting,
    pub(super) problem: &'a Problem,
    pub(super) rectangles: &'a [Rectangle],
    /// An online program gets this many singly. The rest are sent ahead.
    pub(super) one_at_a_time: usize,
    pub(super) timeout: Option<Duration>,
}

impl Trial<'_> {
    /// Writes the `problem` line. Millions of unequal strips make a line of many megabytes, so it
    /// is never held whole.
    pub(super) fn problem_line(&self) -> impl FnOnce(&mut dyn Write) -> io::Result<()> + use<> {
        let problem = *self.problem;
        let mut start = format!(
            "problem n={} k={} strip_width={} max_height={} seed={}",
            problem.n(),
            problem.k(),
            problem.strip_width(),
            problem.max_height(),
            problem.seed()
        );
        for &parameter in &self.greeting.parameters {
            start += &format!(" {}={}", parameter.name, problem.parameter(parameter));
        }
        move |pipe| {
            pipe.write_all(start.as_bytes())?;
            if problem.strips.widths.is_some() {
                let widths = (0..problem.k() as u32).map(|strip| problem.width_of(strip));
                write!(pipe, " strips={}", widths.format(","))?;
            }
            pipe.write_all(b"\n")
        }
    }

    /// Sends the trial, and checks the answers.
    pub(super) fn run(&self, process: &mut Process, progress: Progress) -> Result<Checked> {
        let &Self { problem, rectangles, .. } = self;
        check_no_surplus(process, "the last rectangle of its previous trial", Duration::ZERO)?;
        process.send(self.problem_line());
        let started = Instant::now();
        let one_at_a_time = if self.greeting.kind == Kind::Online { self.one_at_a_time } else { 0 };
        let (mut answers, mut totals) =
            (Vec::with_capacity(rectangles.len()), PositionTotals::new(problem));
        for (index, &rectangle) in rectangles.iter().enumerate() {
            if index <= one_at_a_time {
                let end = if index < one_at_a_time { index + 1 } else { rectangles.len() };
                let sent = rectangles[index..end].to_vec();
                process.expect_a_stream(sent.len() > 1000);
                process.send(move |pipe| write_sizes(pipe, &sent));
            }
            let check_in = || {
                self.check_time(started, index)?;
                progress.report(index as f64 / rectangles.len() as f64)
            };
            let corner = next_line(process, Awaited::Answer(index + 1), check_in, parse_corner)?;
            let inside = corner.to_position().filter(|&at| totals.add(rectangle, at).is_ok());
            let Some(position) = inside else {
                let before = to_packing(problem, &rectangles[..index], &answers)?;
                return Ok(match check_packing(rectangles, before)? {
                    Checked::Sound(before) => Misplacement::outside(before, rectangle, corner),
                    earlier_fault => earlier_fault,
                });
            };
            answers.push(position);
            self.check_time(started, index + 1)?;
            progress.report_step(index, rectangles.len())?;
        }
        process.expect_a_stream(false);
        let packing = to_packing(problem, rectangles, &answers)?;
        drop(answers);
        let checked = check_packing(rectangles, packing)?;
        // A surplus answer shifts all the later ones, so it is the likelier cause of any overlap.
        // A class's prints never reach its answers.
        let has_packed = std::mem::replace(&mut process.has_packed, true);
        let is_trusted = process.is_class || (has_packed && matches!(checked, Checked::Sound(_)));
        let last = format!("rectangle {}, the last", rectangles.len());
        check_no_surplus(process, &last, if is_trusted { Duration::ZERO } else { SURPLUS_TIME })?;
        Ok(checked)
    }

    fn check_time(&self, started: Instant, answered: usize) -> Result<()> {
        match self.timeout {
            Some(limit) if started.elapsed() > limit => Err(Error::Failure(format!(
                "`{}` took longer than the --timeout of {} s, with {} of {} received; \
                 look for an endless loop, or raise the timeout",
                self.problem.algorithm,
                limit.as_secs_f64(),
                grouped(answered as u64),
                counted(self.rectangles.len() as u64, "answer")
            ))),
            _ => Ok(()),
        }
    }
}

/// Ends the program's input, and lets it exit.
pub(super) fn take_leave(process: &mut Process) -> Result<()> {
    process.end_input();
    check_no_surplus(process, "the last rectangle of its last trial", Duration::from_secs(1))
}

pub(super) fn write_sizes(pipe: &mut dyn Write, rectangles: &[Rectangle]) -> io::Result<()> {
    let (mut digits, mut text) = (itoa::Buffer::new(), Vec::new());
    for some in rectangles.chunks(1024) {
        text.clear();
        for rectangle in some {
            text.extend_from_slice(digits.format(rectangle.width).as_bytes());
            text.push(b' ');
            text.extend_from_slice(digits.format(rectangle.height).as_bytes());
            text.push(b'\n');
        }
        pipe.write_all(&text)?;
    }
    Ok(())
}

/// Waits for a line, and reads it. `check_in` is called while waiting, and may stop the wait.
fn next_line<T>(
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
                let line = quoted(String::from_utf8_lossy(line).trim());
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
                    quoted(String::from_utf8_lossy(line).trim())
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

fn parse_corner(line: &str) -> Option<GivenCorner> {
    // Python prints a whole float as `3.0`.
    let unsigned = |word: &str| {
        word.parse::<u128>().ok().or_else(|| Some(Decimal::parse(word)?.to_u64()?.into()))
    };
    let whole = |word: &str| match word.strip_prefix('-') {
        Some(digits) => Some(-I256::from(unsigned(digits)?)),
        None => unsigned(word).map(I256::from),
    };
    let mut numbers = line.split_ascii_whitespace().map(whole);
    let corner = GivenCorner { strip: numbers.next()??, x: numbers.next()??, y: numbers.next()?? };
    numbers.next().is_none().then_some(corner)
}

fn check_no_surplus(process: &mut Process, after: &str, patience: Duration) -> Result<()> {
    let name = process.name;
    let surplus = match process.listen(patience) {
        Heard::Line(line) | Heard::CutLine(line) => quoted(String::from_utf8_lossy(line).trim()),
        Heard::EndlessLine => "an endless line".into(),
        Heard::Nothing | Heard::End => return Ok(()),
    };
    Err(Error::Failure(format!(
        "`{name}` gave too many answers: it printed {surplus} after {after}; print one line for each rectangle, and {PRINT_ELSEWHERE}"
    )))
}
