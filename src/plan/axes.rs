//! The values that a plan takes on each axis, and the cells that they give.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::iproduct;

use super::axis::SeriesKey;
use super::cell::Cell;
use super::grammar::{DRule, RuleList};
use crate::algorithms::{Algorithm, ProgramVersion};
use crate::model::{ParamValue, Params, StripWidths};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::setting::Setting::{self, Algo, D, Heights, K, N, Param, Widths};
use crate::support::setting::Spelling;
use crate::support::words::grouped;
use crate::workload::{Engine, Law, Sample, SampleId, Sizes};

#[derive(Clone)]
pub(crate) struct Axes {
    pub(crate) n: BTreeSet<u64>,
    pub(crate) k: RuleList,
    /// Strips of unequal width. k is then their number.
    pub(crate) strips: Option<StripWidths>,
    pub(crate) d: RuleList,
    pub(crate) paper_d: bool,
    pub(crate) algorithms: BTreeSet<Algorithm>,
    pub(crate) engine: Engine,
    pub(crate) widths: BTreeSet<Law>,
    pub(crate) heights: BTreeSet<Law>,
    /// It takes the place of the laws.
    pub(crate) sample: Option<SampleSource>,
    pub(crate) parameters: BTreeMap<&'static str, BTreeSet<ParamValue>>,
    /// Which algorithms take those parameters.
    pub(crate) defaults: Defaults,
    /// The command and the version of each algorithm that is a program.
    pub(crate) programs: BTreeMap<Algorithm, (String, ProgramVersion)>,
    /// How errors and warnings about these values name their settings.
    pub(crate) spelling: Spelling,
}

/// The default of each parameter of each algorithm. A run TOML records them, so that its plan can
/// be read by a program that lacks the algorithm.
pub(crate) type Defaults = BTreeMap<(Algorithm, &'static str), ParamValue>;

#[derive(Clone)]
pub(crate) struct SampleSource {
    pub(crate) id: SampleId,
    /// The settings that find and read its file again.
    pub(crate) settings: Vec<(Setting, String)>,
    /// Absent in a stored plan, which is counted but not run.
    pub(crate) rectangles: Option<Arc<Sample>>,
}

/// The N and k of the cells that are left out because k > √N.
type Skipped = Vec<(u64, u64)>;

impl Axes {
    /// The sample, or else every pair of a law of widths and a law of heights.
    pub(crate) fn sizes(&self) -> Result<Vec<Sizes>> {
        if let Some(sample) = &self.sample {
            return Ok(vec![Sizes::Sample(sample.id)]);
        } else if (self.widths.len() * self.heights.len()) as u64 > limits::CELLS {
            let [widths, heights] = self.spelling.names([Widths, Heights]);
            refuse!(
                "there are more pairs of laws than a plan may have cells; list fewer in {widths} or {heights}"
            );
        }
        Ok(iproduct!(&self.widths, &self.heights)
            .map(|(&widths, &heights)| Sizes::Laws { widths, heights })
            .collect())
    }

    /// Every combination of the values of an algorithm's parameters.
    pub(crate) fn params_of(&self, algo: Algorithm) -> Result<Vec<Params>> {
        let mut combinations = vec![Params::DEFAULTS];
        for (&name, values) in &self.parameters {
            let Some(default) = self.defaults.get(&(algo, name)) else { continue };
            self.check_cell_count(combinations.len() * values.len())?;
            let extended = iproduct!(&combinations, values)
                .map(|(params, value)| params.with(name, (value != default).then_some(*value)));
            combinations = extended.collect::<Result<_>>()?;
        }
        Ok(combinations)
    }

    /// The cells, in order.
    pub(super) fn expand(&self) -> Result<(Vec<Cell>, Skipped)> {
        let (mut cells, mut skipped, all_sizes) = (Vec::new(), Vec::new(), self.sizes()?);
        for &algo in &self.algorithms {
            let all_params = self.params_of(algo)?;
            let program = self.programs.get(&algo).map(|&(_, version)| version);
            for &n in &self.n {
                let (k_rules, d_rules) = (self.k.rules(n)?, self.d_rules(algo, n)?);
                for (&sizes, &params) in iproduct!(&all_sizes, &all_params) {
                    self.check_cell_count(
                        cells.len() + skipped.len() + k_rules.len() * d_rules.len(),
                    )?;
                    for (&k_rule, &d_rule) in iproduct!(&k_rules, &d_rules) {
                        if d_rule == Some(DRule::Paper) && k_rule.at(n) > n.isqrt() {
                            skipped.push((n, k_rule.at(n)));
                        } else {
                            cells.push(
                                Cell::new(
                                    SeriesKey {
                                        sizes,
                                        algo,
                                        engine: self.engine,
                                        k_rule,
                                        d_rule,
                                        params,
                                        strips: self.strips,
                                        program,
                                    },
                                    n,
                                )
                                .map_err(|mistake| mistake.with_fix(self.spelling))?,
                            );
                        }
                    }
                }
            }
        }
        cells.sort_unstable();
        skipped.sort_unstable();
        Ok((cells, skipped))
    }

    fn d_rules(&self, algo: Algorithm, n: u64) -> Result<Vec<Option<DRule>>> {
        if !algo.has_containers() {
            return Ok(vec![None]);
        }
        let custom = self.d.rules(n)?.into_iter().map(DRule::Custom);
        Ok(self.paper_d.then_some(DRule::Paper).into_iter().chain(custom).map(Some).collect())
    }

    fn check_cell_count(&self, count: usize) -> Result<()> {
        if count as u64 > limits::CELLS {
            let [n, k, d, algo, param] = self.spelling.names([N, K, D, Algo, Param]);
            refuse!(
                "the plan is past the limit of {} cells; list fewer values in {n}, {k}, {d}, {algo} or {param}",
                grouped(limits::CELLS)
            );
        }
        Ok(())
    }

    /// Axes with the values of both. They may give more cells than the two together.
    pub(super) fn union(&self, other: &Self) -> Self {
        let defaults: Defaults = self
            .defaults
            .iter()
            .chain(&other.defaults)
            .map(|(&key, &value)| (key, value))
            .collect();
        let mut parameters = BTreeMap::<_, BTreeSet<_>>::new();
        for (axes, (&(algo, name), &default)) in iproduct!([self, other], &defaults) {
            // A plan that does not list a parameter runs its default.
            let listed = axes.parameters.get(name).cloned().unwrap_or([default].into());
            if axes.algorithms.contains(&algo) {
                parameters.entry(name).or_default().extend(listed);
            }
        }
        Self {
            n: &self.n | &other.n,
            k: self.k.union(&other.k),
            d: self.d.union(&other.d),
            paper_d: self.paper_d || other.paper_d,
            algorithms: &self.algorithms | &other.algorithms,
            widths: &self.widths | &other.widths,
            heights: &self.heights | &other.heights,
            parameters,
            defaults,
            programs: self.programs.clone().into_iter().chain(other.programs.clone()).collect(),
            ..self.clone()
        }
    }
}
