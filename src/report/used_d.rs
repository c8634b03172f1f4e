//! Names a rule for d by the values that it really gave.
//!
//! d is rounded to a multiple of 2k, and is at least 2k. So `2*sqrt` gives 128√N where k = 64√N, and
//! a label that said d = 2√N would be false.

use std::collections::BTreeMap;

use crate::plan::grammar::DRule;
use crate::plan::{Axis, Cell, SeriesKey};
use crate::support::text::{Text, text};

/// Two values of d within this factor of each other are about the same.
const NEAR: f64 = 1.1;

/// For each rule but the paper's: the first form that is true of all its cells.
pub(super) struct UsedD(BTreeMap<DRule, Form>);

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Equal,
    Near,
    EqualOr2K,
    NearOr2K,
    Rounded,
}

impl Form {
    const ALL: [Self; 5] =
        [Self::Equal, Self::Near, Self::EqualOr2K, Self::NearOr2K, Self::Rounded];

    fn is_true_of(self, cell: &Cell) -> bool {
        let asked = cell.series.d_rule.and_then(|rule| rule.at(cell.n, cell.k));
        let Some((asked, used)) = asked.zip(cell.d) else { return true };
        let is_near = |d: u64| d.max(used) as f64 <= NEAR * d.min(used) as f64;
        let or_2k = asked.max(cell.k.saturating_mul(2));
        match self {
            Self::Equal => asked == used,
            Self::Near => is_near(asked),
            Self::EqualOr2K => or_2k == used,
            Self::NearOr2K => is_near(or_2k),
            Self::Rounded => true,
        }
    }
}

/// Whether a cell's d is about what its rule asks for.
pub(super) fn is_near_its_rule(cell: &Cell) -> bool {
    Form::Near.is_true_of(cell)
}

impl UsedD {
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a Cell>) -> Self {
        let mut true_forms = BTreeMap::new();
        for cell in cells {
            if let Some(rule) = cell.series.d_rule.filter(|&rule| rule != DRule::Paper) {
                true_forms
                    .entry(rule)
                    .or_insert(Form::ALL.to_vec())
                    .retain(|it| it.is_true_of(cell));
            }
        }
        Self(BTreeMap::from_iter(true_forms.into_iter().map(|(rule, forms)| (rule, forms[0]))))
    }

    /// As [`Axis::shown`].
    pub(super) fn shown(&self, axis: &Axis, series: &SeriesKey) -> Option<Text> {
        self.phrase(axis, series, |rule| Some(rule.to_string())).or_else(|| axis.shown(series))
    }

    /// As [`Axis::in_words`].
    pub(super) fn in_words(&self, axis: &Axis, series: &SeriesKey) -> Option<Text> {
        let symbols = |rule: DRule| rule.formulas().map(|[symbols, _]| symbols);
        self.phrase(axis, series, symbols).or_else(|| axis.in_words(series))
    }

    /// As [`Axis::label`].
    pub(super) fn label(&self, axis: &Axis, series: &SeriesKey) -> Option<String> {
        let Some(phrase) =
            self.phrase(axis, series, |rule| rule.formulas().map(|[_, latex]| latex))
        else {
            return axis.label(series);
        };
        Some(phrase.with_dollar_signs().replace('≈', r"\approx").replace("max", r"\max"))
    }

    fn phrase(
        &self,
        axis: &Axis,
        series: &SeriesKey,
        spell: fn(DRule) -> Option<String>,
    ) -> Option<Text> {
        let rule = series.d_rule.filter(|_| *axis == Axis::D)?;
        let (form, rule) = (self.0.get(&rule)?, spell(rule)?);
        Some(match form {
            Form::Equal => text!("$d = {}$", rule),
            Form::Near => text!("$d ≈ {}$", rule),
            Form::EqualOr2K => text!("$d = max({}, 2k)$", rule),
            Form::NearOr2K => text!("$d ≈ max({}, 2k)$", rule),
            Form::Rounded => text!("$d$ rounded from ${}$ to a multiple of $2k$", rule),
        })
    }
}
