//! Rules that give k or d for any N: `31`, `sqrt`, `sqrt/4`, `2*sqrt`, `n^0.25`.

use std::fmt;
use std::str::FromStr;

use num_integer::Roots;

use super::fraction::Fraction;
use super::number::{count, dashed_range};
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::quoted;

/// A rule that gives k or d for any N: a factor times a power of N, rounded down, at least 1.
///
/// It can be parsed from text such as `31`, `sqrt/4` or `n^0.25`. Rules sort by how fast they grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    pub(super) exponent: Fraction,
    pub(super) factor: Fraction,
}

impl Rule {
    /// √N.
    pub const SQRT: Self = Self { exponent: Fraction::HALF, factor: Fraction::ONE };

    /// The same number for every N.
    pub const fn fixed(value: u32) -> Self {
        Self { exponent: Fraction::ZERO, factor: Fraction { numerator: value, denominator: 1 } }
    }

    /// The rule's value for `n` rectangles.
    pub fn at(self, n: u64) -> u64 {
        let (numerator, denominator) =
            (u128::from(self.factor.numerator), u128::from(self.factor.denominator));
        let root = n.nth_root(self.exponent.denominator);
        let value = if self.exponent == Fraction::HALF {
            (numerator * numerator * u128::from(n)).isqrt() / denominator
        } else if root.checked_pow(self.exponent.denominator) == Some(n) {
            numerator * u128::from(root.pow(self.exponent.numerator)) / denominator
        } else {
            // Irrational, so never on a whole number. libm gives the same bits on every platform.
            self.unrounded(n) as u128
        };
        value.clamp(1, u64::MAX.into()) as u64
    }

    pub(super) fn unrounded(self, n: u64) -> f64 {
        self.factor.to_f64() * libm::pow(n as f64, self.exponent.to_f64())
    }

    /// Whether the rule is a plain number.
    pub(super) fn is_fixed(self) -> bool {
        self.exponent == Fraction::ZERO
    }

    /// Reads `[FACTOR*]POWER[/DIVISOR or *FACTOR]`, where the power is `sqrt`, `n`, `n^0.25` or
    /// `n^(1/3)`. The text is in lower case, without spaces.
    fn parse_formula(text: &str) -> Option<Self> {
        let (factor, rest) = text
            .split_once('*')
            .filter(|(factor, _)| !factor.contains(['n', 's']))
            .unwrap_or(("1", text));
        let (exponent, rest) = if let Some(rest) = rest.strip_prefix("sqrt") {
            (Fraction::HALF, rest.strip_prefix("(n)").unwrap_or(rest))
        } else if let Some(rest) = rest.strip_prefix("n^(") {
            let (inside, rest) = rest.split_once(')')?;
            let (numerator, denominator) = inside.split_once('/').unwrap_or((inside, "1"));
            (Fraction::parse(numerator)?.over(Fraction::parse(denominator)?)?, rest)
        } else if let Some(rest) = rest.strip_prefix("n^") {
            let (exponent, rest) = rest.split_at(rest.find(['/', '*']).unwrap_or(rest.len()));
            // `n^1/3` is far likelier a slip for `n^(1/3)` than a way to write n/3.
            (
                Fraction::parse(exponent)
                    .filter(|power| power.denominator > 1 || rest.is_empty())?,
                rest,
            )
        } else {
            (Fraction::ONE, rest.strip_prefix('n')?)
        };
        let mut factor = Fraction::parse(factor)?;
        if let Some(divisor) = rest.strip_prefix('/') {
            factor = factor.over(Fraction::parse(divisor)?)?;
        } else if !rest.is_empty() {
            factor = factor.times(Fraction::parse(rest.strip_prefix('*')?)?)?;
        }
        Some(Self { exponent, factor })
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, limits::D)
    }
}

impl Rule {
    /// `largest` is the limit that an error names for a plain number.
    pub(crate) fn parse(text: &str, largest: u64) -> Result<Self> {
        let number = text.trim().trim_end_matches(['k', 'K', 'm', 'M']);
        if !number.contains(|c: char| c == '√' || (c.is_alphabetic() && !matches!(c, 'e' | 'E')))
        {
            // A plan may list a k past its limit, in cells that it skips.
            return Ok(Self::fixed(
                count(text, limits::D).or_else(|_| count(text, largest))? as u32
            ));
        } else if let Some((start, end)) = dashed_range(text.trim()) {
            refuse!("{} is not a rule; for a range, write {start}..{end}", quoted(text));
        }
        let plain = text.to_lowercase().replace(char::is_whitespace, "").replace("**", "^");
        let plain = match plain.split_once('√') {
            Some((factor, rest)) => {
                let (factor, rest) =
                    (factor.trim_end_matches('*'), rest.strip_prefix('n').unwrap_or(rest));
                format!("{}*sqrt{rest}", if factor.is_empty() { "1" } else { factor })
            }
            None => plain,
        };
        match Self::parse_formula(&plain) {
            Some(rule) if rule.factor == Fraction::ZERO => {
                refuse!("{} is always zero; use a factor above 0", quoted(text))
            }
            Some(rule) if rule.is_fixed() || rule.exponent > Fraction::ONE => {
                refuse!("{} has an unusable exponent; use one above 0 and at most 1", quoted(text))
            }
            Some(rule) => Ok(rule),
            None => refuse!(
                "{} is not a rule; write a number, sqrt, sqrt/4, 2*sqrt, n^0.25 or n^(1/3)",
                quoted(text)
            ),
        }
    }
}

/// The frozen spelling: equal rules are written alike.
impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { exponent, factor } = *self;
        if self.is_fixed() {
            return write!(formatter, "{}", factor.numerator);
        } else if factor.numerator > 1 {
            write!(formatter, "{}*", factor.numerator)?;
        }
        match exponent {
            Fraction::HALF => formatter.write_str("sqrt")?,
            Fraction::ONE => formatter.write_str("n")?,
            _ if 1_000_000_000 % exponent.denominator == 0 => {
                write!(formatter, "n^{}", exponent.to_f64())?
            }
            _ => write!(formatter, "n^({}/{})", exponent.numerator, exponent.denominator)?,
        }
        if factor.denominator > 1 {
            write!(formatter, "/{}", factor.denominator)?;
        }
        Ok(())
    }
}

/// A rule for the number of containers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum DRule {
    /// 2k⌊√N / k⌋.
    Paper,
    /// Any other, before it is rounded to a multiple of 2k.
    Custom(Rule),
}

impl DRule {
    /// The `d` to hand to [`Setup::new`](crate::Setup::new).
    pub(crate) fn at(self, n: u64) -> Option<u64> {
        match self {
            Self::Paper => None,
            Self::Custom(rule) => Some(rule.at(n)),
        }
    }

    /// Whether d grows like √N, as the paper's proof needs.
    pub(crate) fn grows_like_sqrt(self) -> bool {
        !matches!(self, Self::Custom(rule) if rule.exponent != Fraction::HALF)
    }
}

impl FromStr for DRule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("paper") {
            Ok(Self::Paper)
        } else {
            text.parse().map(Self::Custom)
        }
    }
}

/// The frozen spelling.
impl fmt::Display for DRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paper => formatter.write_str("paper"),
            Self::Custom(rule) => rule.fmt(formatter),
        }
    }
}

/// A rule as people write it, such as `2√N` or `N^0.25`.
pub(crate) fn rule_in_symbols(rule: Rule) -> String {
    rule.to_string().replace('n', "N").replace("sqrt", "√N").replace('*', "")
}

/// A rule in its canonical spelling, as a formula for LaTeX.
pub(crate) fn rule_as_formula(text: &str) -> String {
    let formula = match text.split_once("n^") {
        Some((factor, rest)) => {
            let end =
                rest.find(')').map_or(rest.find('/').unwrap_or(rest.len()), |bracket| bracket + 1);
            format!("{factor}N^{{{}}}{}", rest[..end].trim_matches(['(', ')']), &rest[end..])
        }
        None => text.replace('n', "N").replace("sqrt", "\\sqrt{N}"),
    };
    formula.replace('*', "")
}

#[cfg(test)]
mod tests {
    #[test]
    fn rules_become_formulas() {
        let formulas = ["7", "2*sqrt/3", "n^0.25/2", "n^(1/3)", "n/4"].map(super::rule_as_formula);
        assert_eq!(formulas, ["7", "2\\sqrt{N}/3", "N^{0.25}/2", "N^{1/3}", "N/4"]);
    }
}
