//! Configs, and the run TOML beside each results file, which is a config with a `[run]` table.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::shard::Shard;
use super::{Key, Plan, Settings};
use crate::error::{Error, Result, refuse};
use crate::input::{Line, Lines};
use crate::stream::Kernel;
use crate::{limits, words};

/// The version of the trials CSV and the run TOML, and of the seeded values in them.
const FORMAT_VERSION: i64 = 1;

impl Settings {
    /// Reads a config or a run TOML.
    pub fn from_config(path: &Path) -> Result<Self> {
        let table = read_table(path)?;
        check_version(path, &table)?;
        settings_of(path, table)
    }
}

pub(super) fn run_file_path(results: &Path) -> PathBuf {
    let is_csv = results.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let mut path =
        if is_csv { results.with_extension("") } else { results.to_owned() }.into_os_string();
    path.push(".run.toml");
    path.into()
}

/// The settings recorded beside a results file. A missing or damaged record is no error, since the
/// rows say what they are; one from a newer format is.
pub(super) fn recorded_settings(results: &Path) -> Result<Option<Settings>> {
    let path = run_file_path(results);
    let Ok(table) = read_table(&path) else { return Ok(None) };
    check_version(&path, &table)?;
    Ok(table.contains_key("run").then(|| settings_of(&path, table).ok()).flatten())
}

pub(super) fn run_file_text(plan: &Plan, kernel: Option<Kernel>) -> String {
    fn list(items: impl Iterator<Item = impl Into<Value>>) -> Value {
        Value::Array(items.map(Into::into).collect())
    }
    // TOML's integers stop at 2^63.
    let number = |value: u64| i64::try_from(value).map_or(value.to_string().into(), Value::Integer);
    let axes = &plan.axes;
    let mut lines = vec![
        "# The plan of the results file beside this one. Pass it to --config to run it again."
            .into(),
        format!("n = {}", list(axes.sizes.iter().copied().map(number))),
        format!("k = {}", list(axes.k.items())),
        format!("d = {}", list(axes.paper_d.then_some("paper").into_iter().chain(axes.d.items()))),
        format!("algo = {}", list(axes.algorithms.iter().map(|algo| algo.name()))),
        format!("engine = \"{}\"", axes.engine),
        format!("trials = {}", plan.trials),
        format!("seed = {}", number(plan.seed)),
    ];
    lines.extend((plan.shard != Shard::WHOLE).then(|| format!("shard = \"{}\"", plan.shard)));
    lines.push(format!("\n[run]\nversion = \"{}\"", env!("CARGO_PKG_VERSION")));
    lines.push(format!("format_version = {FORMAT_VERSION}"));
    lines.extend(kernel.map(|kernel| format!("kernel = \"{}\"", kernel.name())));
    lines.join("\n") + "\n"
}

fn read_table(path: &Path) -> Result<Table> {
    let mut lines = Lines::open(path, limits::CONFIG_BYTES)?;
    let (mut text, mut line) = (String::new(), Line::default());
    while lines.next(&mut line)? {
        // Pasting from a page or a word processor brings fences, curly quotes and odd spaces.
        if !line.text.trim_start().starts_with("```") {
            text += &line.text.replace(['“', '”'], "\"").replace(['\u{a0}', '\u{202f}'], " ");
        }
        text.push('\n');
    }
    text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
        Error::Input(format!(
            "{}: {}; write `key = value`, with ranges and rules in quotes, such as n = \"1e3..1e7\"",
            lines.place(before.matches('\n').count() as u64 + 1),
            error.message().trim_end()
        ))
    })
}

fn check_version(path: &Path, table: &Table) -> Result<()> {
    let recorded =
        entry(table, "run").and_then(Value::as_table).and_then(|run| entry(run, "format_version"));
    match recorded.and_then(|version| text_of(version)?.parse::<f64>().ok()) {
        Some(version) if version > FORMAT_VERSION as f64 => refuse!(
            "{} has format version {version}, which is newer than this msp-sim's {FORMAT_VERSION}; \
             upgrade msp-sim",
            path.display()
        ),
        _ => Ok(()),
    }
}

fn entry<'a>(table: &'a Table, name: &str) -> Option<&'a Value> {
    table.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

fn settings_of(path: &Path, table: Table) -> Result<Settings> {
    let mut settings = Settings::default();
    for (name, value) in table {
        if name.eq_ignore_ascii_case("run") && value.is_table() {
            continue;
        }
        let chosen = words::choose("key", &name, &Key::TABLE, |(_, name, _)| name);
        let (key, name, _) = chosen.map_err(|error| error.at(path.display()))?;
        let place = format!("{}: {name}", path.display());
        let Some(text) = text_of(&value) else {
            refuse!("{place}: give a number, a quoted text or a list of those");
        };
        if !settings.set_from(key, text, place.clone()) {
            refuse!("{place}: the key is given twice; remove one");
        }
    }
    Ok(settings)
}

/// The value as its flag would spell it.
fn text_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(format!("{number:?}")),
        Value::Array(items) => {
            Some(items.iter().map(text_of).collect::<Option<Vec<_>>>()?.join(","))
        }
        _ => None,
    }
}
