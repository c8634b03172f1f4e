//! A law in whole units, as the inner loops and the planner of `storeys` use it.

use super::cdf::Quantiles;
use super::exact_float::{to_float, to_whole};
use super::power;

/// Turns a uniform draw into a size from 1 to `whole` units, rounding up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Transform {
    pub(super) shape: Shape,
    pub(super) bits: u32,
    /// The units in a size of 1.
    pub(crate) whole: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Linear { start: u64, span: u64 },
    Power(f64),
    Table(&'static Quantiles),
}

impl Transform {
    /// The uniform law, for draws of `bits` bits.
    pub(crate) fn identity(bits: u32) -> Self {
        Self { shape: Shape::Linear { start: 0, span: 1 << bits }, bits, whole: 1 << bits }
    }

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
                let (mut buffer, largest) = ([0.0; power::MOST_SHARES], to_float(self.whole - 1));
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
            Shape::Table(table) => {
                for word in words {
                    *word = with_size(*word, table.size(*word >> shift & mask));
                }
            }
        }
    }

    /// The table of a `cdf` law.
    pub(crate) fn table(&self) -> Option<&'static Quantiles> {
        match self.shape {
            Shape::Table(table) => Some(table),
            Shape::Linear { .. } | Shape::Power(_) => None,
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
            Shape::Table(table) => table.share_up_to(size),
        }
    }

    /// The mean of the size's square, in units.
    pub(crate) fn mean_square(&self) -> f64 {
        match self.shape {
            Shape::Linear { span, .. } => {
                self.mean() * self.mean() + (span as f64 * span as f64 - 1.0) / 12.0
            }
            Shape::Power(power) => self.whole as f64 * self.whole as f64 / (2.0 * power + 1.0),
            Shape::Table(table) => table.mean_square,
        }
    }

    /// The mean size, in units.
    pub(crate) fn mean(&self) -> f64 {
        match self.shape {
            Shape::Linear { start, span } => start as f64 + (span + 1) as f64 / 2.0,
            Shape::Power(power) => self.whole as f64 / (power + 1.0),
            Shape::Table(table) => table.mean,
        }
    }
}
