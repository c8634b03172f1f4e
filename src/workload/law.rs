//! The law of one side of a random rectangle, as a function of the trial's uniform draw u.

use std::fmt;
use std::str::FromStr;

use super::exact_float::{to_float, to_whole};
use super::power;
use crate::model::RANDOM_HEIGHT_BITS;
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

/// The law of one side of a random rectangle, as a share of its greatest size.
///
/// Every law transforms the same uniform draw u, so trials pair across laws. A law can also be
/// parsed from its name, such as `uniform:0.2:0.8`, `power:2` or `grid:8`.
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

    /// The law of `side` as a formula between `$` signs. The uniform law needs none.
    pub(crate) fn as_formula(self, side: char) -> Option<String> {
        Some(match self.0 {
            Formula::Uniform => return None,
            Formula::Between { low, high } => {
                let (low, high) = (decimal(low.into()), decimal(high.into()));
                format!("${side} \\sim \\mathrm{{U}}({low}, {high})$")
            }
            Formula::Power(power) => format!("${side} = u^{{{}}}$", decimal(power)),
            Formula::Grid(steps) => format!("${side} = \\lceil {steps}u\\rceil/{steps}$"),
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
        })
    }

    /// About the chance of its likeliest size, at the coarser resolution of heights.
    pub(crate) fn likeliest_share(self) -> f64 {
        let transform = self.transform(RANDOM_HEIGHT_BITS);
        match transform.shape {
            Shape::Linear { span, .. } => 1.0 / span as f64,
            // The density is greatest at one of the ends.
            Shape::Power(_) => {
                transform.share_up_to(1).max(1.0 - transform.share_up_to(transform.whole - 2))
            }
        }
    }

    /// The law in whole units, for draws of `bits` bits.
    pub(crate) fn transform(self, bits: u32) -> Transform {
        let units = |share: u32| ((u128::from(share) << bits) / u128::from(ONE)) as u64;
        let (shape, whole) = match self.0 {
            Formula::Uniform => (Shape::Linear { start: 0, span: 1 << bits }, 1 << bits),
            Formula::Between { low, high } => {
                // Like a draw, a size stays below 2^bits.
                let (start, end) =
                    (units(low).min((1 << bits) - 2), units(high).min((1 << bits) - 1));
                (Shape::Linear { start, span: (end - start).max(1) }, 1 << bits)
            }
            Formula::Power(power) => (Shape::Power(decimal(power)), 1 << bits),
            Formula::Grid(steps) => (Shape::Linear { start: 0, span: steps.into() }, steps.into()),
        };
        Transform { shape, bits, whole }
    }
}

/// Turns a uniform draw into a size from 1 to `whole` units, rounding up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Transform {
    shape: Shape,
    bits: u32,
    /// The units in a size of 1.
    pub(crate) whole: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Linear { start: u64, span: u64 },
    Power(f64),
}

impl Transform {
    /// Transforms the draw that starts at bit `shift` of each word.
    #[inline(always)]
    pub(crate) fn apply(&self, words: &mut [u64], shift: u32) {
        let (range, mask) = (to_float(1 << self.bits), (1 << self.bits) - 1);
        let draw = |word: u64| to_float(word >> shift & mask);
        let with_size = |word: u64, size: u64| word & !(mask << shift) | size << shift;
        match self.shape {
            _ if self.is_identity() => {}
            Shape::Linear { start, span } => {
                let ratio = to_float(span) / range;
                for word in words {
                    *word = with_size(*word, start + to_whole((draw(*word) * ratio).ceil()));
                }
            }
            Shape::Power(power) => {
                let (mut buffer, largest) = ([0.0; 64], to_float(self.whole - 1));
                for words in words.chunks_mut(buffer.len()) {
                    let sizes = &mut buffer[..words.len()];
                    for (share, word) in sizes.iter_mut().zip(&*words) {
                        *share = draw(*word) * (1.0 / range);
                    }
                    power::raise(sizes, power, range);
                    for (word, &size) in words.iter_mut().zip(&*sizes) {
                        *word = with_size(*word, to_whole(size.clamp(1.0, largest)));
                    }
                }
            }
        }
    }

    /// Whether it is the uniform law.
    #[inline(always)]
    pub(crate) fn is_identity(&self) -> bool {
        matches!(self.shape, Shape::Linear { span, .. } if span == 1 << self.bits)
    }

    /// The chance of a size of at most `size` units.
    pub(crate) fn share_up_to(&self, size: u64) -> f64 {
        match self.shape {
            Shape::Linear { start, span } => {
                size.saturating_sub(start).min(span) as f64 / span as f64
            }
            Shape::Power(power) => libm::pow(size as f64 / self.whole as f64, 1.0 / power),
        }
    }

    /// The mean of the size's square, in units.
    pub(crate) fn mean_square(&self) -> f64 {
        match self.shape {
            Shape::Linear { span, .. } => {
                self.mean() * self.mean() + (span as f64 * span as f64 - 1.0) / 12.0
            }
            Shape::Power(power) => self.whole as f64 * self.whole as f64 / (2.0 * power + 1.0),
        }
    }

    /// The mean size, in units.
    pub(crate) fn mean(&self) -> f64 {
        match self.shape {
            Shape::Linear { start, span } => start as f64 + (span + 1) as f64 / 2.0,
            Shape::Power(power) => self.whole as f64 / (power + 1.0),
        }
    }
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
        let mut parts = text.split(':');
        let names = ["uniform", "power", "grid"];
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

/// The frozen spelling: equal laws are written alike.
impl fmt::Display for Law {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Formula::Uniform => formatter.write_str("uniform"),
            Formula::Between { low, high } => {
                write!(formatter, "uniform:{}:{}", decimal(low.into()), decimal(high.into()))
            }
            Formula::Power(power) => write!(formatter, "power:{}", decimal(power)),
            Formula::Grid(steps) => write!(formatter, "grid:{steps}"),
        }
    }
}
