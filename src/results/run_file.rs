//! The run TOML beside each results file: its plan's settings, with a `[run]` table. Its name and
//! the form of each line are frozen.

use std::path::{Path, PathBuf};

use super::columns::HEADER_START;
use crate::files::input::file_starts_with;
use crate::files::output::{self, FileFormat, Gate};
use crate::plan::{Settings, StoredPlan, check_format_version, config_text};
use crate::random::Kernel;
use crate::support::command::Spelling;
use crate::support::error::{Error, Result, refuse};

const FIRST_LINE: &str =
    "# The plan of the results file beside this one. Pass it to --config to run it again.";

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// `r.csv` has `r.run.toml`, and any other name gets `.run.toml` added.
fn run_file_by_name(results: &Path) -> PathBuf {
    match has_extension(results, "csv") {
        true => results.with_extension("run.toml"),
        false => results.with_added_extension("run.toml"),
    }
}

/// The name that `gzip` or `gunzip` would give a file.
pub(crate) fn name_after_gzip(results: &Path) -> PathBuf {
    match has_extension(results, "gz") {
        true => results.with_extension(""),
        false => results.with_added_extension("gz"),
    }
}

/// Where a file's plan is read from. `gzip` and `gunzip` rename a file and leave its run TOML as it
/// is, so a file without one of its own takes that of its other name.
pub(crate) fn find_run_file(results: &Path) -> PathBuf {
    let (own, other) = (run_file_by_name(results), run_file_by_name(&name_after_gzip(results)));
    if !own.exists() && other.exists() { other } else { own }
}

/// Where a file's plan is written to: the same place, unless a file of the other name still needs it.
pub(crate) fn run_file_path(results: &Path) -> PathBuf {
    match name_after_gzip(results).exists() {
        true => run_file_by_name(results),
        false => find_run_file(results),
    }
}

/// All that reading some results files takes in: each file, and its run TOML if it has one.
pub(crate) fn with_run_files<'a>(results: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let mut all = Vec::new();
    for path in results {
        all.push(path.clone());
        all.extend(Some(find_run_file(path)).filter(|run_file| run_file.exists()));
    }
    all
}

fn holds_rows(path: &Path) -> bool {
    file_starts_with(path, HEADER_START.as_bytes())
}

/// The results files in a folder itself, by name: those that begin as one does, and the CSV files
/// that have a run TOML, gzipped or not. Hidden files are drafts and locks.
pub(crate) fn results_files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let failed = |cause| Error::reading(folder.display(), &cause);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_csv = has_extension(&path, "csv") || has_extension(&name_after_gzip(&path), "csv");
        if !is_hidden
            && !has_extension(&path, "bak")
            && path.is_file()
            && (holds_rows(&path) || (is_csv && find_run_file(&path).exists()))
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
    let run_file = run_file_by_name(results);
    let bare = run_file.with_extension("").with_extension("");
    let is_preferred = results.extension() == Some("csv".as_ref()) && *results != bare;
    if !run_file.exists() || (is_preferred && holds_rows(results)) {
        return Ok(());
    }
    for twin in [bare.with_added_extension("csv"), bare.with_added_extension("CSV"), bare] {
        if run_file_by_name(&twin) == run_file
            && holds_rows(&twin)
            && !output::same_file(&twin, results)
        {
            refuse!(
                "{} would record its plan in {}, which holds the plan of {}; use another name",
                results.display(),
                run_file.display(),
                twin.display()
            );
        }
    }
    Ok(())
}

/// Whether a file is a run TOML, even one with a typo. One that a tool has rewritten lacks the first
/// line, but still has its format's version.
pub(crate) fn is_run_file(path: &Path) -> bool {
    let has_a_mark =
        |text: String| text.contains(FIRST_LINE) || text.to_lowercase().contains("format_version");
    path.is_file() && config_text(path).is_ok_and(has_a_mark)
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
        spelling.name("out")
    )
}

/// Refuses a results file whose run TOML says that it is of a later format.
pub(super) fn check_format(results: &Path) -> Result<()> {
    check_format_version(&find_run_file(results))
}

/// The plan recorded beside a results file, if there is one.
///
/// A run TOML that cannot be read is an error, since an unfinished run would otherwise pass for finished.
pub(crate) fn recorded_plan(results: &Path) -> Result<Option<StoredPlan>> {
    let path = find_run_file(results);
    if !is_run_file(&path) {
        return Ok(None);
    }
    check_format(results)?;
    match Settings::from_config(&path).and_then(StoredPlan::from_record) {
        Ok(plan) => Ok(Some(plan)),
        Err(Error::Input(cause)) => refuse!(
            "the plan of {} cannot be read, so nothing shows whether it is finished: {cause}. \
             Correct {}, or remove it to read the rows without a plan",
            results.display(),
            path.display()
        ),
        Err(other) => Err(other),
    }
}

pub(crate) fn write_run_file(
    results: &Path,
    plan: &StoredPlan,
    kernel: Option<Kernel>,
) -> Result<()> {
    let settings = toml::to_string(&plan.to_record(kernel)).expect("TOML can hold every setting");
    let text = format!("{FIRST_LINE}\n{settings}")
        .replace("\n[program]\n", "\n# Only --program starts these.\n[program]\n")
        .replace("\n[files]\n", "\n# Where each hash above was read from.\n[files]\n");
    hand_on_shared_plan(results)?;
    output::write_atomically(&run_file_path(results), text.as_bytes())
}

/// Before the plan of `r.csv` changes, an `r.csv.gz` that still relies on it gets its own copy.
pub(super) fn hand_on_shared_plan(results: &Path) -> Result<()> {
    let (other, shared) = (name_after_gzip(results), run_file_path(results));
    if other.exists() && find_run_file(&other) == shared && is_run_file(&shared) {
        let text = std::fs::read(&shared).map_err(|it| Error::reading(shared.display(), &it))?;
        output::write_atomically(&run_file_by_name(&other), &text)?;
    }
    Ok(())
}
