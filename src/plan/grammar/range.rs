//! Lists and ranges: `1e3..1e7`, `1..sqrt:x4`, `500..2000:+500,1e4`.

use std::collections::BTreeSet;
use std::str::FromStr;

use itertools::Itertools;

use super::fraction::Fraction;
use super::number::count;
use super::rule::Rule;
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::{grouped, quoted};

#[derive(Clone, Copy)]
enum Step {
    Add(u64),
    /// Multiplies by `factor` over the course of `parts` steps.
    Times {
        factor: Fraction,
        parts: u64,
    },
}

impl Step {
    fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some(amount) = text.strip_prefix('+') {
            let amount = count(amount, limits::N)
                .map_err(|error| error.at(format!("step {}", quoted(text))))?;
            return Ok(Self::Add(amount));
        }
        match text.strip_prefix(['x', 'X', '*', '×']).and_then(Fraction::parse) {
            Some(factor) if factor > Fraction::ONE => Ok(Self::Times { factor, parts: 1 }),
            Some(_) => refuse!(
                "step {} never reaches the end; use a factor above 1, such as x2",
                quoted(text)
            ),
            None => refuse!("{} is not a step; write it like x3 or +500", quoted(text)),
        }
    }

    /// The whole numbers from `start` up to but without `end`.
    fn values(self, start: u64, end: f64) -> Result<impl Iterator<Item = u64>> {
        let steps = match self {
            Self::Add(amount) => (end - start as f64) / amount as f64,
            Self::Times { factor, parts } => {
                parts as f64 * (end / start as f64).ln() / factor.to_f64().ln()
            }
        };
        check_count(steps as u64)?;
        let value = move |index: u64| match self {
            Self::Add(amount) => start + index * amount,
            Self::Times { factor, parts } => (start as f64
                * libm::pow(factor.to_f64(), index as f64 / parts as f64))
            .round() as u64,
        };
        Ok((0..).map(value).take_while(move |&value| (value as f64) < end))
    }
}

/// One item of a list. A single value is a range that ends where it starts.
#[derive(Clone)]
struct Range<T> {
    text: String,
    start: T,
    end: T,
    step: Option<Step>,
}

impl<T: Copy + PartialEq + ToString> Range<T> {
    fn without_step(start: T, end: T) -> Self {
        let text = [start, end].iter().dedup().map(T::to_string).join("..");
        Self { text, start, end, step: None }
    }
}

fn parse_list<'a, T>(
    items: impl Iterator<Item = &'a str>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<Vec<Range<T>>> {
    let range = |(position, text): (usize, &str)| {
        refuse_grouped_thousands(position, text)?;
        let (ends, step) =
            text.split_once(':').map_or((text, None), |(ends, step)| (ends, Some(step)));
        let (start, end) = match ends.split_once("..") {
            Some((_, end)) if end.starts_with('.') => {
                refuse!("{} has three dots; write A..B", quoted(text))
            }
            Some(ends) => ends,
            None if step.is_some() => {
                refuse!("{} has a step but no range; write A..B:STEP", quoted(text))
            }
            None => (ends, ends),
        };
        let step = step.map(Step::parse).transpose()?;
        Ok(Range { text: text.trim().to_owned(), start: parse(start)?, end: parse(end)?, step })
    };
    items.enumerate().map(range).collect()
}

/// Refuses an item of a list that can only be the end of a number, as in `1,000`.
pub(crate) fn refuse_grouped_thousands(position: usize, item: &str) -> Result<()> {
    let digits = item.bytes().take_while(u8::is_ascii_digit).count();
    if position > 0 && digits == 3 && item.starts_with('0') {
        refuse!("a comma separates values, not thousands; write 1000, 1_000 or 1e3");
    }
    Ok(())
}

pub(super) fn check_count(count: u64) -> Result<()> {
    if count > limits::CELLS {
        let limit = grouped(limits::CELLS);
        refuse!(
            "this is more than the limit of {limit} values; use a larger step or a shorter range"
        );
    }
    Ok(())
}

pub(super) fn reversed<T>(range: &str) -> Result<T> {
    refuse!("the range {} is reversed; put the smaller end first", quoted(range))
}

/// Describes a list such as `1,500`, whose comma could be meant to group thousands.
pub(crate) fn comma_doubt(text: &str) -> Option<String> {
    let items: Vec<&str> = text.trim().split(',').collect();
    let digits = |item: &str| item.bytes().take_while(u8::is_ascii_digit).count();
    let pair = items.get(..2)?;
    // In `1..2,500..900`, the numbers around the first comma are 2 and 500.
    let (before, after) = (pair[0].rsplit("..").next()?, pair[1].split("..").next()?);
    let could_lead = (1..=3).contains(&before.len()) && digits(before) == before.len();
    // Every later item must be a group of three digits too, so `1,100,1000` is plainly a list.
    if !could_lead || after.len() != 3 || items[1..].iter().any(|item| digits(item) != 3) {
        return None;
    }
    Some(format!(
        "{} is read as two values, {} and {}; for one number, leave out the comma",
        quoted(&pair.join(",")),
        pair[0],
        pair[1]
    ))
}

/// A list of values of N, and of ranges of them.
#[derive(Clone)]
pub(crate) struct NList(Vec<Range<u64>>);

impl NList {
    /// 1e3..1e7.
    pub(crate) fn headline() -> Self {
        Self::spanning(&[1_000, 10_000_000])
    }

    pub(crate) fn of(values: &[u64]) -> Self {
        Self(values.iter().map(|&n| Range::without_step(n, n)).collect())
    }

    /// The range from the first of some ascending values to the last.
    pub(crate) fn spanning(values: &[u64]) -> Self {
        Self(vec![Range::without_step(values[0], values[values.len() - 1])])
    }

    /// In the list's order. A range without a step takes `per_decade` values to each ×10.
    pub(crate) fn values(&self, per_decade: u64) -> Result<Vec<u64>> {
        let decades =
            Step::Times { factor: Fraction { numerator: 10, denominator: 1 }, parts: per_decade };
        let (mut sizes, mut seen) = (Vec::new(), BTreeSet::new());
        for range in &self.0 {
            let values = range.step.unwrap_or(decades).values(range.start, range.end as f64)?;
            sizes.extend(values.chain([range.end]).filter(|&n| seen.insert(n)));
            check_count(sizes.len() as u64)?;
        }
        Ok(sizes)
    }
}

impl FromStr for NList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ranges = parse_list(text.split(','), |text| count(text, limits::N))?;
        match ranges.iter().find(|range| range.start > range.end) {
            Some(range) => reversed(&range.text),
            None => Ok(Self(ranges)),
        }
    }
}

/// A list of rules and ranges of rules. What a range such as `1..sqrt` holds depends on N.
#[derive(Clone)]
pub(crate) struct RuleList(Vec<Range<Rule>>);

impl RuleList {
    pub(crate) fn of(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self(rules.into_iter().map(|rule| Range::without_step(rule, rule)).collect())
    }

    /// `largest` is the limit on a plain number.
    pub(super) fn parse<'a>(items: impl Iterator<Item = &'a str>, largest: u64) -> Result<Self> {
        parse_list(items, |text| Rule::parse(text, largest)).map(Self)
    }

    /// A range is reversed if it is so even at `largest_n`.
    pub(crate) fn check(&self, largest_n: u64) -> Result<()> {
        for Range { text, start, end, step } in &self.0 {
            if start.unrounded(largest_n) > end.unrounded(largest_n) {
                return reversed(text);
            } else if matches!(step, Some(Step::Add(_))) && !start.is_fixed() {
                refuse!(
                    "{} adds to a rule; start at a number, or step by a factor such as x2",
                    quoted(text)
                );
            }
        }
        self.rules(largest_n).map(drop)
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        let more = other.0.iter().filter(|range| self.items().all(|item| item != range.text));
        Self(self.0.iter().chain(more).cloned().collect())
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|range| range.text.as_str())
    }

    pub(crate) fn rules(&self, n: u64) -> Result<BTreeSet<Rule>> {
        let doubling = Step::Times { factor: Fraction { numerator: 2, denominator: 1 }, parts: 1 };
        let mut rules = BTreeSet::new();
        for Range { text, start, end, step } in &self.0 {
            match step.unwrap_or(doubling) {
                Step::Times { factor, .. } if !start.is_fixed() => {
                    let mut rule = *start;
                    while rule.unrounded(n) < end.unrounded(n) {
                        rules.insert(rule);
                        let Some(next) = rule.factor.times(factor) else {
                            refuse!(
                                "{} has too many fine steps; use a simpler factor",
                                quoted(text)
                            );
                        };
                        rule.factor = next;
                    }
                }
                step => {
                    // A whole number equal to a rule's rounded value still belongs to its series.
                    let end = if end.is_fixed() { end.at(n) } else { end.at(n).min(limits::D) + 1 };
                    let values = step.values(start.at(n), end as f64)?;
                    rules.extend(values.map(|value| Rule::fixed(value as u32)));
                }
            }
            rules.insert(*end);
            check_count(rules.len() as u64)?;
        }
        Ok(rules)
    }
}

/// Reads a list for k.
impl FromStr for RuleList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text.split(','), limits::K)
    }
}
