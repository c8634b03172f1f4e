//! The values that a run gives to an algorithm's parameters.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::parameter::Parameter;
use crate::error::{Error, Result, refuse};
use crate::input::Decimal;
use crate::pool::{NAMES, Pool};
use crate::words::quoted;

/// The values that differ from their defaults, sorted by name. The `params` column spells them as
/// `NAME=VALUE` words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Params(&'static [(&'static str, ParamValue)]);

impl Params {
    pub(crate) const DEFAULTS: Self = Self(&[]);

    pub(crate) fn get(self, wanted: &str) -> Option<f64> {
        self.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = (&'static str, f64)> {
        self.0.iter().map(|&(name, value)| (name, value.get()))
    }

    /// `None` stands for the default.
    pub(crate) fn with(self, name: &'static str, value: Option<ParamValue>) -> Result<Self> {
        let mut values = self.0.to_vec();
        values.retain(|(other, _)| *other != name);
        values.extend(value.map(|value| (name, value)));
        values.sort_unstable();
        static LISTS: Pool<[(&str, ParamValue)]> = Pool::new();
        LISTS.keep(&values).map(Self)
    }

    /// The spelling, unless every value is its default.
    pub(crate) fn text(self) -> Option<String> {
        let words: Vec<_> = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        (!words.is_empty()).then(|| words.join(" "))
    }
}

impl FromStr for Params {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut params = Self::DEFAULTS;
        for word in text.to_lowercase().split_whitespace() {
            let Some((name, value)) = word.split_once('=') else {
                refuse!("{} sets no parameter; write NAME=VALUE, such as effort=0.5", quoted(word));
            };
            Parameter::check_name(name)?;
            if params.get(name).is_some() {
                refuse!("`{name}` is given twice; remove one");
            }
            // Replacing every point in a file by a decimal comma reaches these words too.
            params = params.with(NAMES.keep(name)?, Some(value.replace(',', ".").parse()?))?;
        }
        Ok(params)
    }
}

/// A number that is short when written in full, and that can be part of a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParamValue(f64);

impl ParamValue {
    pub(crate) const LARGEST: f64 = 1e15;

    pub(crate) fn new(value: f64) -> Result<Self> {
        if value != 0.0 && !(1e-15..=Self::LARGEST).contains(&value.abs()) {
            refuse!("{value:e} is no usable value; give 0, or a number of size 1e-15 to 1e15");
        }
        // Adding zero turns −0 into 0.
        Ok(Self(value + 0.0))
    }

    pub(crate) fn get(self) -> f64 {
        self.0
    }
}

impl FromStr for ParamValue {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match Decimal::parse(text.trim()) {
            Some(number) => Self::new(number.to_f64()),
            None => refuse!(
                "{} is not a number; write one such as 2, 0.25 or 1e-3",
                quoted(text.trim())
            ),
        }
    }
}

impl fmt::Display for ParamValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Ord for ParamValue {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for ParamValue {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ParamValue {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ParamValue {}
