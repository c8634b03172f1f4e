//! A named number that an algorithm takes.

use super::params::{ParamValue, Params};
use crate::error::{Result, refuse};
use crate::words::quoted;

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
/// These name other things that an algorithm is told, or other axes of a sweep.
const RESERVED_NAMES: [&str; 11] = [
    "n",
    "k",
    "d",
    "seed",
    "strips",
    "strip_width",
    "max_height",
    "algo",
    "engine",
    "sizes",
    "program",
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

    pub(crate) fn check_name(name: &str) -> Result<()> {
        let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
        let well_formed =
            name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(allowed);
        if !well_formed || name.len() > LONGEST_NAME {
            refuse!(
                "{} cannot name a parameter; use up to {LONGEST_NAME} lower-case letters, digits and underscores, and start with a letter",
                quoted(name)
            );
        } else if RESERVED_NAMES.contains(&name) {
            refuse!(
                "`{name}` cannot name a parameter, since it has another meaning; choose another name"
            );
        }
        Ok(())
    }

    /// Checks the parameters of one algorithm.
    pub(crate) fn check_declared(declared: &[Self]) -> Result<()> {
        for (index, parameter) in declared.iter().enumerate() {
            Self::check_name(parameter.name)?;
            parameter.set(parameter.default, Params::DEFAULTS)?;
            if declared[..index].iter().any(|earlier| earlier.name == parameter.name) {
                refuse!("the parameter `{}` is declared twice; rename one", parameter.name);
            }
        }
        Ok(())
    }
}
