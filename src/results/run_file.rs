//! The run TOML beside each results file: its plan as a config, with a `[run]` table. Its name
//! and the form of each line are frozen.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::Value;

use super::columns::ColumnSet;
use crate::algorithms::{Algorithm, Answers, Version};
use crate::files::input::file_starts_with;
use crate::files::output::{self, FileFormat, Gate};
use crate::model::{ParamValue, Params};
use crate::plan::{CellGroup, Choices, Config, Settings, StoredPlan};
use crate::random::Kernel;
use crate::support::error::{Error, Result, refuse};
use crate::support::setting::{Setting, Spelling};

const FIRST_LINE: &str =
    "# The plan of the results file beside this one. Pass it to --config to run it again.";
/// How every results file begins.
pub(super) const HEADER_START: &str = "algo,engine,n,";
/// How `trials_by_n` says that the pilot has not finished with an N.
const TRIALS_NOT_KNOWN: u64 = 0;

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

pub(crate) fn run_file_path(results: &Path) -> PathBuf {
    let mut path = if is_csv(results) { results.with_extension("") } else { results.to_owned() }
        .into_os_string();
    path.push(".run.toml");
    path.into()
}

/// All that reading some results files takes in: each file, and its run TOML if it has one.
pub(crate) fn with_run_files<'a>(results: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let both =
        |path: &PathBuf| [Some(path.clone()), Some(run_file_path(path)).filter(|it| it.exists())];
    results.into_iter().flat_map(both).flatten().collect()
}

fn holds_rows(path: &Path) -> bool {
    file_starts_with(path, HEADER_START.as_bytes())
}

/// The results files in a folder itself, by name: those that begin as one does, and the CSV files
/// that have a run TOML. Hidden files are drafts and locks.
pub(crate) fn results_files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let failed = |cause| Error::reading(folder.display(), &cause);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let (path, is_hidden) =
            (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
        if !is_hidden
            && path.is_file()
            && (holds_rows(&path) || (is_csv(&path) && run_file_path(&path).exists()))
        {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// `r` and `r.csv` would both have the run TOML `r.run.toml`. It belongs to the one that was there
/// first, or to `r.csv` if both are.
pub(crate) fn check_run_file_is_its_own(results: &Path) -> Result<()> {
    let run_file = run_file_path(results);
    let bare = run_file.with_extension("").with_extension("");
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

/// Whether a file is a run TOML. One with a typo still has its first line, and one that a tool has
/// rewritten still has its `[run]` table.
pub(crate) fn is_run_file(path: &Path) -> bool {
    file_starts_with(path, FIRST_LINE.as_bytes())
        || Config::read(path).is_ok_and(|config| config.run_value("format_version").is_some())
}

/// Checks that a results file's plan can be written without the loss of someone's own file.
pub(crate) fn admit_run_file(
    results: &Path,
    gate: &mut Gate,
    force: bool,
    spelling: Spelling,
) -> Result<()> {
    let path = run_file_path(results);
    gate.admit(&path, FileFormat::Toml)?;
    if force || output::is_missing_or_empty(&path) || is_run_file(&path) {
        return Ok(());
    }
    // Forcing a sweep would discard its rows too, so that is not advised.
    refuse!(
        "{} exists and is not a run TOML; the plan would go there, so rename it, or use another {}",
        path.display(),
        spelling.name(Setting::Out)
    )
}

/// A missing or damaged run TOML is no error, since the rows say what they are. A newer one is.
fn read_run_file(results: &Path) -> Result<Option<(Config, Settings)>> {
    let path = run_file_path(results);
    let Ok(config) = Config::read(&path) else { return Ok(None) };
    config.check_version(&path)?;
    let settings = Settings::of(&config, &path).ok().filter(|_| config.run.is_some());
    Ok(settings.map(|settings| (config, settings)))
}

pub(crate) fn has_run_file(results: &Path) -> Result<bool> {
    Ok(read_run_file(results)?.is_some())
}

/// The plan recorded beside a results file, with what its pilot found.
pub(crate) fn recorded_plan(results: &Path) -> Result<Option<StoredPlan>> {
    Ok(read_run_file(results)?.and_then(|(config, settings)| stored_plan(&config, &settings).ok()))
}

/// Adds to the settings what the `[run]` table says of the algorithms and the pilot.
fn stored_plan(config: &Config, settings: &Settings) -> Result<StoredPlan> {
    let mut choices = settings.recorded_choices()?;
    // Each list in that table has items of the form `KEY:VALUE`.
    let items = |key| {
        let list = config.run_value(key).unwrap_or("").split(',');
        list.filter_map(|item| item.trim().split_once(':'))
    };
    for (algorithm, default) in items("defaults") {
        let algorithm = Algorithm::from_stored(algorithm)?;
        for (name, value) in default.parse::<Params>()?.iter() {
            choices.defaults.insert((algorithm, name), ParamValue::new(value)?);
        }
    }
    for (name, version) in items("versions") {
        let algorithm = Algorithm::from_stored(name)?;
        choices.versions.insert(algorithm, version.parse()?);
        if let Some(command) = settings.value_of(Setting::Program, name) {
            choices.commands.insert(algorithm, command.into());
        }
    }
    let mut plan = StoredPlan::new(choices)?;
    if plan.precision().is_some() {
        let counts =
            items("trials_by_n").filter_map(|(n, trials)| n.parse().ok().zip(trials.parse().ok()));
        plan.set_trials(&BTreeMap::from_iter(
            counts.filter(|&(_, trials)| trials != TRIALS_NOT_KNOWN),
        ))?;
    }
    Ok(plan)
}

pub(crate) fn write_run_file(
    results: &Path,
    plan: &StoredPlan,
    kernel: Option<Kernel>,
) -> Result<()> {
    let mut lines = vec![FIRST_LINE.to_owned()];
    for table in plan.choices.written().chunk_by(|a, b| a.setting == b.setting) {
        match table[0].setting {
            Setting::Param => lines.push("\n[param]".into()),
            Setting::Program => lines.push("\n# Only --program starts these.\n[program]".into()),
            Setting::Files => {
                lines.push("\n# Where each hash above was read from.\n[files]".into())
            }
            _ => {}
        }
        lines.extend(table.iter().map(|it| {
            format!("{} = {}", it.name.as_deref().unwrap_or(it.setting.key()), it.value)
        }));
    }
    lines.push(format!("\n[run]\nversion = \"{}\"", env!("CARGO_PKG_VERSION")));
    lines.push(format!("format_version = {}", oldest_format(plan)));
    lines.extend(kernel.map(|kernel| format!("kernel = \"{}\"", kernel.name())));
    let mut add_list =
        |key: &str, items: Vec<String>| lines.push(format!("{key} = {}", Value::from(items)));
    let Choices { parameters, defaults, versions, .. } = &plan.choices;
    if plan.precision().is_some() {
        let item =
            |group: &CellGroup| format!("{}:{}", group.n, group.trials.unwrap_or(TRIALS_NOT_KNOWN));
        add_list("trials_by_n", plan.groups.iter().map(item).collect());
    }
    if !parameters.is_empty() {
        let items = defaults.iter().map(|((algo, name), value)| format!("{algo}:{name}={value}"));
        add_list("defaults", items.collect());
    }
    let item = |(algo, version): (_, &Version)| Some(format!("{algo}:{}", version.text()?));
    let items = Vec::from_iter(versions.iter().filter_map(item));
    if !items.is_empty() {
        add_list("versions", items);
    }
    output::write_atomically(&run_file_path(results), (lines.join("\n") + "\n").as_bytes())
}

/// A plan keeps the oldest format that can hold it, so that earlier releases can read the file.
fn oldest_format(plan: &StoredPlan) -> u32 {
    if plan.choices.versions.values().any(|version| version.answers != Answers::Unknown) {
        return 5;
    }
    let of_settings = match plan.has_spellings_of_format_4() {
        true => 4,
        false if plan.precision().is_some() => 2,
        false => 1,
    };
    ColumnSet::of(plan).oldest_format().max(of_settings)
}
