//! The cells that some settings give: every combination of their values.

use std::collections::BTreeSet;

use itertools::iproduct;

use super::axis::SeriesKey;
use super::bindings::Bindings;
use super::cell::Cell;
use super::grammar::{DRule, DRuleList, RuleList};
use super::settings::Settings;
use super::sizes::SizeChoices;
use crate::algorithms::Algorithm;
use crate::model::Params;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::grouped;
use crate::workload::{Order, Sizes};

/// The N and k of a cell that is left out, because k > √N leaves it without containers.
pub(super) type SkippedCell = (u64, u64);

pub(crate) struct Product<'a> {
    settings: &'a Settings,
    bindings: &'a Bindings,
    pub(super) n: Vec<u64>,
    k: RuleList,
    d: DRuleList,
    sizes: Vec<Sizes>,
    orders: BTreeSet<Order>,
}

impl<'a> Product<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        sizes: &SizeChoices,
        bindings: &'a Bindings,
    ) -> Result<Self> {
        let (n, k, d) = (settings.values_of_n()?, settings.k_rules(), settings.d_rules());
        let largest_n = n.iter().copied().max().unwrap_or(1);
        k.check(largest_n).map_err(|error| error.at(settings.place("k")))?;
        d.check(largest_n).map_err(|error| error.at(settings.place("d")))?;
        let sizes = sizes.all(settings.origin.spelling)?;
        Ok(Self { settings, bindings, n, k, d, sizes, orders: settings.orders() })
    }

    /// Every series of one algorithm at one N.
    pub(crate) fn series_of(
        &self,
        algo: Algorithm,
        n: u64,
    ) -> Result<impl Iterator<Item = SeriesKey>> {
        let common = SeriesKey {
            algo,
            engine: self.settings.engine(),
            strips: self.settings.unequal_strips(),
            version: self.bindings.version_of(algo),
            ..SeriesKey::PLAIN
        };
        let (all_params, k_rules) = (self.params_of(algo)?, Vec::from_iter(self.k.rules(n)?));
        let d_rules = match algo.has_containers() {
            true => self.d.rules(n)?.into_iter().map(Some).collect(),
            false => vec![None],
        };
        let all = iproduct!(&self.sizes, &self.orders, all_params, k_rules, d_rules);
        Ok(all.map(move |(&sizes, &order, params, k_rule, d_rule)| SeriesKey {
            sizes,
            order,
            params,
            k_rule,
            d_rule,
            ..common
        }))
    }

    /// The cells in order, and those that are left out.
    pub(super) fn cells(&self) -> Result<(Vec<Cell>, Vec<SkippedCell>)> {
        let (mut cells, mut skipped) = (Vec::new(), Vec::new());
        for (algo, &n) in iproduct!(self.settings.algorithms(), &self.n) {
            let all_series = self.series_of(algo, n)?;
            self.check_count(all_series.size_hint().0.saturating_add(cells.len() + skipped.len()))?;
            for series in all_series {
                let k = series.k_rule.at(n);
                if series.d_rule == Some(DRule::Paper) && k > n.isqrt() {
                    skipped.push((n, k));
                } else {
                    let spelling = self.settings.origin.spelling;
                    cells.push(Cell::new(series, n).map_err(|it| it.with_fix(spelling))?);
                }
            }
        }
        cells.sort();
        skipped.sort();
        Ok((cells, skipped))
    }

    /// Every combination of the values of an algorithm's parameters.
    fn params_of(&self, algo: Algorithm) -> Result<Vec<Params>> {
        let mut combinations = vec![Params::DEFAULTS];
        for list in &self.settings.param {
            let Some(default) = self.bindings.defaults.get(&(algo, list.name)) else { continue };
            self.check_count(combinations.len() * list.values.len())?;
            let mut extended = Vec::new();
            for (params, value) in iproduct!(&combinations, &list.values) {
                extended.push(params.with(list.name, (value != default).then_some(*value))?);
            }
            combinations = extended;
        }
        Ok(combinations)
    }

    fn check_count(&self, cells: usize) -> Result<()> {
        if cells as u64 > limits::CELLS {
            let [n, k, d, algo, param] =
                self.settings.origin.spelling.names(["n", "k", "d", "algo", "param"]);
            refuse!(
                "the plan is past the limit of {} cells; list fewer values in {n}, {k}, {d}, {algo} or {param}",
                grouped(limits::CELLS)
            );
        }
        Ok(())
    }
}
