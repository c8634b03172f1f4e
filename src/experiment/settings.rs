//! A sweep's settings as text, from flags or a config, and their meaning.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::grammar::{self, Axis, count, whole_number};
use super::plan::{Axes, Plan};
use crate::error::{Result, refuse};
use crate::limits;
use crate::stream::Kernel;

/// A setting. Its flag and its config key share a name.
#[allow(missing_docs)]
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
}

impl Key {
    /// Every key with its name and default, in the order of the enum.
    pub(super) const TABLE: [(Self, &str, &str); 12] = [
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
    ];

    fn flag(self) -> String {
        format!("--{}", Self::TABLE[self as usize].1.replace('_', "-"))
    }
}

/// Settings as they were typed, each with the place where.
#[derive(Clone, Default)]
pub struct Settings(BTreeMap<Key, (String, String)>);

/// What to compute, and how.
pub struct Request {
    /// The rows to compute.
    pub plan: Plan,
    /// Where they go; `-` is standard output.
    pub out: PathBuf,
    /// Worker threads.
    pub threads: usize,
    /// The kernel.
    pub kernel: Kernel,
}

impl Settings {
    /// Sets `key` from its flag, over any value from a config.
    pub fn set(&mut self, key: Key, text: &str) {
        self.set_from(key, text.to_owned(), key.flag());
    }

    /// Returns whether the key was unset.
    pub(super) fn set_from(&mut self, key: Key, text: String, place: String) -> bool {
        self.0.insert(key, (text, place)).is_none()
    }

    /// Checks every setting, and expands the plan.
    pub fn resolve(&self) -> Result<Request> {
        let plan = self.plan()?;
        let out = self.parse(Key::Out, |text| match text {
            "" if self.0.contains_key(&Key::Out) => {
                refuse!("the name is empty; name a file, or - for stdout")
            }
            "" => Ok(PathBuf::from("results").join(plan.file_name())),
            path => Ok(path.into()),
        })?;
        let threads = self.parse(Key::Threads, |text| match text {
            "" => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
            text => Ok(count(text, limits::THREADS)? as usize),
        })?;
        Ok(Request { plan, out, threads, kernel: self.parse(Key::Kernel, str::parse)? })
    }

    pub(super) fn plan(&self) -> Result<Plan> {
        let per_decade = self.parse(Key::PerDecade, |text| count(text, limits::CELLS))?;
        let sizes = self.parse(Key::N, |text| grammar::sizes(text, per_decade))?;
        let largest_n = sizes.last().copied().unwrap_or(1);
        let is_paper = |item: &&str| item.trim().eq_ignore_ascii_case("paper");
        let axes = Axes {
            k: self.parse(Key::K, |text| Axis::parse(text.split(','), largest_n))?,
            d: self.parse(Key::D, |text| {
                Axis::parse(text.split(',').filter(|item| !is_paper(item)), largest_n)
            })?,
            paper_d: self.parse(Key::D, |text| Ok(text.split(',').any(|item| is_paper(&item))))?,
            algorithms: self.parse(Key::Algo, |text| {
                text.split(',').map(str::parse).collect::<Result<BTreeSet<_>>>()
            })?,
            engine: self.parse(Key::Engine, str::parse)?,
            sizes,
        };
        Plan::new(
            axes,
            self.parse(Key::Trials, |text| count(text, limits::ROWS))?,
            self.parse(Key::Seed, |text| whole_number(text, 0, u64::MAX))?,
            self.parse(Key::Shard, str::parse)?,
        )
    }

    fn parse<T>(&self, key: Key, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        match self.0.get(&key) {
            Some((text, place)) => parse(text).map_err(|error| error.at(place)),
            None => parse(Key::TABLE[key as usize].2).map_err(|error| error.at(key.flag())),
        }
    }
}
