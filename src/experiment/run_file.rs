//! The run TOML beside each results file: its plan as a config, with a `[run]` table.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use toml::Value;

use super::config::{Config, FORMAT_VERSION};
use super::plan::{Plan, Trials};
use super::settings::Settings;
use crate::error::{Result, refuse};
use crate::output;
use crate::stream::Kernel;

pub fn run_file_path(results: &Path) -> PathBuf {
    let is_csv = results.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let mut path =
        if is_csv { results.with_extension("") } else { results.to_owned() }.into_os_string();
    path.push(".run.toml");
    path.into()
}

/// `r` and `r.csv` would both have the run TOML `r.run.toml`. It belongs to the one that was there
/// first, or to `r.csv` if both are.
pub(super) fn check_run_file_is_its_own(results: &Path) -> Result<()> {
    let run_file = run_file_path(results);
    let bare = run_file.with_extension("").with_extension("");
    let holds_rows = |path: &Path| {
        let mut start = [0; 14];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"algo,engine,n,"
    };
    let is_owner = |twin: &PathBuf| {
        holds_rows(twin)
            && !output::same_file(twin, results)
            && !(results.extension() == Some("csv".as_ref())
                && *results != bare
                && holds_rows(results))
    };
    let twins = [bare.with_added_extension("csv"), bare.with_added_extension("CSV"), bare.clone()];
    let sharing = twins.into_iter().filter(|twin| run_file_path(twin) == run_file);
    match sharing.into_iter().find(is_owner).filter(|_| run_file.exists()) {
        Some(twin) => refuse!(
            "{} would record its plan in {}, which holds the plan of {}; use another name",
            results.display(),
            run_file.display(),
            twin.display()
        ),
        None => Ok(()),
    }
}

/// A missing or damaged record is no error, since the rows say what they are. A newer one is.
fn recorded(results: &Path) -> Result<Option<(Config, Settings)>> {
    let path = run_file_path(results);
    let Ok(config) = Config::read(&path) else { return Ok(None) };
    config.check_version(&path)?;
    Ok(config
        .settings(&path)
        .ok()
        .filter(|_| config.run.is_some())
        .map(|settings| (config, settings)))
}

/// The settings recorded beside a results file.
pub fn recorded_settings(results: &Path) -> Result<Option<Settings>> {
    Ok(recorded(results)?.map(|(_, settings)| settings))
}

/// The plan recorded beside a results file, with what its pilot found.
pub fn recorded_plan(results: &Path) -> Result<Option<Plan>> {
    let plan = |(config, settings): (Config, Settings)| {
        let mut plan = settings.stored_plan().ok()?;
        if let Some(counts) = config.run_value("trials_by_n").filter(|_| plan.precision().is_some())
        {
            let pair = |text: &str| {
                let (n, trials) = text.trim().split_once(':')?;
                n.parse().ok().zip(trials.parse().ok())
            };
            plan.settle(&counts.split(',').filter_map(pair).collect()).ok()?;
        }
        Some(plan)
    };
    Ok(recorded(results)?.and_then(plan))
}

pub(super) fn write_run_file(results: &Path, plan: &Plan, kernel: Option<Kernel>) -> Result<()> {
    let mut lines = vec![
        "# The plan of the results file beside this one. Pass it to --config to run it again."
            .into(),
    ];
    lines.extend(entries(plan).into_iter().map(|(key, value)| format!("{key} = {value}")));
    lines.push(format!("\n[run]\nversion = \"{}\"", env!("CARGO_PKG_VERSION")));
    // A plan that format 1 can hold keeps it, so that earlier releases can read the file.
    let needs_2 = plan.has_other_sizes() || plan.precision().is_some();
    lines.push(format!("format_version = {}", if needs_2 { FORMAT_VERSION } else { 1 }));
    lines.extend(kernel.map(|kernel| format!("kernel = \"{}\"", kernel.name())));
    if plan.precision().is_some() {
        let counts = plan.stages.iter().map(|stage| format!("{}:{}", stage.n, stage.trials));
        lines.push(format!("trials_by_n = {}", list(counts)));
    }
    output::write_atomically(&run_file_path(results), (lines.join("\n") + "\n").as_bytes())
}

/// The plan as flags of `sweep`.
pub(super) fn as_flags(plan: &Plan) -> String {
    fn text(value: &Value) -> String {
        match value {
            Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
    let flag = |(key, value): (&str, Value)| {
        format!("--{} {}", key.replace('_', "-"), crate::words::for_shell(&text(&value)))
    };
    entries(plan)
        .into_iter()
        .filter(|(key, _)| *key != "sample_id")
        .map(flag)
        .collect::<Vec<_>>()
        .join(" ")
}

fn entries(plan: &Plan) -> Vec<(&'static str, Value)> {
    // TOML's integers stop at 2^63.
    let number = |value: u64| i64::try_from(value).map_or(value.to_string().into(), Value::Integer);
    let axes = &plan.axes;
    let mut entries = vec![
        ("n", list(axes.n.iter().copied().map(number))),
        ("k", list(axes.k.items())),
        ("d", list(axes.paper_d.then_some("paper").into_iter().chain(axes.d.items()))),
        ("algo", list(axes.algorithms.iter().map(|algo| algo.name()))),
        ("engine", axes.engine.name().into()),
    ];
    entries.extend(axes.size_keys.iter().map(|(key, text)| (*key, text.as_str().into())));
    match plan.trials {
        Trials::Fixed(count) => entries.push(("trials", number(count))),
        Trials::Precise { precision, cap } => {
            entries.push(("precision", precision.to_string().into()));
            entries.extend(cap.map(|cap| ("trials", number(cap))));
        }
    }
    entries.push(("seed", number(plan.seed)));
    entries.extend((!plan.is_whole()).then(|| ("shard", plan.shard.to_string().into())));
    entries
}

fn list(items: impl Iterator<Item = impl Into<Value>>) -> Value {
    Value::Array(items.map(Into::into).collect())
}
