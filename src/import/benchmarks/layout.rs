//! The notation for a file of numbers: `W H / n / w h copies`.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::support::error::{Error, Result, refuse};
use crate::support::words::quoted;

/// The words for each line of the head, and last for an item's line.
pub(crate) struct Layout(Vec<Vec<String>>);

/// The words that have a meaning, with those that may stand for them. Any other is skipped.
pub(super) const STRIP_WIDTH: &[&str] = &["W"];
pub(crate) const COUNT: &[&str] = &["n", "types"];
pub(crate) const WIDTH: &[&str] = &["w"];
pub(crate) const HEIGHT: &[&str] = &["h"];
pub(crate) const COPIES: &[&str] = &["copies", "demand"];
pub(crate) const ID: &[&str] = &["id"];

impl Layout {
    pub(crate) fn head(&self) -> &[Vec<String>] {
        &self.0[..self.0.len() - 1]
    }

    pub(crate) fn item(&self) -> &[String] {
        &self.0[self.0.len() - 1]
    }

    /// The line of the head and the place on it that hold `meaning`.
    pub(super) fn in_head(&self, meaning: &[&str]) -> Option<(usize, usize)> {
        self.head().iter().enumerate().find_map(|(line, words)| Some((line, find(words, meaning)?)))
    }

    pub(super) fn in_item(&self, meaning: &[&str]) -> Option<usize> {
        find(self.item(), meaning)
    }

    /// Whether an item is only a size and its copies, as in cutting stock. Its height is then 1.
    fn is_one_dimensional(&self) -> bool {
        self.item().len() == 2 && self.in_item(WIDTH).and(self.in_item(COPIES)).is_some()
    }
}

fn find(words: &[String], meaning: &[&str]) -> Option<usize> {
    words.iter().position(|word| meaning.contains(&&**word))
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let layout = Self(
            text.split('/')
                .map(|line| line.split_whitespace().map(String::from).collect())
                .collect(),
        );
        let uses = |meaning: &[&str]| {
            layout.0.iter().flatten().filter(|word| meaning.contains(&&***word)).count()
        };
        let fault = if layout.0.iter().any(Vec::is_empty) {
            "has an empty line".into()
        } else if layout.in_item(WIDTH).is_none()
            || (layout.in_item(HEIGHT).is_none() && !layout.is_one_dimensional())
        {
            "lacks w or h, in lower case, in its last line".into()
        } else if let Some(twice) =
            [STRIP_WIDTH, COUNT, WIDTH, HEIGHT, COPIES].into_iter().find(|it| uses(it) > 1)
        {
            format!("has {} twice", twice[0])
        } else if layout.in_item(STRIP_WIDTH).or(layout.in_item(COUNT)).is_some() {
            "has W or n in its last line, which is an item's".into()
        } else {
            return Ok(layout);
        };
        refuse!("{} {fault}; write it like 'W H / n / w h copies'", quoted(text))
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.iter().map(|words| words.join(" ")).join(" / "))
    }
}
