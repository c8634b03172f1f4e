//! Names settings in messages, and writes the commands that messages and pages suggest, so that a
//! shell reads them back unchanged.

use std::fmt;
use std::path::Path;

use itertools::Itertools;

/// How a message names a setting. Whoever will show the message chooses.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Spelling {
    /// As the command line does, such as `--force`.
    #[default]
    Flags,
    /// As the library does, such as `overwrite`.
    Methods,
}

impl Spelling {
    /// `key` is the setting's name in a config.
    pub(crate) fn name(self, key: &str) -> String {
        match (self, key) {
            (Self::Flags, _) => format!("--{}", key.replace('_', "-")),
            (Self::Methods, "algo") => "`algorithms`".into(),
            (Self::Methods, "param") => "`parameter`".into(),
            (Self::Methods, "order") => "`orders`".into(),
            (Self::Methods, "sample") => "`samples`".into(),
            (Self::Methods, "out") => "path".into(),
            (Self::Methods, "force") => "`overwrite`".into(),
            (Self::Methods, _) => format!("`{key}`"),
        }
    }

    pub(crate) fn names<const COUNT: usize>(self, keys: [&str; COUNT]) -> [String; COUNT] {
        keys.map(|key| self.name(key))
    }
}

/// A setting with its value, as it is typed.
#[derive(Clone)]
pub(crate) struct Flag {
    pub(crate) key: String,
    /// A switch has none.
    value: Option<String>,
}

impl Flag {
    pub(crate) fn new(key: &str, value: impl ToString) -> Self {
        Self { key: key.into(), value: Some(value.to_string()) }
    }

    pub(crate) fn switch(key: &str) -> Self {
        Self { key: key.into(), value: None }
    }

    pub(crate) fn text(&self) -> &str {
        self.value.as_deref().unwrap_or_default()
    }
}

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

    pub(crate) fn flags(self, flags: impl IntoIterator<Item = Flag>) -> Self {
        match flags_text(flags, Spelling::Flags) {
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

pub(crate) fn flags_text(flags: impl IntoIterator<Item = Flag>, spelling: Spelling) -> String {
    let spelt = |Flag { key, value }| match value {
        Some(value) => format!("{} {}", spelling.name(&key), for_shell(&value)),
        None => spelling.name(&key),
    };
    flags.into_iter().map(spelt).join(" ")
}

/// Quotes a word of a suggested command, if a shell would otherwise change it.
pub(crate) fn for_shell(word: &str) -> String {
    let plain =
        !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "+,-./:=_%".contains(c));
    if plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
