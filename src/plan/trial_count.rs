//! How many trials a plan is asked for: a fixed number, or those that reach a precision.

use std::fmt;
use std::str::FromStr;

use crate::support::error::{Error, Result, refuse};
use crate::support::words::quoted;

/// How many trials each N gets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TrialCount {
    Fixed(u64),
    /// As many as a pilot finds necessary.
    Precise {
        precision: Precision,
        cap: Option<u64>,
    },
}

/// The largest half-width of a 95% interval, as a percentage of its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    percent: f64,
}

impl Precision {
    pub(crate) fn share(self) -> f64 {
        self.percent / 100.0
    }
}

impl FromStr for Precision {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shown = quoted(text.trim());
        let Some(number) = text.trim().trim_start_matches('±').strip_suffix('%') else {
            refuse!(
                "{shown} has no percent sign, so it could be read in two ways; write it like 0.5%"
            );
        };
        match number.trim().parse() {
            Ok(percent) if (0.001..=50.0).contains(&percent) => Ok(Self { percent }),
            _ => {
                refuse!("{shown} is no usable precision; give one from 0.001% to 50%, such as 0.5%")
            }
        }
    }
}

/// The frozen spelling.
impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}%", self.percent)
    }
}
