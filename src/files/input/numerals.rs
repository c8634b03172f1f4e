//! Numbers as spreadsheets write them: with decimal commas and separators between thousands.

use std::borrow::Cow;

use super::record::Delimiter;
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

/// Far above any result, and low enough that sums of squares stay finite.
const LARGEST_FLOAT: f64 = 1e100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Point,
    Comma,
}

/// What a number's spelling says about the file's decimal mark.
enum MarkEvidence {
    NoMark,
    Proves(Mark),
    /// One mark before three digits, as in `1,250`: a decimal mark or a separator.
    Ambiguous(Mark),
}

/// Reads the numbers of one file. The unambiguous ones settle how the others are read.
#[derive(Clone)]
pub(crate) struct Numerals {
    /// For each [`Mark`], whether some number has proved it to be a decimal mark.
    seen: [bool; 2],
    /// The decimal mark with which an ambiguous number has been read.
    relied_on: Option<Mark>,
    /// Files with semicolons come from places where `1.250` is often a thousand and more.
    point_by_default: bool,
}

impl Numerals {
    pub(crate) fn new(delimiter: Delimiter) -> Self {
        let point_by_default = delimiter != Delimiter::Char(b';');
        Self { seen: [false; 2], relied_on: None, point_by_default }
    }

    /// For numbers that no delimiter says anything about.
    pub(crate) fn plain() -> Self {
        Self::new(Delimiter::Blanks)
    }

    /// Whether `text` is a number in any spelling.
    pub(crate) fn accepts(text: &str) -> bool {
        [Mark::Point, Mark::Comma].iter().any(|&mark| read(text, mark).is_some())
    }

    /// Learns what a number shows of the decimal mark. The first rows pass through here before any
    /// number is read.
    pub(super) fn observe(&mut self, text: &str) {
        if let MarkEvidence::Proves(mark) = mark_evidence(text)
            && read(text, mark).is_some()
        {
            self.seen[mark as usize] = true;
        }
    }

    pub(crate) fn decimal(&mut self, text: &str) -> Result<Decimal> {
        if text.is_empty() {
            refuse!("the cell is empty; give a number");
        }
        match read(text, self.mark_for(text)?) {
            Some(number) => Ok(number),
            None => refuse!("{} is not a number; write one such as 12 or 0.25", quoted(text)),
        }
    }

    /// Whether the decimal mark has proved to be a point, so that `1.250` needs no second look.
    fn has_only_points(&self) -> bool {
        self.seen == [true, false] && self.relied_on != Some(Mark::Comma)
    }

    #[inline(always)]
    pub(crate) fn float(&mut self, text: &str) -> Result<f64> {
        // This rounds as `str::parse` does, in four fifths of its time.
        match fast_float2::parse::<f64, _>(text) {
            Ok(value) if self.has_only_points() && value.abs() <= LARGEST_FLOAT => Ok(value),
            _ => self.float_in_any_spelling(text),
        }
    }

    fn float_in_any_spelling(&mut self, text: &str) -> Result<f64> {
        let value = self.decimal(text)?.to_f64();
        if value.abs() > LARGEST_FLOAT {
            refuse!("{} is too large to be a result; correct it", quoted(text));
        }
        Ok(value)
    }

    #[inline(always)]
    pub(crate) fn whole(&mut self, text: &str) -> Result<u64> {
        text.parse().or_else(|_| self.whole_in_any_spelling(text))
    }

    fn whole_in_any_spelling(&mut self, text: &str) -> Result<u64> {
        match self.decimal(text)?.to_u64() {
            Some(value) => Ok(value),
            None => refuse!("{} is not a whole number from 0 up; correct it", quoted(text)),
        }
    }

    fn mark_for(&mut self, text: &str) -> Result<Mark> {
        let used = match mark_evidence(text) {
            MarkEvidence::NoMark => return Ok(Mark::Point),
            MarkEvidence::Proves(mark) => {
                self.seen[mark as usize] = true;
                if self.relied_on.is_some_and(|relied_on| relied_on != mark) && Self::accepts(text)
                {
                    refuse!(
                        "{} has another decimal mark than earlier numbers; use one kind throughout",
                        quoted(text)
                    );
                }
                return Ok(mark);
            }
            MarkEvidence::Ambiguous(used) => used,
        };
        let mark = match self.seen {
            [true, false] => Mark::Point,
            [false, true] => Mark::Comma,
            [false, false] if used == Mark::Point && self.point_by_default => Mark::Point,
            _ => refuse!(
                "{} could be a fraction or a number of thousands; write {} or {}0",
                quoted(text),
                text.replace(['.', ','], ""),
                text.replace(',', ".")
            ),
        };
        self.relied_on = Some(mark);
        Ok(mark)
    }
}

fn mark_evidence(text: &str) -> MarkEvidence {
    let Some(last) = text.rfind(['.', ',']) else { return MarkEvidence::NoMark };
    let (before, after) = (text[..last].trim_start_matches(['+', '-']), &text[last + 1..]);
    let (mark, other, symbol) = match text.as_bytes()[last] {
        b'.' => (Mark::Point, Mark::Comma, '.'),
        _ => (Mark::Comma, Mark::Point, ','),
    };
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if before.contains(symbol) {
        MarkEvidence::Proves(other)
    } else if after.len() == 3 && digits(after) && is_leading_group(before) && digits(before) {
        MarkEvidence::Ambiguous(mark)
    } else {
        MarkEvidence::Proves(mark)
    }
}

fn is_leading_group(group: &str) -> bool {
    (1..=3).contains(&group.len()) && !group.starts_with('0')
}

fn read(text: &str, mark: Mark) -> Option<Decimal> {
    let (decimal, grouping) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let separates = |c: char| c == grouping || c.is_whitespace() || matches!(c, '\'' | '’' | '_');
    let (whole, fraction) = text.split_at(text.find(decimal).unwrap_or(text.len()));
    let mut plain = Cow::from(text);
    if whole.contains(separates) {
        let mut groups = whole.trim_start_matches(['+', '-']).split(separates);
        if !groups.next().is_some_and(is_leading_group) || groups.any(|group| group.len() != 3) {
            return None;
        }
        plain = (whole.replace(separates, "") + fraction).into();
    }
    if mark == Mark::Comma {
        if fraction.contains('.') {
            return None;
        }
        plain = plain.replace(',', ".").into();
    }
    Decimal::parse(&plain)
}
