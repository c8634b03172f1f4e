//! How a sentence names contestants and problems: with every setting that is not the usual one.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::contest::contestant;
use crate::algorithms::Algorithm;
use crate::plan::grammar::{DRule, rule_in_symbols};
use crate::plan::{Axis, SeriesKey};
use crate::report::series::SeriesSummary;
use crate::report::used_d::UsedD;
use crate::statistics::Measure;
use crate::support::text::{Text, text};
use crate::support::words::grouped;

/// This many neighbouring values of k, or more, are given as a range.
const LEAST_IN_A_RANGE: usize = 4;

pub(super) struct Names<'a> {
    pub(super) series: &'a [SeriesSummary],
    pub(super) measure: Measure,
    used_d: &'a UsedD,
    /// Each axis of the problem, with one series for each of its values, in order.
    values: Vec<(Axis, Vec<SeriesKey>)>,
    with_several_d: BTreeSet<Algorithm>,
    with_several_versions: BTreeSet<Algorithm>,
}

/// One series for each value on an axis, in order.
fn values_on(axis: Axis, series: impl Iterator<Item = SeriesKey>) -> Vec<SeriesKey> {
    series.map(|it| axis.copied(&it, SeriesKey::PLAIN)).sorted().dedup().collect()
}

impl<'a> Names<'a> {
    pub(super) fn new(series: &'a [SeriesSummary], measure: Measure, used_d: &'a UsedD) -> Self {
        let keys = || series.iter().map(|series| series.key);
        let with_several = |axis: Axis| {
            let forms = BTreeSet::from_iter(keys().map(|it| (it.algo, (axis.stored)(&it))));
            BTreeSet::from_iter(forms.into_iter().map(|(algo, _)| algo).duplicates())
        };
        // A sentence reads best with k first.
        let axes = Axis::ALL.iter().filter(|it| it.is_of_problem());
        let axes = axes.sorted_by_key(|it| **it == Axis::ENGINE);
        Self {
            series,
            measure,
            used_d,
            values: axes.map(|&axis| (axis, values_on(axis, keys()))).collect(),
            with_several_d: with_several(Axis::D),
            with_several_versions: with_several(Axis::PROGRAM),
        }
    }

    /// The values of all the problems, such as `k = 1 or √N` and `uniform sizes`.
    pub(super) fn all_problems(&self) -> Vec<Text> {
        let phrase = |(axis, all): &(Axis, Vec<SeriesKey>)| match &all[..] {
            [only] if *axis != Axis::SIZES && axis.is_usual_in(only) => None,
            [only] => axis.in_words(only),
            [first, .., last] if *axis == Axis::K && all.len() >= LEAST_IN_A_RANGE => Some(text!(
                "{} values of $k$ from {} to {}",
                grouped(all.len() as u64),
                k_of(first),
                k_of(last)
            )),
            _ => Some(any_of(axis, all)),
        };
        self.values.iter().filter_map(phrase).collect()
    }

    /// The problems of some series, such as `for every k and widths power:2, in every order`. They
    /// must be all the combinations of their values. It is empty if the report has only one
    /// problem.
    pub(super) fn problems(&self, places: &[usize]) -> Text {
        let phrase = |(axis, all): &(Axis, Vec<SeriesKey>)| {
            let ours = values_on(*axis, places.iter().map(|&place| self.series[place].key));
            let are_neighbours = || {
                all[all.partition_point(|it| *it < ours[0]) + ours.len() - 1]
                    == ours[ours.len() - 1]
            };
            match &ours[..] {
                [only] => value_in_words(axis, only),
                _ if ours == *all => text!("every {}", Text::from_template(axis.noun, &[])),
                [first, .., last]
                    if *axis == Axis::K && ours.len() >= LEAST_IN_A_RANGE && are_neighbours() =>
                {
                    text!("every $k$ from {} to {}", k_of(first), k_of(last))
                }
                _ => any_of(axis, &ours),
            }
        };
        let varying = self.values.iter().filter(|(_, all)| all.len() > 1);
        let (orders, others): (Vec<_>, Vec<_>) =
            varying.partition(|(axis, _)| *axis == Axis::ORDER);
        let clauses =
            [("for", others), ("in", orders)].into_iter().filter(|(_, axes)| !axes.is_empty());
        let clause = |(word, axes): (&str, Vec<_>)| {
            text!("{} {}", word, Text::listed(axes.into_iter().map(phrase), "and"))
        };
        Text::joined(clauses.map(clause), ", ")
    }

    /// Whether some series have every problem that the report has.
    pub(super) fn have_every_problem(&self, places: &[usize]) -> bool {
        let keys = || places.iter().map(|&place| self.series[place].key);
        self.values.iter().all(|(axis, all)| values_on(*axis, keys()) == *all)
    }

    /// The name of each contestant among some series.
    pub(super) fn contestants(&self, places: &[usize]) -> Vec<Text> {
        let mut forms = BTreeMap::<_, Vec<_>>::new();
        for &place in places {
            forms.entry(contestant(&self.series[place].key)).or_default().push(place);
        }
        forms.values().map(|places| self.contestant(places, None, Vec::new())).collect()
    }

    /// The name of the series that `ours` is compared with, with any part of its problem that differs.
    pub(super) fn baseline(&self, theirs: usize, ours: usize) -> Text {
        let [theirs_key, ours_key] = [theirs, ours].map(|place| self.series[place].key);
        let differs = |axis: &&Axis| (axis.stored)(&theirs_key) != (axis.stored)(&ours_key);
        let differences = self.values.iter().map(|(axis, _)| axis).filter(differs);
        self.contestant(
            &[theirs],
            None,
            differences.map(|axis| value_in_words(axis, &theirs_key)).collect(),
        )
    }

    /// Such as `Storeys with row = 2`. Where its series differ in a setting, each is the best for
    /// its own problem and N, and the name says so. `unsaid` is a setting to leave out.
    pub(super) fn contestant(
        &self,
        places: &[usize],
        unsaid: Option<&str>,
        more: Vec<Text>,
    ) -> Text {
        let (forms, first) =
            (|| places.iter().map(|&place| &self.series[place]), &self.series[places[0]]);
        let SeriesKey { algo, d_rule, .. } = first.key;
        let mut settings = Vec::new();
        if unsaid != Some(Axis::D.key())
            && (d_rule != Some(DRule::Paper) || self.with_several_d.contains(&algo))
        {
            let is_one = forms().map(|it| it.key.d_rule).all_equal();
            settings.extend(if is_one {
                self.used_d.in_words(&Axis::D, &first.key)
            } else {
                Some(text!("its best $d$"))
            });
        }
        for (&name, value) in first.parameters.iter().filter(|(name, _)| unsaid != Some(name)) {
            settings.push(Text::from(match value {
                _ if !forms().map(|it| it.parameters[name]).all_equal() => {
                    format!("its best {name}")
                }
                Some(value) => format!("{name} = {value}"),
                None => format!("its default {name}"),
            }));
        }
        settings.extend(more);
        let mut name = Text::from(match algo {
            Algorithm::LowerBound => "the lower bound",
            Algorithm::LpBound => "the LP bound",
            _ => algo.title(),
        });
        if let Some(version) = Axis::PROGRAM
            .in_words(&first.key)
            .filter(|_| self.with_several_versions.contains(&algo))
        {
            name = text!("{} ({})", name, version);
        }
        if forms().all(|it| it.last().cell.is_in_one_strip()) {
            name.push(&" in one strip".into());
        }
        if settings.is_empty() {
            name
        } else {
            text!("{} with {}", name, Text::listed(settings, "and"))
        }
    }
}

/// Such as `k = 1, 2 or 4`.
fn any_of(axis: &Axis, values: &[SeriesKey]) -> Text {
    let phrase = |(place, value): (_, &SeriesKey)| match place {
        1.. if *axis == Axis::K => k_of(value),
        1.. if *axis == Axis::ORDER => value.order.name().into(),
        _ => value_in_words(axis, value),
    };
    Text::first_few(values.iter().enumerate().map(phrase), "or")
}

fn k_of(series: &SeriesKey) -> Text {
    Text::formula(rule_in_symbols(series.k_rule))
}

/// Equal strips are the one value of a problem that has no spelling.
fn value_in_words(axis: &Axis, series: &SeriesKey) -> Text {
    axis.in_words(series).unwrap_or("equal strips".into())
}
