//! Chooses cells by their values. `--series`, `--baseline` and `--curves` share this grammar:
//! a list of algorithms, or `KEY=LIST`, as in `a,storeys`, `d=2*sqrt` or `forecast=0.9,1`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::axis::{Axis, Defaults, SeriesKey};
use super::cell::Cell;
use super::grammar::count;
use crate::algorithms::Version;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::{first_few, quoted};
use crate::workload::{Law, Sizes, is_called};

/// Conditions that must all hold. The default has none.
#[derive(Clone, Default)]
pub(crate) struct Filter {
    conditions: Vec<Condition>,
    /// For algorithms that this program lacks.
    pub(crate) defaults: Defaults,
}

#[derive(Clone)]
struct Condition {
    key: Key,
    /// Each is spelt as [`Filter::value`] spells a cell's.
    values: Vec<String>,
}

#[derive(Clone, PartialEq)]
enum Key {
    Axis(Axis),
    N,
    Widths,
    Heights,
    /// Any other name is taken for a parameter, until the rows show that it is none.
    Parameter(String),
}

impl Key {
    fn fixed() -> impl Iterator<Item = Self> {
        Axis::ALL.iter().copied().map(Self::Axis).chain([Self::N, Self::Widths, Self::Heights])
    }

    fn name(&self) -> &str {
        match self {
            Self::Axis(axis) => axis.key(),
            Self::N => "n",
            Self::Widths => "widths",
            Self::Heights => "heights",
            Self::Parameter(name) => name,
        }
    }

    /// The stored spelling of a value, so that `2√N` finds `2*sqrt`. One that cannot be read stays
    /// as it is: it may be a name or the start of a hash, and otherwise the rows will show that it is wrong.
    fn spelling(&self, typed: &str) -> String {
        let stored = match self {
            Self::Axis(axis) => {
                let mut series = SeriesKey::PLAIN;
                (axis.parse)(&mut series, typed).ok().and_then(|()| (axis.stored)(&series))
            }
            Self::N => count(typed, limits::N).ok().map(|n| n.to_string()),
            Self::Widths | Self::Heights => Law::from_stored(typed).ok().map(|law| law.to_string()),
            Self::Parameter(_) => typed.parse::<f64>().ok().map(|value| value.to_string()),
        };
        stored.unwrap_or(typed.to_owned())
    }
}

impl Condition {
    fn parse(text: &str) -> Self {
        let text = text.to_lowercase();
        let (name, list) = text.split_once('=').unwrap_or(("algo", &text));
        let key = Key::fixed().find(|key| key.name() == name.trim());
        let key = key.unwrap_or(Key::Parameter(name.trim().into()));
        Self { values: list.split(',').map(|typed| key.spelling(typed.trim())).collect(), key }
    }

    fn allows(&self, value: &str) -> bool {
        self.values.iter().any(|wanted| stands_for(wanted, value))
    }
}

fn stands_for(wanted: &str, value: &str) -> bool {
    let is_version = value.starts_with('v') && value.parse::<Version>().is_ok();
    let names_each_side = || {
        let mut sides = wanted.split('/').zip_longest(value.split('/')).map(|pair| pair.both());
        sides
            .all(|it| it.is_some_and(|(wanted, value)| wanted == value || is_called(value, wanted)))
    };
    value == wanted || (is_version && Version::is_called(value, wanted)) || names_each_side()
}

impl Filter {
    pub(crate) fn new(conditions: &[impl AsRef<str>], defaults: Defaults) -> Self {
        let conditions = conditions.iter().map(|text| Condition::parse(text.as_ref())).collect();
        Self { conditions, defaults }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Whether a cell has no other value than those asked for. So `d=8` keeps an algorithm without a d.
    pub(crate) fn keeps(&self, cell: &Cell) -> bool {
        self.conditions.iter().all(|it| self.passes(cell, it))
    }

    /// Whether a cell has every value that is asked for.
    pub(crate) fn names(&self, cell: &Cell) -> bool {
        self.conditions.iter().all(|it| self.has(cell, it))
    }

    fn passes(&self, cell: &Cell, condition: &Condition) -> bool {
        self.value(cell, &condition.key).is_none_or(|value| condition.allows(&value))
    }

    fn has(&self, cell: &Cell, condition: &Condition) -> bool {
        self.value(cell, &condition.key).is_some_and(|value| condition.allows(&value))
    }

    fn value(&self, Cell { series, n, .. }: &Cell, key: &Key) -> Option<String> {
        match (key, series.sizes) {
            (Key::Axis(axis), _) => (axis.stored)(series),
            (Key::N, _) => Some(n.to_string()),
            (Key::Widths, Sizes::Laws { widths, .. }) => Some(widths.to_string()),
            (Key::Heights, Sizes::Laws { heights, .. }) => Some(heights.to_string()),
            (Key::Widths | Key::Heights, sample) => Some(sample.to_string()),
            (Key::Parameter(name), _) => Some(series.parameter(name, &self.defaults)?.to_string()),
        }
    }

    /// The axis of each condition.
    pub(crate) fn axes(&self) -> impl Iterator<Item = Axis> {
        self.conditions.iter().filter_map(|condition| match condition.key {
            Key::Axis(axis) => Some(axis),
            Key::N => None,
            Key::Widths | Key::Heights => Some(Axis::SIZES),
            Key::Parameter(_) => Some(Axis::PARAMS),
        })
    }

    /// Whether it says nothing of algorithms, nor of their own settings.
    pub(crate) fn is_about_problems_alone(&self) -> bool {
        !self.is_empty() && self.axes().all(|it| it.is_of_problem())
    }

    /// Refuses a key or a value that none of the cells has, once the earlier conditions are met.
    pub(crate) fn check_keeps<'a>(&self, cells: impl Iterator<Item = &'a Cell>) -> Result<()> {
        self.check(cells.collect(), Self::passes)
    }

    /// Refuses conditions that do not name one of the cells' series.
    pub(crate) fn check_names<'a>(&self, cells: impl Iterator<Item = &'a Cell>) -> Result<()> {
        for Condition { key, values } in &self.conditions {
            if *key == Key::N {
                refuse!("a ratio is always to the same N; name an algorithm or another key");
            } else if values.len() > 1 {
                refuse!("{} is a list; give one {}", quoted(&values.join(",")), key.name());
            }
        }
        self.check(cells.collect(), Self::has)
    }

    fn check(
        &self,
        mut cells: Vec<&Cell>,
        meets: fn(&Self, &Cell, &Condition) -> bool,
    ) -> Result<()> {
        for (place, condition @ Condition { key, values }) in self.conditions.iter().enumerate() {
            let present = cells.iter().filter_map(|cell| self.value(cell, key)).unique();
            let (present, name) = (Vec::from_iter(present), key.name());
            let such = if place > 0 { "such " } else { "" };
            if present.is_empty() && matches!(key, Key::Parameter(_)) {
                refuse!("{} is no key; {}", quoted(name), advice_on_keys(name, &cells));
            } else if present.is_empty() {
                refuse!("no {such}series has any {name}; drop it");
            }
            let is_present = |wanted: &&String| present.iter().any(|it| stands_for(wanted, it));
            if let Some(absent) = values.iter().find(|wanted| !is_present(wanted)) {
                let choices = match key {
                    Key::Axis(axis) if *axis == Axis::ALGO => present.join(", "),
                    _ => first_few(present.iter().cloned(), present.len() as u64),
                };
                refuse!("no {such}series has {name} {}; choose from {choices}", quoted(absent));
            }
            cells.retain(|cell| meets(self, cell, condition));
        }
        Ok(())
    }
}

fn advice_on_keys(typed: &str, cells: &[&Cell]) -> String {
    if typed.contains([',', ' ']) {
        return "give each condition apart, such as one for the algorithm and one for its d".into();
    }
    let parameters = cells.iter().flat_map(|cell| cell.series.params.iter().map(|(name, _)| name));
    let fixed = Key::fixed().map(|key| key.name().to_owned());
    let keys = fixed.chain(BTreeSet::from_iter(parameters).into_iter().map(String::from));
    format!("choose from {}", Vec::from_iter(keys).join(", "))
}

#[cfg(test)]
mod tests {
    use super::Key;
    use crate::model::Parameter;

    #[test]
    fn no_parameter_can_have_the_name_of_another_key() {
        let declare = |name: &str| {
            Parameter::check_declared(&[Parameter::new(name.to_owned().leak(), 0.0, 0.0, 1.0, "")])
        };
        assert!(declare("gap").is_ok());
        for key in Key::fixed() {
            assert!(declare(key.name()).is_err(), "{}", key.name());
        }
    }
}
