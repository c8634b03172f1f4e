//! The law of one side of a random rectangle, as a function of the trial's uniform draw u.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::cdf::{self, CdfRows, read_cdf};
use super::content_id::{ContentId, ContentKind};
use super::transform::{Shape, Transform};
use crate::files::input::{typed_input, typed_path};
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::{Text, text};
use crate::support::words::{self, grouped, quoted};

/// A law's numbers are held exactly, in billionths.
const PLACES: u32 = 9;
const ONE: u64 = 10u64.pow(PLACES);
/// The finest grid. It must be coarser than the 2^23 heights that can be drawn.
const MAX_STEPS: u64 = 1_000_000;
const MAX_POWER: u64 = 100;
/// Trying every comma of a long list would take time like the square of its length.
const MOST_PARTS_OF_A_PATH: usize = 8;

/// The law of one side of a random rectangle, as a share of its greatest size.
///
/// Every law transforms the same uniform draw u, so trials pair across laws. A law can also be
/// parsed from its name, such as `uniform:0.2:0.8`, `power:2` or `grid:8`. Parsing `cdf:FILE` reads
/// a [table](Self::cdf) with the columns `size` and `probability`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Law(Formula);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Formula {
    /// u.
    Uniform,
    /// low + (high − low)·u.
    Between { low: u32, high: u32 },
    /// u to this power.
    Power(u64),
    /// ⌈M·u⌉/M, for this M.
    Grid(u32),
    /// The size at which a table reaches the probability u.
    Cdf(ContentId),
}

impl Law {
    /// u itself, as in the paper.
    pub const UNIFORM: Self = Self(Formula::Uniform);

    /// low + (high − low)·u.
    ///
    /// # Errors
    /// It needs 0 ≤ low < high ≤ 1, with at most nine decimals.
    pub fn between(low: f64, high: f64) -> Result<Self> {
        format!("uniform:{low}:{high}").parse()
    }

    /// u to a power. Above 1, that makes small sizes common.
    ///
    /// # Errors
    /// The power must be above 0 and at most 100, with at most nine decimals.
    pub fn power(power: f64) -> Result<Self> {
        format!("power:{power}").parse()
    }

    /// u rounded up to a multiple of 1/`steps`.
    ///
    /// # Errors
    /// There must be from 1 to 1,000,000 steps.
    pub fn grid(steps: u32) -> Result<Self> {
        format!("grid:{steps}").parse()
    }

    /// The law with these rows of a size and the chance of a size at most that large. Straight lines
    /// join the rows, and a size that stands twice is a jump. It is known by its rows, and labelled
    /// by `name`. The table stays in memory until the process ends.
    ///
    /// ```
    /// // 0.25 seven times in ten, and otherwise 0.5.
    /// let law = msp_sim::Law::cdf("two", [(0.25, 0.0), (0.25, 0.7), (0.5, 0.7), (0.5, 1.0)])?;
    /// # Ok::<(), msp_sim::Error>(())
    /// ```
    ///
    /// # Errors
    /// The sizes must be from 0 to 1, the chances must run from 0 to 1, and neither may fall.
    pub fn cdf(name: &str, rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut checked = CdfRows::default();
        for ((size, probability), number) in rows.into_iter().zip(1u64..) {
            checked.push(size, probability).map_err(|error| error.at(format!("row {number}")))?;
        }
        cdf::keep(checked, name).map(Self::of_table)
    }

    pub(crate) fn of_table(id: ContentId) -> Self {
        Self(Formula::Cdf(id))
    }

    pub(crate) fn table_id(self) -> Option<ContentId> {
        if let Formula::Cdf(id) = self.0 { Some(id) } else { None }
    }

    /// False if only the id of its table is known.
    pub(crate) fn is_at_hand(self) -> bool {
        self.table_id().is_none_or(cdf::is_kept)
    }

    /// Reads the frozen spelling, and never a file. A table need not be [at hand](Self::is_at_hand).
    pub(crate) fn from_stored(text: &str) -> Result<Self> {
        match after_cdf(text) {
            Some(id) => ContentId::from_stored(ContentKind::Cdf, id).map(Self::of_table),
            None => Self::of_formula(text),
        }
    }

    /// Reads a list of laws, typed or stored. A comma may also stand in the name of a file that
    /// exists, as in `cdf:beta(2,5).csv,uniform`. A relative path starts from `folder`.
    pub(crate) fn list(text: &str, folder: &Path) -> Result<Vec<Self>> {
        let (mut laws, mut parts) = (Vec::new(), &Vec::from_iter(text.split(','))[..]);
        while !parts.is_empty() {
            let is_file = |&count: &usize| {
                after_cdf(&parts[..count].join(","))
                    .is_some_and(|it| typed_path(it, folder).is_file())
            };
            let count = (1..=parts.len().min(MOST_PARTS_OF_A_PATH)).find(is_file).unwrap_or(1);
            let item = parts[..count].join(",");
            laws.push(Self::from_stored(&item).or_else(|_| Self::parse(&item, folder))?);
            parts = &parts[count..];
        }
        Ok(laws)
    }

    /// The law of `side` in a figure, with formulas between `$` signs. The uniform law needs none.
    pub(crate) fn as_formula(self, side: char) -> Option<String> {
        Some(match self.0 {
            Formula::Uniform => return None,
            Formula::Between { low, high } => {
                let (low, high) = (decimal(low.into()), decimal(high.into()));
                format!("${side} \\sim \\mathrm{{U}}({low}, {high})$")
            }
            Formula::Power(power) => format!("${side} = u^{{{}}}$", decimal(power)),
            Formula::Grid(steps) => format!("${side} = \\lceil {steps}u\\rceil/{steps}$"),
            Formula::Cdf(id) => format!("${side} \\sim$ {}", id.label_in_figure()),
        })
    }

    /// The law for a newcomer. The uniform law needs no words.
    pub(crate) fn meaning(self) -> Option<Text> {
        Some(match self.0 {
            Formula::Uniform => return None,
            Formula::Between { low, high } => {
                let [low, high] = [low, high].map(|end| decimal(end.into()).to_string());
                text!("A size is uniform from {} to {}.", low, high)
            }
            Formula::Power(power) => {
                text!(
                    "A size is $u^{}$, where $u$ is uniform from 0 to 1.",
                    decimal(power).to_string()
                )
            }
            Formula::Grid(steps) => {
                text!(
                    "A size is uniform from 0 to 1, rounded up to a multiple of 1/{}.",
                    steps.to_string()
                )
            }
            Formula::Cdf(_) => {
                "A size follows a distribution that the author gave as a table.".into()
            }
        })
    }

    /// The law in whole units, for draws of `bits` bits, if it is [at hand](Self::is_at_hand).
    pub(crate) fn transform(self, bits: u32) -> Option<Transform> {
        let units = |share: u32| ((u128::from(share) << bits) / u128::from(ONE)) as u64;
        let (shape, whole) = match self.0 {
            Formula::Uniform => return Some(Transform::identity(bits)),
            Formula::Between { low, high } => {
                // Like a draw, a size stays below 2^bits.
                let (start, end) =
                    (units(low).min((1 << bits) - 2), units(high).min((1 << bits) - 1));
                (Shape::Linear { start, span: (end - start).max(1) }, 1 << bits)
            }
            Formula::Power(power) => (Shape::Power(decimal(power)), 1 << bits),
            Formula::Grid(steps) => (Shape::Linear { start: 0, span: steps.into() }, steps.into()),
            Formula::Cdf(id) => {
                cdf::quantiles_of(id, bits).map(|it| (Shape::Table(it), it.whole))?
            }
        };
        Some(Transform { shape, bits, whole })
    }

    fn parse(text: &str, folder: &Path) -> Result<Self> {
        match (after_cdf(text), Self::from_stored(text)) {
            (_, Ok(law)) if law.is_at_hand() => Ok(law),
            (_, Ok(law)) => {
                refuse!("`{law}` is only the id of a table; give its file, as cdf:FILE")
            }
            (Some(""), _) => Self::of_formula(text),
            (Some(path), _) => read_cdf(&typed_input(path, folder)?, None).map(Self::of_table),
            (None, mistake) => mistake,
        }
    }

    fn of_formula(text: &str) -> Result<Self> {
        let mut parts = text.split(':');
        let names = ["uniform", "power", "grid", "cdf"];
        let name = words::choose("law", parts.next().unwrap_or(""), &names, |name| name)?;
        let numbers: Option<Vec<u64>> = parts.map(billionths).collect();
        let shown = quoted(text.trim());
        let formula = match (name, numbers.as_deref()) {
            ("uniform", Some([] | [0, ONE])) | ("power", Some([ONE])) => Formula::Uniform,
            ("uniform", Some(&[low, high])) if low < high && high <= ONE => {
                Formula::Between { low: low as u32, high: high as u32 }
            }
            ("uniform", _) => refuse!(
                "{shown} is no range of sizes; write uniform:A:B with 0 ≤ A < B ≤ 1 and at most \
                 {PLACES} decimals, such as uniform:0.2:0.8"
            ),
            ("power", Some(&[power])) if (1..=MAX_POWER * ONE).contains(&power) => {
                Formula::Power(power)
            }
            ("power", _) => refuse!(
                "{shown} has no usable power; write power:P with 0 < P ≤ {MAX_POWER} and at most \
                 {PLACES} decimals, such as power:2"
            ),
            ("cdf", _) => refuse!("{shown} names no table; write cdf:FILE, such as cdf:beta.csv"),
            (_, Some(&[steps])) if steps % ONE == 0 && (1..=MAX_STEPS).contains(&(steps / ONE)) => {
                Formula::Grid((steps / ONE) as u32)
            }
            _ => refuse!(
                "{shown} is no grid; write grid:M with a whole M from 1 to {}, such as grid:8",
                grouped(MAX_STEPS)
            ),
        };
        Ok(Self(formula))
    }
}

/// What follows `cdf:`.
fn after_cdf(text: &str) -> Option<&str> {
    let (name, rest) = text.split_once(':')?;
    name.trim().eq_ignore_ascii_case("cdf").then_some(rest.trim())
}

fn decimal(billionths: u64) -> f64 {
    billionths as f64 / ONE as f64
}

fn billionths(text: &str) -> Option<u64> {
    let number = Decimal::parse(text.trim())?;
    let (value, _) = number.scaled(PLACES)?;
    value.try_into().ok().filter(|_| !number.is_negative() && number.places() <= PLACES)
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Path::new(""))
    }
}

/// The frozen spelling: equal formulas are written alike. With `{:#}`, a table is written without
/// its hash.
impl fmt::Display for Law {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Formula::Uniform => formatter.write_str("uniform"),
            Formula::Between { low, high } => {
                write!(formatter, "uniform:{}:{}", decimal(low.into()), decimal(high.into()))
            }
            Formula::Power(power) => write!(formatter, "power:{}", decimal(power)),
            Formula::Grid(steps) => write!(formatter, "grid:{steps}"),
            Formula::Cdf(id) => id.fmt(formatter),
        }
    }
}
