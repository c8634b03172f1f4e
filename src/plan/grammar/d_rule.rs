//! Rules for the number of containers: `paper`, a multiple of k such as `2*k`, or any rule in N.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::number::count;
use super::range::RuleList;
use super::rule::{Rule, rule_as_formula, rule_in_symbols};
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::quoted;

/// A rule for the number of containers. Its value is then rounded to a multiple of 2k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum DRule {
    /// 2k⌊√N / k⌋.
    Paper,
    OfN(Rule),
    TimesK(u32),
}

impl DRule {
    /// The `d` to hand to [`Setup::new`](crate::Setup::new).
    pub(crate) fn at(self, n: u64, k: u64) -> Option<u64> {
        match self {
            Self::Paper => None,
            Self::OfN(rule) => Some(rule.at(n)),
            Self::TimesK(factor) => Some(k.saturating_mul(factor.into())),
        }
    }

    /// Whether d grows like √N, as the paper's proof needs.
    pub(crate) fn grows_like_sqrt(self, k_rule: Rule) -> bool {
        match self {
            Self::Paper => true,
            Self::OfN(rule) => rule.growth_against_sqrt() == Ordering::Equal,
            Self::TimesK(_) => k_rule.growth_against_sqrt() == Ordering::Equal,
        }
    }

    /// As people write it, and as a formula for LaTeX. The paper's rule is named in words instead.
    pub(crate) fn formulas(self) -> Option<[String; 2]> {
        match self {
            Self::Paper => None,
            Self::OfN(rule) => Some([rule_in_symbols(rule), rule_as_formula(rule)]),
            Self::TimesK(_) => Some([(); 2].map(|()| self.to_string().replace('*', ""))),
        }
    }
}

/// The factor of `2*k`, `k*2` or `k`, as it was typed.
fn factor_of_k(text: &str) -> Option<&str> {
    let is_k = |text: &str| text.trim().eq_ignore_ascii_case("k");
    match text.split_once('*') {
        Some((factor, k)) | Some((k, factor)) if is_k(k) => Some(factor),
        _ => is_k(text).then_some("1"),
    }
}

fn is_paper(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("paper")
}

impl FromStr for DRule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        refuse_bare_k(text)?;
        match factor_of_k(text) {
            Some(factor) => match count(factor, limits::D) {
                Ok(factor) => Ok(Self::TimesK(factor as u32)),
                Err(error) => Err(error.at(format!("the factor of k in {}", quoted(text.trim())))),
            },
            None if is_paper(text) => Ok(Self::Paper),
            None => text.parse().map(Self::OfN),
        }
    }
}

/// The frozen spelling.
impl fmt::Display for DRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paper => formatter.write_str("paper"),
            Self::OfN(rule) => rule.fmt(formatter),
            Self::TimesK(1) => formatter.write_str("k"),
            Self::TimesK(factor) => write!(formatter, "{factor}*k"),
        }
    }
}

/// A list of rules for d, and of ranges of them.
#[derive(Clone)]
pub(crate) struct DRuleList {
    has_paper: bool,
    of_n: RuleList,
    times_k: BTreeSet<u32>,
}

impl DRuleList {
    pub(crate) fn only_paper() -> Self {
        Self { has_paper: true, of_n: RuleList::of([]), times_k: BTreeSet::new() }
    }

    pub(crate) fn check(&self, largest_n: u64) -> Result<()> {
        self.of_n.check(largest_n)
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self {
            has_paper: self.has_paper || other.has_paper,
            of_n: self.of_n.union(&other.of_n),
            times_k: &self.times_k | &other.times_k,
        }
    }

    /// Frozen: the items as a run TOML lists them.
    pub(crate) fn items(&self) -> Vec<String> {
        let of_n = self.has_paper.then_some("paper").into_iter().chain(self.of_n.items());
        let times_k = self.times_k.iter().map(|&factor| DRule::TimesK(factor).to_string());
        of_n.map(String::from).chain(times_k).collect()
    }

    pub(crate) fn rules(&self, n: u64) -> Result<Vec<DRule>> {
        let of_n = self.of_n.rules(n)?.into_iter().map(DRule::OfN);
        let times_k = self.times_k.iter().copied().map(DRule::TimesK);
        Ok(self.has_paper.then_some(DRule::Paper).into_iter().chain(of_n).chain(times_k).collect())
    }
}

impl FromStr for DRuleList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        refuse_bare_k(text)?;
        let (mut of_n, mut times_k) = (Vec::new(), BTreeSet::new());
        for item in text.split(',').filter(|item| !is_paper(item)) {
            let (ends, step) = item.split_at(item.find(':').unwrap_or(item.len()));
            if ends.split("..").all(|end| factor_of_k(end).is_none()) {
                of_n.push(item);
                continue;
            }
            // `2*k..16*k` has the factors that `2..16` lists.
            let factor = |end: &str| match end.parse()? {
                DRule::TimesK(factor) => Ok(factor),
                _ => refuse!(
                    "{} has a multiple of k at one end only; write it like 2*k..16*k",
                    quoted(item.trim())
                ),
            };
            let ends: Vec<u32> = ends.split("..").map(factor).collect::<Result<_>>()?;
            let range = format!("{}{step}", ends.iter().join(".."));
            let factors = RuleList::parse([range.as_str()].into_iter(), limits::D)?;
            factors.check(1)?;
            times_k.extend(factors.rules(1)?.iter().map(|factor| factor.at(1) as u32));
        }
        let of_n = RuleList::parse(of_n.into_iter(), limits::D)?;
        Ok(Self { has_paper: text.split(',').any(is_paper), of_n, times_k })
    }
}

/// The first number in a text that ends in a bare k, with the place of that k. For `1..16k:x4`, that
/// is `16` and 5.
fn bare_k(text: &str) -> Option<(&str, usize)> {
    for (place, _) in text.match_indices(['k', 'K']) {
        let after_dots = text[..place].trim_end().rsplit("..").next()?;
        let number =
            after_dots.rsplit(|c| !matches!(c, '0'..='9' | '.' | '_' | 'e' | 'E')).next()?;
        if number.contains(|c: char| c.is_ascii_digit()) {
            return Some((number, place));
        }
    }
    None
}

/// Elsewhere `2k` is two thousand, but the paper writes it for twice k.
fn refuse_bare_k(text: &str) -> Result<()> {
    let Some((number, _)) = bare_k(text) else { return Ok(()) };
    let (factor, thousands) = (count(number, limits::D), count(&format!("{number}k"), limits::D));
    let fix = match (factor, thousands) {
        (Ok(factor), Ok(thousands)) => format!("write '{factor}*k' or {thousands}"),
        (Err(_), Ok(thousands)) => format!("write {thousands}, or a whole multiple such as '2*k'"),
        (_, Err(_)) => "write it like '2*k' or 2000".into(),
    };
    refuse!("`{number}k` could be a multiple of the number of strips, or mean thousands; {fix}")
}

/// A run TOML of release 0.1 may have a d such as `2k`, which ran as two thousand. This gives `2e3`,
/// or `None` if there is no such number.
pub(crate) fn with_thousands_in_full(text: &str) -> Option<String> {
    bare_k(text)?;
    let mut text = text.to_owned();
    while let Some((_, place)) = bare_k(&text) {
        text.replace_range(place..=place, "e3");
    }
    Some(text)
}
