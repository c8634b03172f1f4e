//! The values of a parameter: `effort=0.1,1,10`, `forecast=0.9..1.1:+0.05`, `effort=0.1..10:x10`.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::range::{check_count, reversed};
use crate::model::{ParamValue, Parameter};
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::pool::NAMES;
use crate::support::words::quoted;

#[derive(Clone)]
pub(crate) struct ParameterValues {
    pub(crate) name: &'static str,
    pub(crate) values: BTreeSet<ParamValue>,
}

/// Reads `NAME=VALUES`.
impl FromStr for ParameterValues {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((name, list)) = text.split_once('=') else {
            refuse!("{} gives no values; write NAME=VALUES, such as effort=0.1,1,10", quoted(text));
        };
        let mut values = BTreeSet::new();
        for item in list.split(',').map(str::trim) {
            values.extend(values_of(item).map_err(|error| error.at(name.trim()))?);
            check_count(values.len() as u64)?;
        }
        let name = name.trim().to_lowercase();
        Parameter::check_name(&name)?;
        Ok(Self { name: NAMES.keep(&name)?, values })
    }
}

/// One value, or a range with both its ends.
fn values_of(item: &str) -> Result<Vec<ParamValue>> {
    let Some((first, rest)) = item.split_once("..") else { return Ok(vec![item.parse()?]) };
    let Some((last, step)) = rest.split_once(':').filter(|_| !rest.starts_with('.')) else {
        refuse!(
            "{} is no range with a step; write it like 0.9..1.1:+0.05 or 0.1..10:x10",
            quoted(item)
        );
    };
    let (start, end) = (first.parse::<ParamValue>()?.get(), last.parse::<ParamValue>()?.get());
    let (is_sum, amount) =
        (step.trim().starts_with('+'), step.trim().strip_prefix(['+', 'x', 'X', '*', '×']));
    let Some(amount) = amount.and_then(Decimal::parse) else {
        refuse!("{} is not a step; write it like x10 or +0.05", quoted(step));
    };
    let places = Decimal::parse(first.trim()).map_or(0, Decimal::places).max(amount.places());
    let amount = amount.to_f64();
    if start > end {
        return reversed(item);
    } else if (is_sum && amount <= 0.0) || (!is_sum && (amount <= 1.0 || start <= 0.0)) {
        refuse!(
            "{} never reaches its end; add a step above 0, or multiply a start above 0 by a factor above 1",
            quoted(item)
        );
    }
    let mut values = vec![ParamValue::new(end)?];
    for index in 0u32.. {
        // Going through decimal digits gives 0.95, and not 0.9500000000000001.
        let digits = match is_sum {
            true => format!("{:.*}", places.min(30) as usize, start + f64::from(index) * amount),
            false => format!("{:.11e}", start * libm::pow(amount, index.into())),
        };
        match digits.parse::<f64>() {
            Ok(value) if value < end => values.push(ParamValue::new(value)?),
            _ => break,
        }
        check_count(index.into())?;
    }
    Ok(values)
}
