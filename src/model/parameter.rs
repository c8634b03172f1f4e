//! The named numbers that an algorithm takes, and the values that a run gives them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::pool::{NAMES, Pool};
use crate::support::words::quoted;

/// A named number that an algorithm takes. A sweep can vary it, and each row records it.
///
/// ```
/// use msp_sim::{Parameter, Problem, Scale};
///
/// const SLACK: Parameter = Parameter::new("slack", 0.1, 0.0, 1.0, "The share left empty");
///
/// let problem = Problem::new(100, 1, Scale::new(10, 10)?)?;
/// assert_eq!(problem.parameter(SLACK), 0.1);
/// assert_eq!(problem.with_parameter(SLACK, 0.5)?.parameter(SLACK), 0.5);
/// # Ok::<(), msp_sim::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) default: f64,
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) help: &'static str,
}

const LONGEST_NAME: usize = 40;
/// The other things that a program is told with its parameters.
const NAMES_IN_A_PROBLEM: [&str; 6] = ["n", "k", "seed", "strips", "strip_width", "max_height"];
/// The keys of a filter, which would hide a parameter of the same name.
const NAMES_IN_A_FILTER: [&str; 12] = [
    "algo", "engine", "k", "d", "sizes", "params", "strips", "program", "order", "n", "widths",
    "heights",
];

impl Parameter {
    /// The name is a lower-case letter, then letters, digits and underscores. Rows leave a default
    /// out, so the default must not change once results are stored.
    pub const fn new(
        name: &'static str,
        default: f64,
        least: f64,
        most: f64,
        help: &'static str,
    ) -> Self {
        Self { name, default, least, most, help }
    }

    /// Puts a value in place of any other in `params`.
    pub(crate) fn set(self, value: f64, params: Params) -> Result<Params> {
        let Self { name, least, most, .. } = self;
        let value = ParamValue::new(value).map_err(|error| error.at(name))?;
        if !(least..=most).contains(&value.get()) {
            refuse!("{name} = {value} is out of range; give a value from {least} to {most}");
        }
        params.with(name, (value.get() != self.default).then_some(value))
    }

    /// Checks only its form, since stored rows may have a name that can no longer be declared.
    pub(crate) fn check_name(name: &str) -> Result<()> {
        let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
        let well_formed =
            name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(allowed);
        if !well_formed || name.len() > LONGEST_NAME {
            refuse!(
                "{} cannot name a parameter; use up to {LONGEST_NAME} lower-case letters, digits and underscores, and start with a letter",
                quoted(name)
            );
        }
        Ok(())
    }

    /// Checks the parameters of one algorithm.
    pub(crate) fn check_declared(declared: &[Self]) -> Result<()> {
        for (index, parameter) in declared.iter().enumerate() {
            let name = parameter.name;
            Self::check_name(name)?;
            if NAMES_IN_A_PROBLEM.contains(&name) || NAMES_IN_A_FILTER.contains(&name) {
                refuse!(
                    "`{name}` cannot name a parameter, since it has another meaning; choose another name"
                );
            }
            parameter.set(parameter.default, Params::DEFAULTS)?;
            if declared[..index].iter().any(|earlier| earlier.name == name) {
                refuse!("the parameter `{name}` is declared twice; rename one");
            }
        }
        Ok(())
    }
}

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
        values.sort();
        static LISTS: Pool<[(&str, ParamValue)]> = Pool::new();
        LISTS.keep(&values).map(Self)
    }

    /// The frozen spelling, unless every value is its default.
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

/// The frozen spelling.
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
