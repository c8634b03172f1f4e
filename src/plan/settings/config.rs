//! Reads the settings in a config or a run TOML.
//!
//! Each key is first brought into the case of its field, and each value into the text that its flag
//! would take. So `N = [1e3, 1e4]` becomes `n = "1e3, 1e4"`. serde does the rest.

use std::path::Path;

use clap::Args;
use serde_json::{Map, Value};
use toml::de::{DeTable, DeValue};

use super::Settings;
use crate::files::input::{Line, Lines};
use crate::plan::grammar::with_thousands_in_full;
use crate::support::error::{Error, Result, refuse};
use crate::support::{limits, memory, words};

/// The newest version of the trials CSV and the run TOML, and of the seeded values in them.
pub(in crate::plan) const FORMAT_VERSION: u64 = 5;
/// The keys that have no flag.
const KEYS_OF_A_RECORD: [&str; 4] = ["sample_id", "program", "files", "run"];
/// The parser takes this much memory for each byte of the costliest text, which is a list of single
/// digits.
const BYTES_A_PARSED_BYTE: u64 = 80;

impl Settings {
    pub(crate) fn from_config(path: &Path) -> Result<Self> {
        let text = config_text(path)?;
        let table = parse_toml(&text, path)?;
        check_version_in(&table, path)?;
        let mut values = values_by_key(&table).map_err(|error| error.at(path.display()))?;
        let doubt_of_d = take_over_thousands(&mut values, path);

        let Ok(mut settings) = serde_json::from_value::<Self>(values.clone().into()) else {
            return Err(first_mistake(&values).at(path.display()));
        };
        settings.origin.config = Some(path.into());
        for (key, value) in values {
            settings.note_any_doubt(&key, value.as_str().unwrap_or_default());
            settings.origin.config_keys.insert(key);
        }
        settings.origin.doubts.extend(doubt_of_d.map(|doubt| ("d".into(), doubt)));
        settings.sizes.reading.skip_oversize.take_if(|is_on| !*is_on);
        Ok(settings)
    }
}

/// The text of a config, without the fences that come with one that is copied from a page.
pub(crate) fn config_text(path: &Path) -> Result<String> {
    let mut lines = Lines::open(path, limits::CONFIG_BYTES)?;
    // A run TOML lists all its values of N on one line. The limit on the file still holds.
    lines.line_limit = usize::MAX;
    let (mut text, mut line) = (String::new(), Line::default());
    while lines.next(&mut line)? {
        text.extend([if line.text.starts_with("```") { "" } else { &line.text }, "\n"]);
    }
    Ok(text)
}

/// Refuses a run TOML of a later format. Any other file passes, as does a path without a file.
pub(crate) fn check_format_version(path: &Path) -> Result<()> {
    if path.is_file()
        && let Ok(text) = config_text(path)
        && let Ok(table) = parse_toml(&text, path)
    {
        check_version_in(&table, path)?;
    }
    Ok(())
}

fn check_version_in(table: &DeTable, path: &Path) -> Result<()> {
    if let Some(DeValue::Table(run)) = value_in_any_case(table, "run")
        && let Some(Ok(version)) = value_in_any_case(run, "format_version").map(text_of)
        && version.parse::<f64>().is_ok_and(|version| version > FORMAT_VERSION as f64)
    {
        refuse!(
            "{} has format version {version}, which is newer than this msp-sim's {FORMAT_VERSION}; \
             upgrade msp-sim",
            path.display()
        );
    }
    Ok(())
}

fn value_in_any_case<'a>(table: &'a DeTable, key: &str) -> Option<&'a DeValue<'a>> {
    let (_, value) = table.iter().find(|(name, _)| name.get_ref().eq_ignore_ascii_case(key))?;
    Some(value.get_ref())
}

/// This form of a table keeps the digits of a number, which a float would round.
fn parse_toml<'a>(text: &'a str, path: &Path) -> Result<DeTable<'a>> {
    let bytes = BYTES_A_PARSED_BYTE * text.len() as u64;
    memory::check(bytes, || format!("reading {}", path.display()))?;
    let error = match DeTable::parse(text) {
        Ok(table) => return Ok(table.into_inner()),
        Err(error) => error,
    };
    let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
    let lines_before = before.matches('\n').count();
    let line = text.lines().nth(lines_before).unwrap_or("");
    let before_comment = line.split('#').next().unwrap_or("");
    let cause = match before_comment.chars().find(|&c| "“”„‘’\u{a0}\u{202f}".contains(c))
    {
        Some('\u{a0}' | '\u{202f}') => "this line has a no-break space; type a plain one".into(),
        Some(quote) => format!("{quote} is a curly quote; type the straight one, \""),
        None => format!(
            "{}; write `key = value`, with ranges and rules in quotes, such as n = \"1e3..1e7\"",
            error.message().trim_end()
        ),
    };
    refuse!("{}, line {}: {cause}", path.display(), lines_before + 1)
}

/// The table in the shape of [`Settings`].
fn values_by_key(table: &DeTable) -> Result<Map<String, Value>> {
    let command = Settings::augment_args(clap::Command::new(""));
    let flags = command.get_arguments().map(|flag| flag.get_id().as_str());
    let keys = Vec::from_iter(flags.chain(KEYS_OF_A_RECORD));
    let mut values = Map::new();
    for (name, value) in table {
        let key = words::choose("key", name.get_ref(), &keys, |key| key)?;
        let flag = command.get_arguments().find(|flag| flag.get_id() == key);
        let value = match flag {
            Some(flag) if matches!(flag.get_action(), clap::ArgAction::Append) => {
                repeated(value.get_ref())
            }
            Some(flag) if flag.get_num_args().is_some_and(|count| !count.takes_values()) => {
                switch(value.get_ref())
            }
            None if key == "program" && !value.get_ref().is_table() => {
                refuse!("program: no file starts a program; give it as --program NAME=COMMAND")
            }
            None if key != "sample_id" => by_name(value.get_ref()),
            _ => text_of(value.get_ref()).map(|text| text.trim().into()),
        };
        if values.insert(key.into(), value.map_err(|error| error.at(key))?).is_some() {
            refuse!("{key}: the key is given twice; remove one");
        }
    }
    Ok(values)
}

/// A value as its flag would take it.
fn text_of(value: &DeValue) -> Result<String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Float(number) => Ok(number.as_str().into()),
        DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix()) {
            Ok(number) => Ok(number.to_string()),
            Err(_) => Ok(number.to_string()),
        },
        // With a space after it, a comma cannot be mistaken for a separator of thousands.
        DeValue::Array(_) => Ok(texts_of(value)?.join(", ")),
        _ => refuse!("give a number, a quoted text or a list of those"),
    }
}

fn texts_of(value: &DeValue) -> Result<Vec<String>> {
    match value {
        DeValue::Array(items) => items.iter().map(|item| text_of(item.get_ref())).collect(),
        single => Ok(vec![text_of(single)?]),
    }
}

/// The values of a flag that can be repeated. A table gives them as `NAME=VALUE`. They are not
/// trimmed, since a recorded path may end in a space.
fn repeated(value: &DeValue) -> Result<Value> {
    let DeValue::Table(table) = value else { return Ok(texts_of(value)?.into()) };
    let mut texts = Vec::new();
    for (name, value) in table {
        texts.push(format!("{}={}", name.get_ref(), text_of(value.get_ref())?));
    }
    Ok(texts.into())
}

fn switch(value: &DeValue) -> Result<Value> {
    let Some(is_on) = value.as_bool() else { refuse!("give true or false, without quotes") };
    Ok(is_on.into())
}

/// One of the tables that a run TOML ends with. Its lists stay lists.
fn by_name(value: &DeValue) -> Result<Value> {
    let DeValue::Table(table) = value else { refuse!("give a table, with its name in [brackets]") };
    let mut values = Map::new();
    for (name, value) in table {
        let value = match value.get_ref() {
            list @ DeValue::Array(_) => texts_of(list)?.into(),
            single => text_of(single)?.into(),
        };
        values.insert(name.get_ref().to_lowercase(), value);
    }
    Ok(values.into())
}

/// serde does not say which key it failed on, so each is tried alone.
fn first_mistake(values: &Map<String, Value>) -> Error {
    for (key, value) in values {
        if let Err(mistake) = serde_json::from_value::<Settings>(serde_json::json!({ key: value }))
        {
            return Error::Input(format!("{key}: {mistake}"));
        }
    }
    unreachable!("keys fail alone if they fail together")
}

/// Release 0.1 ran a d such as `2k` as two thousand, and its run TOMLs keep that meaning. A copy
/// under another name is someone's config. Returns the warning.
fn take_over_thousands(values: &mut Map<String, Value>, path: &Path) -> Option<String> {
    let release = values.get("run")?.get("version")?.as_str()?;
    if !release.starts_with("0.1.") || !path.to_string_lossy().ends_with(".run.toml") {
        return None;
    }
    let typed = values.get("d")?.as_str()?.to_owned();
    let in_full = with_thousands_in_full(&typed)?;
    values.insert("d".into(), in_full.as_str().into());
    Some(format!(
        "`{typed}` is read as `{in_full}`, as release 0.1 ran it; for a multiple of k, write it like '2*k'"
    ))
}
