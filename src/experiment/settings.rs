//! A sweep's settings as text, from flags or a config, and their meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::grammar::{self, Axis, count, whole_number};
use super::plan::{Axes, Plan, Trials};
use crate::error::{Result, refuse};
use crate::instance::{Instance, ReadOptions};
use crate::limits;
use crate::monitor::{Monitor, Silent};
use crate::packing::{Algorithm, Engine};
use crate::sizes::{Law, Sample, SampleId, Sizes};
use crate::stream::Kernel;
use crate::words::{compact, either};

/// A setting. Its flag and its config key share a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    N,
    PerDecade,
    K,
    D,
    Algo,
    Engine,
    Trials,
    Seed,
    Shard,
    Out,
    Threads,
    Kernel,
    Precision,
    Widths,
    Heights,
    Sample,
    SampleId,
    StripWidth,
    Columns,
    Layout,
    Instance,
}

impl Key {
    /// Every key with its name and default, in the order of the enum.
    pub(super) const TABLE: &[(Self, &str, &str)] = &[
        (Self::N, "n", "1e3..1e7"),
        (Self::PerDecade, "per_decade", "1"),
        (Self::K, "k", "sqrt"),
        (Self::D, "d", "paper"),
        (Self::Algo, "algo", "a"),
        (Self::Engine, "engine", "direct"),
        (Self::Trials, "trials", "100"),
        (Self::Seed, "seed", "1"),
        (Self::Shard, "shard", "1/1"),
        (Self::Out, "out", ""),
        (Self::Threads, "threads", ""),
        (Self::Kernel, "kernel", "auto"),
        (Self::Precision, "precision", ""),
        (Self::Widths, "widths", "uniform"),
        (Self::Heights, "heights", "uniform"),
        (Self::Sample, "sample", ""),
        (Self::SampleId, "sample_id", ""),
        (Self::StripWidth, "strip_width", ""),
        (Self::Columns, "columns", ""),
        (Self::Layout, "layout", ""),
        (Self::Instance, "instance", ""),
    ];

    /// The keys that say how a file of rectangles is read.
    const READING: [Self; 4] = [Self::StripWidth, Self::Columns, Self::Layout, Self::Instance];

    fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    fn flag(self) -> String {
        format!("--{}", self.name().replace('_', "-"))
    }
}

/// Settings as they were typed, each with the place where.
#[derive(Clone, Default)]
pub struct Settings {
    given: BTreeMap<Key, (String, String)>,
    /// The config that some of them came from.
    config: Option<PathBuf>,
}

/// What to compute, and how.
pub struct Request {
    pub plan: Plan,
    /// The rectangles behind the plan's sample, if it has one.
    pub sample: Option<Arc<Sample>>,
    /// Where the rows go; `-` is standard output.
    pub out: PathBuf,
    pub threads: usize,
    pub kernel: Kernel,
}

/// Reads a list of algorithms. Those that only `all` asks for come with `false`.
pub fn algorithm_list(text: &str) -> Result<BTreeMap<Algorithm, bool>> {
    let mut list = BTreeMap::new();
    for name in text.split(',').map(str::trim) {
        if name.eq_ignore_ascii_case("all") {
            Algorithm::registered()
                .for_each(|(algorithm, _)| _ = list.entry(algorithm).or_insert(false));
        } else {
            list.insert(name.parse()?, true);
        }
    }
    Ok(list)
}

/// The warning for a d that no chosen algorithm takes.
pub fn unused_d() -> String {
    let takers = Algorithm::ALL.iter().filter(|algo| algo.has_containers());
    format!(
        "this is ignored, since only {} would take a d",
        either(takers.map(|it| format!("`{it}`")))
    )
}

impl Settings {
    pub(super) fn read_from(config: &Path) -> Self {
        Self { given: BTreeMap::new(), config: Some(config.to_owned()) }
    }

    /// Sets `key` from its flag, if that was given, over any value from a config.
    pub fn set(&mut self, key: Key, text: Option<&str>) {
        if let Some(text) = text {
            self.set_from(key, text.to_owned(), key.flag());
        }
    }

    pub fn unset(&mut self, key: Key) {
        self.given.remove(&key);
    }

    /// Returns whether the key was unset.
    pub(super) fn set_from(&mut self, key: Key, text: String, place: String) -> bool {
        self.given.insert(key, (text, place)).is_none()
    }

    /// Checks every setting, reads the sample, and expands the plan.
    pub fn resolve(mut self, monitor: &dyn Monitor) -> Result<Request> {
        self.follow_moved_sample(monitor)?;
        let sample = self.sample(monitor)?;
        let (algorithms, warnings) = self.runnable_algorithms()?;
        let mut plan = self.plan(algorithms, sample.as_ref().map(|sample| sample.id))?;
        plan.warnings.extend(warnings);
        if let Some((_, place)) = self.given.get(&Key::D)
            && plan.axes.d.items().next().is_some()
            && plan.cells.iter().all(|cell| cell.d.is_none())
        {
            plan.warnings.push(format!("{place}: {}", unused_d()));
        }
        let out = self.optional(Key::Out, |text| match text {
            "" => refuse!("the name is empty; name a file, or - for stdout"),
            path => Ok(PathBuf::from(path)),
        })?;
        let threads = self.parse(Key::Threads, |text| match text {
            "" => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
            text => Ok(count(text, limits::THREADS)? as usize),
        })?;
        let out = out.unwrap_or_else(|| Path::new("results").join(plan.file_name()));
        if let Some((path, _)) =
            self.given.get(&Key::Sample).filter(|_| !crate::output::is_pipe_like(&out))
        {
            crate::output::check_distinct(&out, Path::new(path))?;
        }
        Ok(Request { plan, sample, out, threads, kernel: self.parse(Key::Kernel, str::parse)? })
    }

    /// The plan of a run TOML. It needs neither the sample's file nor the algorithms' code.
    pub(super) fn stored_plan(&self) -> Result<Plan> {
        let algorithms =
            self.parse(Key::Algo, |text| text.split(',').map(Algorithm::from_stored).collect())?;
        self.plan(algorithms, self.optional(Key::SampleId, str::parse)?)
    }

    fn plan(&self, algorithms: BTreeSet<Algorithm>, sample: Option<SampleId>) -> Result<Plan> {
        let n = self.values_of_n()?;
        let largest_n = n.last().copied().unwrap_or(1);
        let is_paper = |item: &&str| item.trim().eq_ignore_ascii_case("paper");
        let axes = Axes {
            k: self.parse(Key::K, |text| Axis::parse(text.split(','), largest_n, limits::K))?,
            d: self.parse(Key::D, |text| {
                Axis::parse(text.split(',').filter(|item| !is_paper(item)), largest_n, limits::D)
            })?,
            paper_d: self.parse(Key::D, |text| Ok(text.split(',').any(|item| is_paper(&item))))?,
            algorithms,
            engine: self.parse(Key::Engine, str::parse)?,
            sizes: self.sizes(sample)?,
            size_keys: self.size_keys(sample)?,
            n,
        };
        let number = |text: &str| count(text, limits::ROWS);
        let trials = match self.optional(Key::Precision, str::parse)? {
            Some(precision) => {
                Trials::Precise { precision, cap: self.optional(Key::Trials, number)? }
            }
            None => Trials::Fixed(self.parse(Key::Trials, number)?),
        };
        let seed = self.parse(Key::Seed, |text| whole_number(text, 0, u64::MAX))?;
        let mut plan = Plan::new(axes, trials, seed, self.parse(Key::Shard, str::parse)?)?;
        for key in [Key::N, Key::K, Key::D] {
            let doubt = |(text, place): &(String, String)| {
                Some(format!("{place}: {}", grammar::comma_doubt(text)?))
            };
            plan.warnings.extend(self.given.get(&key).and_then(doubt));
        }
        Ok(plan)
    }

    fn values_of_n(&self) -> Result<Vec<u64>> {
        let per_decade = self.parse(Key::PerDecade, |text| count(text, limits::CELLS))?;
        self.parse(Key::N, |text| grammar::values_of_n(text, per_decade))
    }

    /// `all` stands for those that can run the whole plan. The warning names the others.
    fn runnable_algorithms(&self) -> Result<(BTreeSet<Algorithm>, Option<String>)> {
        let largest_n = self.values_of_n()?.last().copied().unwrap_or(1);
        let engine: Engine = self.parse(Key::Engine, str::parse)?;
        let (mut runnable, mut reasons) = (BTreeSet::new(), Vec::new());
        for (algorithm, named) in self.parse(Key::Algo, algorithm_list)? {
            match algorithm.definition().filter(|_| !named) {
                Some(definition) if engine == Engine::Leap && !definition.leaps() => {
                    reasons.push(format!("`{algorithm}` (it cannot leap)"))
                }
                Some(definition) if largest_n > definition.max_n => {
                    reasons.push(format!("`{algorithm}` (N up to {})", compact(definition.max_n)))
                }
                _ => _ = runnable.insert(algorithm),
            }
        }
        let warning = format!("`all` does not include {}", either(&reasons));
        Ok((runnable, (!reasons.is_empty()).then_some(warning)))
    }

    /// The options for reading a file of rectangles.
    pub fn read_options(&self, monitor: &dyn Monitor) -> Result<ReadOptions> {
        // A run TOML's hash shows whether its width is read as it was when the run began.
        if let Some((text, place)) =
            self.given.get(&Key::StripWidth).filter(|_| !self.given.contains_key(&Key::SampleId))
        {
            let doubt = crate::instance::check_strip_width_is_no_list(text)
                .map_err(|error| error.at(place))?;
            doubt.inspect(|doubt| monitor.warn(&format!("{place}: {doubt}")));
        }
        Ok(ReadOptions {
            strip_width: self.optional(Key::StripWidth, crate::instance::strip_width)?,
            columns: self.optional(Key::Columns, str::parse)?,
            layout: self.optional(Key::Layout, str::parse)?,
            instance: self.optional(Key::Instance, |text| count(text, limits::PLACEMENTS))?,
        })
    }

    /// If a run TOML's sample is not where it was, finds it near the run TOML by its hash.
    fn follow_moved_sample(&mut self, monitor: &dyn Monitor) -> Result<()> {
        let (Some(id), Some(config), Some((recorded, place))) = (
            self.optional(Key::SampleId, str::parse::<SampleId>)?,
            &self.config,
            self.given.get(&Key::Sample).cloned(),
        ) else {
            return Ok(());
        };
        let (options, places) =
            (self.read_options(monitor)?, places_near(config, recorded.as_ref()));
        let holds_it = |path: &&PathBuf| {
            Instance::read(path, &options, &Silent).is_ok_and(|found| found.to_sample().id == id)
        };
        if places.len() == 1 && places[0] == Path::new(&recorded) {
            return Ok(());
        } else if let Some(found) = places.iter().find(holds_it) {
            if found != Path::new(&recorded) {
                monitor.inform(&format!("The sample has moved; taking {}.", found.display()));
                self.set_from(Key::Sample, found.display().to_string(), place);
            }
        } else if recorded != "-" && !Path::new(&recorded).exists() {
            refuse!(
                "{place}: there is no file {recorded}, and none near the run TOML has the same name \
                 and rectangles; put the sample beside the run TOML"
            );
        }
        Ok(())
    }

    /// Reads the sample, if there is one.
    pub fn sample(&self, monitor: &dyn Monitor) -> Result<Option<Arc<Sample>>> {
        let given = |keys: &[Key]| keys.iter().find_map(|key| Some(&self.given.get(key)?.1));
        let Some((path, _)) = self.given.get(&Key::Sample) else {
            if let Some(place) = given(&Key::READING).or(given(&[Key::SampleId])) {
                refuse!(
                    "{place}: it describes a file of rectangles, but there is none; add --sample, or drop it"
                );
            }
            return Ok(None);
        };
        if let Some(place) = given(&[Key::Widths, Key::Heights]) {
            refuse!(
                "{place}: a sample gives both the widths and the heights; drop this, or --sample"
            );
        }
        let sample =
            Instance::read(Path::new(path), &self.read_options(monitor)?, monitor)?.to_sample();
        self.optional(Key::SampleId, |text| match text.parse::<SampleId>()? {
            id if id == sample.id => Ok(()),
            id => refuse!(
                "the sample {path} has changed: its rectangles were {id}, and are now {}; restore \
                 the file, or start a new sweep with another --out",
                sample.id
            ),
        })?;
        Ok(Some(Arc::new(sample)))
    }

    /// The sample, or else every pair of a law of widths and a law of heights.
    pub fn sizes(&self, sample: Option<SampleId>) -> Result<BTreeSet<Sizes>> {
        if let Some(id) = sample {
            return Ok([Sizes::Sample(id)].into());
        }
        let (widths, heights) = (self.laws(Key::Widths)?, self.laws(Key::Heights)?);
        if (widths.len() * heights.len()) as u64 > limits::CELLS {
            refuse!(
                "there are more pairs of laws than a plan may have cells; list fewer in --widths or --heights"
            );
        }
        let with_each_height =
            |&widths| heights.iter().map(move |&heights| Sizes::Laws { widths, heights });
        Ok(widths.iter().flat_map(with_each_height).collect())
    }

    fn laws(&self, key: Key) -> Result<BTreeSet<Law>> {
        self.parse(key, |text| text.split(',').map(str::parse).collect())
    }

    fn size_keys(&self, sample: Option<SampleId>) -> Result<Vec<(&'static str, String)>> {
        let mut keys = Vec::new();
        for key in [Key::Widths, Key::Heights] {
            let laws: Vec<_> = self.laws(key)?.iter().map(Law::to_string).collect();
            keys.extend((laws != ["uniform"]).then(|| (key.name(), laws.join(","))));
        }
        if let Some((id, (path, _))) = sample.zip(self.given.get(&Key::Sample)) {
            // So that the run can be resumed from any folder.
            let absolute = std::path::absolute(path).ok().filter(|_| path != "-");
            keys.push((
                Key::Sample.name(),
                absolute.map_or(path.clone(), |it| it.display().to_string()),
            ));
            keys.push((Key::SampleId.name(), id.to_string()));
            keys.extend(
                Key::READING
                    .iter()
                    .filter_map(|key| Some((key.name(), self.given.get(key)?.0.clone()))),
            );
        }
        Ok(keys)
    }

    fn optional<T>(&self, key: Key, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.given.contains_key(&key).then(|| self.parse(key, parse)).transpose()
    }

    fn parse<T>(&self, key: Key, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        match self.given.get(&key) {
            Some((text, place)) => parse(text).map_err(|error| error.at(place)),
            None => parse(Key::TABLE[key as usize].2).map_err(|error| error.at(key.flag())),
        }
    }
}

/// The files that a recorded path may have become, if it was moved together with `config`.
///
/// For `/old/study/data/jobs.csv` and `/new/study/runs/a.run.toml`, it tries the path itself, and
/// then `jobs.csv`, `data/jobs.csv` and so on, in `runs`, in `study` and in each folder above.
fn places_near(config: &Path, recorded: &Path) -> Vec<PathBuf> {
    let config = std::path::absolute(config).unwrap_or_default();
    let names: Vec<_> = recorded.iter().skip(usize::from(recorded.has_root())).collect();
    let mut places = vec![recorded.to_owned()];
    for folder in config.ancestors().skip(1) {
        for start in (0..names.len()).rev() {
            let place = folder.join(PathBuf::from_iter(&names[start..]));
            if !places.contains(&place) {
                places.push(place);
            }
        }
    }
    places.retain(|place| place.is_file());
    places
}
