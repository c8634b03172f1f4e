//! Strips of unequal width, as in `64,128,256` or `4x64,256`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use itertools::Itertools;

use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::pool::Pool;
use crate::support::words::{compact, quoted};

/// Widths are held exactly, in millionths.
const PLACES: u32 = 6;
const WIDEST: u128 = 10u128.pow(9 + PLACES);
const MOST_RUNS: usize = 1000;

/// The widths in the user's order and units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StripWidths {
    runs: &'static [Run],
    widest: u64,
}

/// Neighbouring strips of one width, up to but without the strip `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    width: u64,
    end: u32,
}

impl StripWidths {
    pub(crate) fn count(self) -> u32 {
        self.runs[self.runs.len() - 1].end
    }

    /// `None` if all are equal, which is the usual problem.
    pub(crate) fn if_unequal(self) -> Option<Self> {
        (self.runs.len() > 1).then_some(self)
    }

    /// Each run of equal strips, with their width in millionths.
    pub(crate) fn runs(self) -> impl Iterator<Item = (Range<u32>, u64)> {
        let starts = [0].into_iter().chain(self.runs.iter().map(|run| run.end));
        starts.zip(self.runs).map(|(start, run)| (start..run.end, run.width))
    }

    /// In millionths.
    pub(crate) fn given_width(self, strip: u32) -> u64 {
        self.runs[self.runs.partition_point(|run| run.end <= strip)].width
    }

    /// In millionths.
    pub(crate) fn widest(self) -> u64 {
        self.widest
    }

    /// The total width of the strips that are wider than `width`, all in millionths.
    pub(crate) fn total_above(self, width: u64) -> u128 {
        self.runs()
            .filter(|run| run.1 > width)
            .map(|(strips, width)| strips.len() as u128 * u128::from(width))
            .sum()
    }

    /// A width in the units of which the widest strip has `widest`. Rectangles are whole units wide,
    /// so rounding down changes no fit test.
    pub(crate) fn in_units(self, width: u64, widest: u64) -> u64 {
        (u128::from(width) * u128::from(widest) / u128::from(self.widest)) as u64
    }

    /// As `--strips` takes them, with commas.
    pub(crate) fn as_typed(self) -> String {
        self.to_string().replace(' ', ",")
    }

    pub(crate) fn as_decimal(millionths: u64) -> Decimal {
        Decimal::parse(&format!("{millionths}e-{PLACES}")).expect("these are digits")
    }
}

impl FromStr for StripWidths {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut runs, mut total) = (Vec::<Run>::new(), 0);
        let items = text.split(',').flat_map(|item| {
            if item.trim().is_empty() || item.contains(" x") {
                vec![item.trim()]
            } else {
                item.split_whitespace().collect()
            }
        });
        for item in items {
            let (count, width) = item.split_once(['x', 'X', '×', '*']).unwrap_or(("1", item));
            let count =
                Decimal::parse(count.trim()).and_then(Decimal::to_u64).filter(|&count| count > 0);
            let width = Decimal::parse(width.trim())
                .filter(|width| width.is_positive() && width.places() <= PLACES);
            let width = width
                .and_then(|width| Some(width.scaled(PLACES)?.0))
                .filter(|&width| width <= WIDEST);
            let (Some(count), Some(width)) = (count, width.map(|width| width as u64)) else {
                refuse!(
                    "{} gives no strips; write widths from 1e-6 to 1e9, such as 64,128,256, or 4x64 for four of one width",
                    quoted(item)
                );
            };
            total = count.saturating_add(total);
            runs.pop_if(|last| last.width == width);
            runs.push(Run { width, end: total as u32 });
            if total > limits::K || runs.len() > MOST_RUNS {
                refuse!(
                    "this is past the limit of {} strips in {MOST_RUNS} runs of equal ones; give fewer",
                    compact(limits::K)
                );
            }
        }
        static LISTS: Pool<[Run]> = Pool::new();
        Ok(Self {
            widest: runs.iter().map(|run| run.width).max().unwrap_or(1),
            runs: LISTS.keep(&runs)?,
        })
    }
}

/// The frozen spelling. It has spaces for commas, so that a CSV needs no quotes.
impl fmt::Display for StripWidths {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |(strips, width): (Range<u32>, u64)| match strips.len() {
            1 => Self::as_decimal(width).to_string(),
            count => format!("{count}x{}", Self::as_decimal(width)),
        };
        formatter.write_str(&self.runs().map(spell).join(" "))
    }
}
