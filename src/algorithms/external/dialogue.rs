//! The lines that are exchanged with a program, and what can be wrong with them.

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;

use super::process::{Heard, LONGEST_LINE, Process};
use crate::algorithms::any_method::Kind;
use crate::model::{
    Packing, ParamValue, Parameter, Position, PositionTotals, Problem, Rectangle, check_packing,
    to_packing,
};
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::support::pool::NAMES;
use crate::support::words::quoted;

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

/// The `problem` line, without the list of widths that ends it if the strips are unequal.
pub(super) fn start_of_problem_line(greeting: &Greeting, problem: &Problem) -> String {
    let mut line = format!(
        "problem n={} k={} strip_width={} max_height={} seed={}",
        problem.n(),
        problem.k(),
        problem.strip_width(),
        problem.max_height(),
        problem.seed()
    );
    for &parameter in &greeting.parameters {
        line += &format!(" {}={}", parameter.name, problem.parameter(parameter));
    }
    line
}

/// Millions of strips make a line of many megabytes, so it is never held whole.
fn write_problem(pipe: &mut dyn Write, start: &str, problem: &Problem) -> io::Result<()> {
    pipe.write_all(start.as_bytes())?;
    if problem.strips.widths.is_some() {
        let widths = (0..problem.k() as u32).map(|strip| problem.width_of(strip));
        write!(pipe, " strips={}", widths.format(","))?;
    }
    pipe.write_all(b"\n")
}

/// Sends one problem, and returns its packing once that has passed the overlap check.
pub(super) fn pack(
    greeting: &Greeting,
    process: &mut Process,
    problem: &Problem,
    rectangles: &[Rectangle],
    one_at_a_time: usize,
    progress: Progress,
) -> Result<Packing> {
    check_no_surplus(process, "the last rectangle of its previous trial", Duration::ZERO)?;
    let (start, told) = (start_of_problem_line(greeting, problem), *problem);
    process.send(move |pipe| write_problem(pipe, &start, &told));
    let one_at_a_time = if greeting.kind == Kind::Online { one_at_a_time } else { 0 };
    let (mut answers, mut totals) =
        (Vec::with_capacity(rectangles.len()), PositionTotals::new(problem));
    for (index, &rectangle) in rectangles.iter().enumerate() {
        if index <= one_at_a_time {
            let sent =
                if index < one_at_a_time { vec![rectangle] } else { rectangles[index..].to_vec() };
            process.expect_a_stream(sent.len() > 1000);
            process.send(move |pipe| write_sizes(pipe, &sent));
        }
        let report = || progress.report(index as f64 / rectangles.len() as f64);
        let position = next_line(process, Awaited::Answer(index + 1), report, parse_position)?;
        totals.add(rectangle, position)?;
        answers.push(position);
        progress.report_step(index, rectangles.len())?;
    }
    process.expect_a_stream(false);
    let packing = to_packing(problem, rectangles, &answers);
    drop(answers);
    // A surplus answer shifts all the later ones, so it is the likelier cause of any overlap.
    let packing = packing.and_then(|packing| check_packing(rectangles, &packing).map(|()| packing));
    let is_trusted = std::mem::replace(&mut process.has_packed, true) && packing.is_ok();
    let last = format!("rectangle {}, the last", rectangles.len());
    check_no_surplus(process, &last, if is_trusted { Duration::ZERO } else { SURPLUS_TIME })?;
    packing
}

/// Ends the program's input, and lets it exit.
pub(super) fn take_leave(process: &mut Process) -> Result<()> {
    process.end_input();
    check_no_surplus(process, "the last rectangle of its last trial", Duration::from_secs(1))
}

fn write_sizes(pipe: &mut dyn Write, rectangles: &[Rectangle]) -> io::Result<()> {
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
                let form = match awaited {
                    Awaited::Greeting => "start with that line",
                    Awaited::Answer(_) => "answer `strip x y` in whole units from 0 up",
                };
                return match str::from_utf8(line).ok().and_then(read) {
                    Some(value) => Ok(value),
                    None => fault(format!(
                        "printed {} instead of {awaited}; {form}, and {PRINT_ELSEWHERE}",
                        quoted(String::from_utf8_lossy(line).trim())
                    )),
                };
            }
            Heard::EndlessLine => {
                return fault(format!(
                    "printed a line of over {LONGEST_LINE} bytes instead of {awaited}; end each answer with a line end"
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
            process.listener.warn(&format!(
                "`{name}` has been silent for 5 seconds, while we wait for {awaited}. Unless it is just slow, flush its output after each line, as with print(..., flush=True); an online program must answer before it reads on"
            ));
        }
    }
}

fn parse_position(line: &str) -> Option<Position> {
    // Python prints a whole float as `3.0`.
    let whole = |word: &str| {
        word.parse::<u128>().ok().or_else(|| Some(Decimal::parse(word)?.to_u64()?.into()))
    };
    let mut numbers = line.split_ascii_whitespace().map(whole);
    let (strip, x, y) = (numbers.next()??, numbers.next()??, numbers.next()??);
    let position = Position { strip: strip.try_into().ok()?, x: x.try_into().ok()?, y };
    numbers.next().is_none().then_some(position)
}

fn check_no_surplus(process: &mut Process, after: &str, patience: Duration) -> Result<()> {
    let name = process.name;
    let surplus = match process.listen(patience) {
        Heard::Line(line) => quoted(String::from_utf8_lossy(line).trim()),
        Heard::EndlessLine => "an endless line".into(),
        Heard::Nothing | Heard::End => return Ok(()),
    };
    Err(Error::Failure(format!(
        "`{name}` gave too many answers: it printed {surplus} after {after}; print one line for each rectangle, and {PRINT_ELSEWHERE}"
    )))
}
