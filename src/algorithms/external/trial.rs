//! Sends a program one trial, and checks its answers.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use ethnum::I256;
use itertools::Itertools;

use super::dialogue::{Awaited, Greeting, check_no_surplus, next_line};
use super::process::Process;
use crate::algorithms::any_method::Kind;
use crate::model::{
    Checked, GivenCorner, Misplacement, PositionTotals, Problem, Rectangle, check_packing,
    to_packing,
};
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::support::words::{counted, grouped};

/// How long we listen for answers that should not come.
const SURPLUS_TIME: Duration = Duration::from_millis(50);

pub(super) struct ProgramTrial<'a> {
    pub(super) greeting: &'a Greeting,
    pub(super) problem: &'a Problem,
    pub(super) rectangles: &'a [Rectangle],
    /// An online program gets this many singly. The rest are sent ahead.
    pub(super) one_at_a_time: usize,
    pub(super) timeout: Option<Duration>,
}

impl ProgramTrial<'_> {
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
        let was_trusted = std::mem::replace(&mut process.is_trusted, true);
        let is_trusted = process.is_class || (was_trusted && matches!(checked, Checked::Sound(_)));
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

fn parse_corner(line: &str) -> Option<GivenCorner> {
    parse_usual_corner(line.as_bytes()).or_else(|| parse_any_corner(line))
}

/// Three numbers of 64 bits with a space between them, which can be read in one pass.
fn parse_usual_corner(line: &[u8]) -> Option<GivenCorner> {
    let mut bytes = line.iter();
    let mut number = || {
        let mut digits = bytes.by_ref().take_while(|&&byte| byte != b' ');
        let value_of = |byte: &u8| char::from(*byte).to_digit(10).map(u64::from);
        let first = value_of(digits.next()?)?;
        digits.try_fold(first, |value, byte| value.checked_mul(10)?.checked_add(value_of(byte)?))
    };
    let corner = GivenCorner { strip: number()?.into(), x: number()?.into(), y: number()?.into() };
    bytes.next().is_none().then_some(corner)
}

fn parse_any_corner(line: &str) -> Option<GivenCorner> {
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

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::{GivenCorner, parse_any_corner, parse_corner, parse_usual_corner};

    #[test]
    fn the_quick_reading_of_a_corner_changes_no_answer() {
        let numbers = |it: Option<GivenCorner>| it.map(|it| [it.strip, it.x, it.y]);
        let (largest, too_large) = ("18446744073709551615", "18446744073709551616");
        let words = ["", "0", "07", "-1", "+1", "3.0", "1x", "1\t2", "é", largest, too_large];
        for count in 1..=4 {
            for words in itertools::repeat_n(words, count).multi_cartesian_product() {
                let line = words.join(" ");
                assert_eq!(
                    numbers(parse_corner(&line)),
                    numbers(parse_any_corner(&line)),
                    "{line}"
                );
            }
        }
        assert!(parse_usual_corner(format!("0 7 {largest}").as_bytes()).is_some());
    }
}
