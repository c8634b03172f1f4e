//! Rules that give k or d for any N: `31`, `sqrt`, `sqrt/4`, `2*sqrt`, `n^0.25`, `sqrt*ln`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use num_integer::Roots;

use super::fraction::Fraction;
use super::number::{count, dashed_range};
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::quoted;

/// A rule that gives k or d for any N: a factor times a power of N, rounded down, at least 1.
/// It may also be multiplied or divided by ln N.
///
/// It can be parsed from text such as `31`, `sqrt/4`, `n^0.25` or `sqrt*ln`. Rules sort by how fast
/// they grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    exponent: Fraction,
    /// The power of ln N: −1, 0 or 1.
    log_power: i8,
    pub(super) factor: Fraction,
}

impl Rule {
    /// √N.
    pub const SQRT: Self = Self { exponent: Fraction::HALF, log_power: 0, factor: Fraction::ONE };

    /// The same number for every N.
    pub const fn fixed(value: u32) -> Self {
        let factor = Fraction { numerator: value, denominator: 1 };
        Self { exponent: Fraction::ZERO, log_power: 0, factor }
    }

    /// The rule's value for `n` rectangles.
    pub fn at(self, n: u64) -> u64 {
        let (numerator, denominator) =
            (u128::from(self.factor.numerator), u128::from(self.factor.denominator));
        let root = n.nth_root(self.exponent.denominator);
        let is_plain_power = self.log_power == 0;
        let value = if is_plain_power && self.exponent == Fraction::HALF {
            (numerator * numerator * u128::from(n)).isqrt() / denominator
        } else if is_plain_power && root.checked_pow(self.exponent.denominator) == Some(n) {
            numerator * u128::from(root.pow(self.exponent.numerator)) / denominator
        } else {
            // Irrational, so never on a whole number. libm gives the same bits on every platform.
            self.unrounded(n) as u128
        };
        value.clamp(1, u64::MAX.into()) as u64
    }

    pub(super) fn unrounded(self, n: u64) -> f64 {
        let power = self.factor.to_f64() * libm::pow(n as f64, self.exponent.to_f64());
        // Nothing can be divided by ln 1, so the logarithm counts as at least 1.
        let logarithm = libm::log(n as f64).max(1.0);
        match self.log_power {
            0 => power,
            1.. => power * logarithm,
            _ => power / logarithm,
        }
    }

    /// Whether the rule is a plain number.
    pub(super) fn is_fixed(self) -> bool {
        self.exponent == Fraction::ZERO && self.log_power == 0
    }

    /// How fast it grows compared with √N, whatever its factor.
    pub(crate) fn growth_against_sqrt(self) -> Ordering {
        (self.exponent, self.log_power).cmp(&(Fraction::HALF, 0))
    }

    pub(crate) fn outgrows_sqrt(self) -> bool {
        self.growth_against_sqrt() == Ordering::Greater
    }

    /// The exponents of N and of ln N.
    pub(crate) fn exponents(self) -> (f64, f64) {
        (self.exponent.to_f64(), self.log_power.into())
    }

    /// Reads a formula that may have one `*ln` or `/ln`. The text is in lower case, without spaces.
    fn parse_with_logarithm(text: &str) -> Option<Self> {
        let text = text.replace("ln(n)", "ln").replace("lnn", "ln");
        let Some((before, after)) = text.split_once("ln") else {
            return Self::parse_formula(&text);
        };
        let rest = format!("{}{after}", before.strip_suffix(['*', '/']).unwrap_or(before));
        if !after.is_empty() && !after.starts_with(['*', '/']) {
            None
        } else if rest.contains(['n', 's']) {
            let log_power = if before.ends_with('/') { -1 } else { 1 };
            Some(Self {
                log_power,
                ..Self::parse_formula(rest.strip_prefix('*').unwrap_or(&rest))?
            })
        } else {
            // Without a power of N, the logarithm stands where that would.
            let Self { factor, .. } = Self::parse_formula(&format!("{before}n{after}"))?;
            Some(Self { exponent: Fraction::ZERO, log_power: 1, factor })
        }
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
        Some(Self { exponent, log_power: 0, factor })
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
        let is_of_a_formula = |c: char| c == '√' || (c.is_alphabetic() && !matches!(c, 'e' | 'E'));
        if !number.contains(is_of_a_formula) && !number.ends_with('*') {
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
        match Self::parse_with_logarithm(&plain) {
            Some(rule) if rule.factor == Fraction::ZERO => {
                refuse!("{} is always zero; use a factor above 0", quoted(text))
            }
            Some(rule)
                if (rule.exponent, rule.log_power) <= (Fraction::ZERO, 0)
                    || rule.exponent > Fraction::ONE =>
            {
                refuse!("{} has an unusable exponent; use one above 0 and at most 1", quoted(text))
            }
            Some(rule) => Ok(rule),
            None => refuse!(
                "{} is not a rule; write a number, sqrt, sqrt/4, 2*sqrt, sqrt*ln, n^0.25 or n^(1/3)",
                quoted(text)
            ),
        }
    }
}

/// The frozen spelling: equal rules are written alike.
impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { exponent, log_power, factor } = *self;
        if self.is_fixed() {
            return write!(formatter, "{}", factor.numerator);
        } else if factor.numerator > 1 {
            write!(formatter, "{}*", factor.numerator)?;
        }
        match exponent {
            Fraction::ZERO => {}
            Fraction::HALF => formatter.write_str("sqrt")?,
            Fraction::ONE => formatter.write_str("n")?,
            _ if 1_000_000_000 % exponent.denominator == 0 => {
                write!(formatter, "n^{}", exponent.to_f64())?
            }
            _ => write!(formatter, "n^({}/{})", exponent.numerator, exponent.denominator)?,
        }
        formatter.write_str(match log_power {
            0 => "",
            _ if exponent == Fraction::ZERO => "ln",
            1.. => "*ln",
            _ => "/ln",
        })?;
        if factor.denominator > 1 {
            write!(formatter, "/{}", factor.denominator)?;
        }
        Ok(())
    }
}

/// A rule as people write it, such as `2√N`, `N^0.25` or `√N ln N`.
pub(crate) fn rule_in_symbols(rule: Rule) -> String {
    let powers = |text: &str| text.replace('n', "N").replace("sqrt", "√N").replace('*', "");
    rule.to_string().replace("*ln", " ln").split("ln").map(powers).join("ln N")
}

/// A rule as a formula for LaTeX.
pub(crate) fn rule_as_formula(rule: Rule) -> String {
    let powers = |text: &str| match text.split_once("n^") {
        Some((factor, rest)) => {
            let end = rest.find(')').map(|bracket| bracket + 1);
            let end = end.or(rest.find(['/', '*'])).unwrap_or(rest.len());
            format!("{factor}N^{{{}}}{}", rest[..end].trim_matches(['(', ')']), &rest[end..])
        }
        None => text.replace('n', "N").replace("sqrt", "\\sqrt{N}"),
    };
    rule.to_string().split("ln").map(powers).join("\\ln N").replace('*', "")
}

#[cfg(test)]
mod tests {
    use super::{Rule, rule_as_formula, rule_in_symbols};

    #[test]
    fn a_rule_has_one_stored_spelling_and_two_for_readers() {
        for (typed, stored, symbols, formula) in [
            ("7", "7", "7", "7"),
            ("2*sqrt/3", "2*sqrt/3", "2√N/3", r"2\sqrt{N}/3"),
            ("n^0.25/2", "n^0.25/2", "N^0.25/2", "N^{0.25}/2"),
            ("n^(1/3)", "n^(1/3)", "N^(1/3)", "N^{1/3}"),
            ("n/4", "n/4", "N/4", "N/4"),
            ("√N ln N", "sqrt*ln", "√N ln N", r"\sqrt{N}\ln N"),
            ("ln(n)*sqrt/4", "sqrt*ln/4", "√N ln N/4", r"\sqrt{N}\ln N/4"),
            ("3*n^0.6/ln", "3*n^0.6/ln", "3N^0.6/ln N", r"3N^{0.6}/\ln N"),
            ("n^0.25*ln", "n^0.25*ln", "N^0.25 ln N", r"N^{0.25}\ln N"),
            ("ln*2", "2*ln", "2 ln N", r"2\ln N"),
        ] {
            let rule: Rule = typed.parse().unwrap();
            assert_eq!(stored.parse::<Rule>().unwrap(), rule);
            let spellings = [rule.to_string(), rule_in_symbols(rule), rule_as_formula(rule)];
            assert_eq!(spellings, [stored, symbols, formula]);
        }
    }

    #[test]
    fn a_logarithm_is_a_factor_once_and_is_never_below_one() {
        let at = |text: &str, n| text.parse::<Rule>().unwrap().at(n);
        // √N is 1,000 and ln N is 13.8155.
        assert_eq!(["sqrt*ln", "sqrt/ln", "ln"].map(|it| at(it, 1_000_000)), [13_815, 72, 13]);
        assert_eq!(["sqrt*ln", "sqrt/ln", "ln"].map(|it| at(it, 1)), [1; 3]);
        for wrong in ["1/ln", "ln^2", "sqrt*ln*ln", "n^0.5*ln2", "n^0/ln", "0*ln", "/ln"] {
            assert!(wrong.parse::<Rule>().is_err(), "{wrong}");
        }
    }
}
