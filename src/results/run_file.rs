//! The run TOML beside each results file: its plan as a config, with a `[run]` table.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use toml::Value;

use super::columns::ColumnSet;
use crate::algorithms::Algorithm;
use crate::files::input::file_starts_with;
use crate::files::output;
use crate::model::{ParamValue, Params};
use crate::plan::{Config, Plan, SampleSource, TrialCount};
use crate::random::Kernel;
use crate::support::error::{Result, refuse};
use crate::support::setting::{Setting, Spelling};
use crate::workload::Law;

pub(crate) fn run_file_path(results: &Path) -> PathBuf {
    let is_csv = results.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let mut path =
        if is_csv { results.with_extension("") } else { results.to_owned() }.into_os_string();
    path.push(".run.toml");
    path.into()
}

/// All that reading some results files takes in: each file, and its run TOML if it has one.
pub(crate) fn with_run_files<'a>(results: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let both =
        |path: &PathBuf| [Some(path.clone()), Some(run_file_path(path)).filter(|it| it.exists())];
    results.into_iter().flat_map(both).flatten().collect()
}

/// `r` and `r.csv` would both have the run TOML `r.run.toml`. It belongs to the one that was there
/// first, or to `r.csv` if both are.
pub(crate) fn check_run_file_is_its_own(results: &Path) -> Result<()> {
    let run_file = run_file_path(results);
    let bare = run_file.with_extension("").with_extension("");
    let holds_rows = |path: &Path| file_starts_with(path, b"algo,engine,n,");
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

/// A missing or damaged run TOML is no error, since the rows say what they are. A newer one is.
fn read_run_file(results: &Path) -> Result<Option<Config>> {
    let path = run_file_path(results);
    let Ok(config) = Config::read(&path) else { return Ok(None) };
    config.check_version(&path)?;
    Ok(Some(config).filter(|config| config.run.is_some() && config.settings(&path).is_ok()))
}

pub(crate) fn has_run_file(results: &Path) -> Result<bool> {
    Ok(read_run_file(results)?.is_some())
}

/// The plan recorded beside a results file, with what its pilot found.
pub(crate) fn recorded_plan(results: &Path) -> Result<Option<Plan>> {
    Ok(read_run_file(results)?
        .and_then(|config| stored_plan(&config, &run_file_path(results)).ok()))
}

fn stored_plan(config: &Config, path: &Path) -> Result<Plan> {
    let (mut builder, settings) = (Plan::builder(), config.settings(path)?);
    for (setting, text) in &settings {
        builder.read(*setting, text)?;
        if *setting == Setting::Algo {
            builder.axes.algorithms =
                text.split(',').map(Algorithm::from_stored).collect::<Result<_>>()?;
        } else if *setting == Setting::SampleId {
            let mut settings = settings.clone();
            settings.retain(|(it, _)| {
                [Setting::Sample, Setting::SampleId].contains(it)
                    || Setting::OF_READING.contains(it)
            });
            builder.axes.sample =
                Some(SampleSource { id: text.parse()?, settings, rectangles: None });
        }
    }
    // Each list in the `[run]` table has items of the form `KEY:VALUE`.
    let items = |key| {
        let list = config.run_value(key).unwrap_or("").split(',');
        list.filter_map(|item| item.trim().split_once(':'))
    };
    for (algorithm, default) in items("defaults") {
        let algorithm = Algorithm::from_stored(algorithm)?;
        for (name, value) in default.parse::<Params>()?.iter() {
            builder.axes.defaults.insert((algorithm, name), ParamValue::new(value)?);
        }
    }
    for (name, version) in items("versions") {
        let recorded = settings.iter().filter(|(setting, _)| *setting == Setting::Program);
        let command =
            recorded.filter_map(|(_, text)| text.strip_prefix(name)?.strip_prefix('=')).next();
        builder.axes.programs.insert(
            Algorithm::from_stored(name)?,
            (command.unwrap_or("").into(), version.parse()?),
        );
    }
    let mut plan = builder.build_as_stored()?;
    if plan.precision().is_some() {
        let counts =
            items("trials_by_n").filter_map(|(n, trials)| n.parse().ok().zip(trials.parse().ok()));
        plan.settle(&counts.collect())?;
    }
    Ok(plan)
}

pub(crate) fn write_run_file(results: &Path, plan: &Plan, kernel: Option<Kernel>) -> Result<()> {
    let mut lines = vec![output::kinds::RUN_TOML_MARK.to_owned()];
    lines.extend(
        entries(plan).into_iter().map(|(setting, value)| format!("{} = {value}", setting.key())),
    );
    let parameters = parameters(plan);
    lines.extend((!parameters.is_empty()).then(|| "\n[param]".into()));
    lines.extend(parameters.iter().map(|(name, values)| format!("{name} = {values}")));
    let programs = &plan.axes.programs;
    lines.extend(
        (!programs.is_empty()).then(|| "\n# Only --program starts these.\n[program]".into()),
    );
    lines.extend(
        programs.iter().map(|(name, (command, _))| format!("{name} = {}", Value::from(&**command))),
    );
    lines.push(format!("\n[run]\nversion = \"{}\"", env!("CARGO_PKG_VERSION")));
    lines.push(format!("format_version = {}", oldest_format(plan)));
    lines.extend(kernel.map(|kernel| format!("kernel = \"{}\"", kernel.name())));
    if plan.precision().is_some() {
        let counts = plan.stages.iter().map(|stage| format!("{}:{}", stage.n, stage.trials));
        lines.push(format!("trials_by_n = {}", list(counts)));
    }
    if !parameters.is_empty() {
        let defaults = plan
            .axes
            .defaults
            .iter()
            .map(|((algorithm, name), value)| format!("{algorithm}:{name}={value}"));
        lines.push(format!("defaults = {}", list(defaults)));
    }
    if !programs.is_empty() {
        lines.push(format!(
            "versions = {}",
            list(programs.iter().map(|(name, (_, version))| format!("{name}:{version}")))
        ));
    }
    output::write_atomically(&run_file_path(results), (lines.join("\n") + "\n").as_bytes())
}

/// A plan keeps the oldest format that can hold it, so that earlier releases can read the file.
fn oldest_format(plan: &Plan) -> u32 {
    let mut of_sample = plan.axes.sample.iter().flat_map(|sample| &sample.settings);
    let skips_oversize = of_sample.any(|(setting, _)| *setting == Setting::SkipOversize);
    let of_settings = match skips_oversize {
        true => 4,
        false if plan.precision().is_some() => 2,
        false => 1,
    };
    ColumnSet::of(plan).oldest_format().max(of_settings)
}

/// The plan as the settings that a user would give.
pub(crate) fn as_settings(plan: &Plan, spelling: Spelling) -> String {
    fn text(value: &Value) -> String {
        match value {
            Value::Array(items) => items.iter().map(text).join(","),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
    let plain = entries(plan).into_iter().map(|(setting, value)| (setting, text(&value)));
    let named = parameters(plan)
        .into_iter()
        .map(|(name, values)| (Setting::Param, format!("{name}={}", text(&values))));
    let programs = plan
        .axes
        .programs
        .iter()
        .map(|(name, (command, _))| (Setting::Program, format!("{name}={command}")));
    let given =
        plain.chain(named).chain(programs).filter(|(setting, _)| *setting != Setting::SampleId);

    given.map(|(setting, text)| spelling.with_value(setting, &text)).join(" ")
}

fn entries(plan: &Plan) -> Vec<(Setting, Value)> {
    // TOML's integers stop at 2^63.
    let number = |value: u64| i64::try_from(value).map_or(value.to_string().into(), Value::Integer);
    let axes = &plan.axes;
    let mut entries = vec![
        (Setting::N, list(axes.n.iter().copied().map(number))),
        axes.strips.map_or((Setting::K, list(axes.k.items())), |widths| {
            (Setting::Strips, widths.to_string().replace(' ', ",").into())
        }),
        (Setting::D, list(axes.paper_d.then_some("paper").into_iter().chain(axes.d.items()))),
        (Setting::Algo, list(axes.algorithms.iter().map(|algo| algo.name()))),
        (Setting::Engine, axes.engine.name().into()),
    ];
    for (setting, laws) in [(Setting::Widths, &axes.widths), (Setting::Heights, &axes.heights)] {
        if !laws.iter().eq([&Law::UNIFORM]) {
            entries.push((setting, laws.iter().map(Law::to_string).join(",").into()));
        }
    }
    let of_sample = axes.sample.iter().flat_map(|sample| &sample.settings);
    entries.extend(of_sample.map(|(setting, text)| {
        (*setting, if setting.is_switch() { true.into() } else { text.as_str().into() })
    }));
    match plan.trials {
        TrialCount::Fixed(count) => entries.push((Setting::Trials, number(count))),
        TrialCount::Precise { precision, cap } => {
            entries.push((Setting::Precision, precision.to_string().into()));
            entries.extend(cap.map(|cap| (Setting::Trials, number(cap))));
        }
    }
    entries.push((Setting::Seed, number(plan.seed)));
    entries.extend((!plan.is_whole()).then(|| (Setting::Shard, plan.shard.to_string().into())));
    entries
}

/// The `[param]` table. It is empty if every cell has only defaults.
fn parameters(plan: &Plan) -> Vec<(&'static str, Value)> {
    let is_needed = plan.cells.iter().any(|cell| cell.series.params != Params::DEFAULTS);
    let listed = plan.axes.parameters.iter().filter(|_| is_needed);
    listed.map(|(&name, values)| (name, list(values.iter().map(|value| value.get())))).collect()
}

fn list(items: impl Iterator<Item = impl Into<Value>>) -> Value {
    Value::Array(items.map(Into::into).collect())
}
