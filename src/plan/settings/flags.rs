//! Lays flags over a config, and spells settings as flags again.

use std::collections::BTreeSet;

use clap::{ArgMatches, FromArgMatches};
use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use super::{ReadingSettings, Settings};
use crate::plan::grammar::comma_doubt;
use crate::support::command::Flag;
use crate::support::error::{Result, refuse};

impl Settings {
    /// Takes the flags of a command that has all the settings, over any values from a config.
    pub(crate) fn with_flags(mut self, flags: &ArgMatches) -> Result<Self> {
        let mut of_config = std::mem::take(&mut self.param);
        self.update_from_arg_matches(flags).expect("the command has a flag for each setting");
        // Each parameter is overridden by itself.
        of_config.retain(|old| self.param.iter().all(|new| new.name != old.name));
        self.param.extend(of_config);
        if flags.contains_id("sample") {
            // These take the place of the config's samples, and of the hashes that pin those.
            self.sizes.sample_id = None;
        }
        for key in flags.ids().map(clap::Id::as_str) {
            self.origin.config_keys.remove(key);
            let text = flags.get_raw(key).and_then(|mut texts| texts.next()?.to_str());
            self.note_any_doubt(key, text.unwrap_or_default());
        }

        // `strips` takes the place of `k` and `strip_width`, unless only they are flags.
        if flags.contains_id("strips") {
            self.k.take_if(|_| !flags.contains_id("k"));
            self.sizes.reading.strip_width.take_if(|_| !flags.contains_id("strip_width"));
        } else if flags.contains_id("k") || flags.contains_id("strip_width") {
            self.strips = None;
        }
        self.check_none_is_given_twice()?;
        Ok(self)
    }

    pub(crate) fn check_none_is_given_twice(&self) -> Result<()> {
        let rivals =
            [("k", self.k.is_some()), ("strip_width", self.sizes.reading.strip_width.is_some())];
        for (rival, is_given) in rivals {
            if is_given && self.strips.is_some() {
                refuse!(
                    "{} gives the number and the widths of the strips; drop it, or {}",
                    self.place("strips"),
                    self.place(rival)
                );
            }
        }
        let mut names = BTreeSet::new();
        if let Some(second) = self.param.iter().find(|list| !names.insert(list.name)) {
            refuse!(
                "{}: `{}` is given twice; list its values once, with commas between them",
                self.place("param"),
                second.name
            );
        }
        Ok(())
    }

    /// Notes if a setting's text, such as `1,500`, may have been meant as one number.
    pub(super) fn note_any_doubt(&mut self, key: &str, text: &str) {
        let can_be_one_number = match key {
            "n" | "k" | "d" => true,
            // Trials mostly fall as N rises, so `500,100` is plainly a list.
            "trials" => text.split(',').take(2).map(|it| it.parse::<u64>().ok()).is_sorted(),
            _ => false,
        };
        match comma_doubt(text).filter(|_| can_be_one_number) {
            Some(doubt) => self.origin.doubts.insert(key.into(), doubt),
            None => self.origin.doubts.remove(key),
        };
    }

    /// The settings of a plan, as its run TOML has them. Samples and tables stand in them as their ids.
    pub(crate) fn as_flags(&self) -> Vec<Flag> {
        flags_of(self)
    }
}

impl ReadingSettings {
    pub(crate) fn as_flags(&self) -> Vec<Flag> {
        flags_of(self)
    }
}

fn flags_of(settings: &impl Serialize) -> Vec<Flag> {
    let Ok(Value::Object(values)) = serde_json::to_value(settings) else {
        unreachable!("a struct is an object")
    };
    let mut flags = Vec::new();
    for (key, value) in values {
        match value {
            Value::Null => {}
            Value::Bool(_) => flags.push(Flag::switch(&key)),
            Value::Object(table) => {
                for (name, value) in table {
                    flags.push(Flag::new(&key, format!("{name}={}", text_of(&value))));
                }
            }
            value => flags.push(Flag::new(&key, text_of(&value))),
        }
    }
    flags
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Array(items) => items.iter().map(text_of).join(","),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
