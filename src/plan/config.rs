//! Configs: a sweep's settings in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::files::input::{Line, Lines};
use crate::support::error::{Error, Result, refuse};
use crate::support::setting::Setting;
use crate::support::{limits, memory, words};

/// The newest version of the trials CSV and the run TOML, and of the seeded values in them.
const FORMAT_VERSION: u32 = 5;
/// The parser takes this much memory for each byte of the costliest text, which is a list of single
/// digits.
const BYTES_A_PARSED_BYTE: u64 = 80;

/// A config's keys, each with its value as a flag would spell it, or `None` if no flag could.
pub(crate) struct Config {
    entries: Vec<(String, Option<String>)>,
    /// The keys whose value is `true` or `false`. Their entries have no text.
    booleans: BTreeMap<String, bool>,
    /// The `[run]` table, which only a run TOML has.
    pub(crate) run: Option<Vec<(String, Option<String>)>>,
}

impl Config {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let mut lines = Lines::open(path, limits::CONFIG_BYTES)?;
        // A run TOML lists all its values of N on one line. The limit on the file still holds.
        lines.line_limit = usize::MAX;
        let (mut text, mut line) = (String::new(), Line::default());
        while lines.next(&mut line)? {
            text.extend([&line.text, "\n"]);
        }
        let bytes = BYTES_A_PARSED_BYTE * text.len() as u64;
        memory::check(bytes, || format!("reading {}", lines.name))?;
        if DeTable::parse(&text).is_err() {
            text = text.lines().map(without_marks_of_pasting).collect();
        }
        // This form keeps the digits of a number, which a float would round.
        let table = DeTable::parse(&text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
            Error::Input(format!(
                "{}: {}; write `key = value`, with ranges and rules in quotes, such as n = \"1e3..1e7\"",
                lines.place(before.matches('\n').count() as u64 + 1),
                error.message().trim_end()
            ))
        })?;
        let mut config = Self { entries: Vec::new(), booleans: BTreeMap::new(), run: None };
        for (name, value) in table.get_ref() {
            match value.get_ref() {
                DeValue::Table(run) if name.get_ref().eq_ignore_ascii_case("run") => {
                    let entries = run.iter().map(|(name, value)| {
                        (name.get_ref().to_lowercase(), text_of(value.get_ref()))
                    });
                    config.run = Some(entries.collect());
                }
                DeValue::Table(named)
                    if ["param", "program", "sample", "files"]
                        .contains(&&*name.get_ref().to_lowercase()) =>
                {
                    let key = name.get_ref();
                    for (name, values) in named {
                        let text = text_of(values.get_ref())
                            .map(|text| format!("{}={text}", name.get_ref()));
                        config.entries.push((key.to_string(), text));
                    }
                }
                // A path may hold a comma, so these cannot be joined as other lists are.
                DeValue::Array(samples) if name.get_ref().eq_ignore_ascii_case("sample") => {
                    let entry = |it: &Spanned<DeValue>| ("sample".into(), text_of(it.get_ref()));
                    config.entries.extend(samples.iter().map(entry));
                }
                value => {
                    let key = name.get_ref().to_string();
                    config.booleans.extend(value.as_bool().map(|is_on| (key.clone(), is_on)));
                    config.entries.push((key, text_of(value)));
                }
            }
        }
        Ok(config)
    }

    pub(crate) fn run_value(&self, wanted: &str) -> Option<&str> {
        self.run.iter().flatten().find(|(name, _)| name == wanted)?.1.as_deref()
    }

    /// A copy under another name is someone's config.
    pub(super) fn is_run_file_of_release_0_1(&self, path: &Path) -> bool {
        path.to_string_lossy().ends_with(".run.toml")
            && self.run_value("version").is_some_and(|version| version.starts_with("0.1."))
    }

    pub(crate) fn check_version(&self, path: &Path) -> Result<()> {
        match self.run_value("format_version").and_then(|version| version.parse::<f64>().ok()) {
            Some(version) if version > FORMAT_VERSION.into() => refuse!(
                "{} has format version {version}, which is newer than this msp-sim's {FORMAT_VERSION}; \
                 upgrade msp-sim",
                path.display()
            ),
            _ => Ok(()),
        }
    }

    /// Each setting with its text, in the order in which they are to be read.
    pub(crate) fn settings(&self, path: &Path) -> Result<Vec<(Setting, String)>> {
        let mut settings: Vec<(Setting, String)> = Vec::new();
        for (name, text) in &self.entries {
            let chosen = words::choose("key", name, Setting::KEYS, |(_, key)| key);
            let (setting, key) = chosen.map_err(|error| error.at(path.display()))?;
            let place = format!("{}: {key}", path.display());
            if setting.is_switch() {
                let Some(&is_on) = self.booleans.get(name) else {
                    refuse!("{place}: give true or false, without quotes");
                };
                // A switch that is on has an empty text, and one that is off is not there.
                settings.extend(is_on.then(|| (setting, String::new())));
                continue;
            }
            let Some(text) = text else {
                refuse!("{place}: give a number, a quoted text or a list of those");
            };
            if !setting.has_names() && settings.iter().any(|(earlier, _)| *earlier == setting) {
                refuse!("{place}: the key is given twice; remove one");
            }
            // A run TOML spells its paths exactly. A person may leave spaces around a value.
            let is_exact =
                [Setting::Sample, Setting::Files].contains(&setting) && self.run.is_some();
            settings.push((setting, if is_exact { text } else { text.trim() }.to_owned()));
        }
        settings.sort();
        Ok(settings)
    }
}

/// Pasting from a page or a word processor brings fences, curly quotes and odd spaces. The inside of
/// a string is left as it is, since it may be a path.
fn without_marks_of_pasting(line: &str) -> String {
    if line.trim_start().starts_with("```") {
        return "\n".into();
    }
    // The characters that would close the open string.
    let (mut closers, mut is_escaped) = ("", false);
    let mend = |c: char| {
        let was_escaped = std::mem::take(&mut is_escaped);
        match c {
            _ if was_escaped => return c,
            '\\' => is_escaped = closers.contains('"'),
            _ if closers.contains(c) => closers = "",
            _ if !closers.is_empty() => return c,
            '\u{a0}' | '\u{202f}' => return ' ',
            '"' => closers = "\"",
            '\'' => closers = "'",
            '“' | '”' => closers = "\"“”",
            _ => {}
        }
        if matches!(c, '“' | '”') { '"' } else { c }
    };
    line.chars().map(mend).chain(['\n']).collect()
}

fn text_of(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => {
            Some(i128::from_str_radix(number.as_str(), number.radix()).ok()?.to_string())
        }
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Array(items) => {
            // With a space after it, a comma cannot be mistaken for a separator of thousands.
            Some(
                items
                    .iter()
                    .map(|item| text_of(item.get_ref()))
                    .collect::<Option<Vec<_>>>()?
                    .join(", "),
            )
        }
        _ => None,
    }
}
