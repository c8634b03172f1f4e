//! Writes the commands that messages and pages suggest, so that a shell reads them back unchanged.

use std::fmt;
use std::path::Path;

use itertools::Itertools;

use super::setting::{Setting, Spelling};

#[must_use]
pub(crate) struct CommandText(String);

impl CommandText {
    /// A subcommand of `msp-sim`.
    pub(crate) fn new(subcommand: &str) -> Self {
        Self::of_program("msp-sim").word(subcommand)
    }

    pub(crate) fn of_program(name: &str) -> Self {
        Self(for_shell(name))
    }

    pub(crate) fn word(self, word: &str) -> Self {
        Self(format!("{self} {}", for_shell(word)))
    }

    /// A path, written so that it cannot be taken for a flag.
    pub(crate) fn path(self, path: &Path) -> Self {
        let text = path.to_string_lossy();
        let prefix = if text.starts_with('-') && text != "-" { "./" } else { "" };
        self.word(&format!("{prefix}{text}"))
    }

    pub(crate) fn settings(self, settings: impl IntoIterator<Item = (Setting, String)>) -> Self {
        match settings_text(settings, Spelling::Flags) {
            text if text.is_empty() => self,
            text => Self(format!("{self} {text}")),
        }
    }
}

impl fmt::Display for CommandText {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Some settings with their values.
pub(crate) fn settings_text(
    settings: impl IntoIterator<Item = (Setting, String)>,
    spelling: Spelling,
) -> String {
    let with_value = |(setting, text): (Setting, String)| match setting.is_switch() {
        true => spelling.name(setting),
        false => format!("{} {}", spelling.name(setting), for_shell(&text)),
    };
    settings.into_iter().map(with_value).join(" ")
}

/// Quotes a word of a suggested command, if a shell would otherwise change it.
pub(crate) fn for_shell(word: &str) -> String {
    let plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "+,-./:=_%".contains(c));
    if plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
