//! How the value of each setting is read from a config, and written to a run TOML.
//!
//! A config's value is read as the flag's text would be, by `FromStr`. What is written is frozen.

use std::collections::BTreeSet;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::StripWidths;
use crate::plan::grammar::{
    AlgorithmList, DRuleList, NList, ParameterValues, RuleList, whole_number,
};
use crate::plan::shard::Shard;
use crate::plan::trial_count::{Precision, TrialList};
use crate::support::error::{Error, Result};
use crate::workload::{Engine, Order};

/// A whole number within bounds, in any spelling such as `1e3`.
#[derive(Clone, Copy)]
pub(crate) struct Whole<const LEAST: u64, const MOST: u64>(pub(crate) u64);

impl<const LEAST: u64, const MOST: u64> Whole<LEAST, MOST> {
    pub(crate) fn get(self) -> u64 {
        self.0
    }
}

impl<const LEAST: u64, const MOST: u64> FromStr for Whole<LEAST, MOST> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        whole_number(text, LEAST, MOST).map(Self)
    }
}

impl<'de, const LEAST: u64, const MOST: u64> Deserialize<'de> for Whole<LEAST, MOST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        from_text(deserializer)
    }
}

impl<const LEAST: u64, const MOST: u64> Serialize for Whole<LEAST, MOST> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        // TOML's integers stop at 2^63.
        match i64::try_from(self.0) {
            Ok(number) => serializer.serialize_i64(number),
            Err(_) => serializer.collect_str(&self.0),
        }
    }
}

#[derive(Clone)]
pub(crate) struct OrderList(pub(crate) BTreeSet<Order>);

impl FromStr for OrderList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self(Order::ALL.iter().copied().collect()));
        }
        text.split(',').map(str::parse).collect::<Result<_>>().map(Self)
    }
}

fn from_text<'de, T: FromStr<Err = Error>, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<T, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

/// Lets a type be that of a setting. `$written` gives the value that stands in a run TOML.
macro_rules! setting {
    ($type:ty, |$value:ident| $written:expr) => {
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
                from_text(source)
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, sink: S) -> std::result::Result<S::Ok, S::Error> {
                let $value = self;
                $written.serialize(sink)
            }
        }
    };
}

setting!(NList, |list| list.values(1).unwrap_or_default());
setting!(RuleList, |list| list.items().collect_vec());
setting!(StripWidths, |widths| widths.as_typed());
setting!(DRuleList, |list| list.items());
setting!(AlgorithmList, |list| list.named.iter().map(|algo| algo.name()).collect_vec());
setting!(ParameterValues, |list| list.values.iter().map(|value| value.get()).collect_vec());
setting!(Engine, |engine| engine.name());
setting!(OrderList, |list| list.0.iter().join(","));
setting!(Precision, |precision| precision.to_string());
setting!(Shard, |shard| shard.to_string());
setting!(TrialList, |list| match list.0[..] {
    [count] => serde_json::json!(count),
    _ => serde_json::json!(list.0),
});

pub(super) fn as_table<S: Serializer>(
    parameters: &[ParameterValues],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(parameters.iter().map(|list| (list.name, list)))
}

/// A run TOML has under `sample` only the path of a sample that has no name, and so is alone.
pub(super) fn as_one_text<S: Serializer>(
    samples: &[String],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    samples[0].serialize(serializer)
}
