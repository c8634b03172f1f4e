//! Text and tables as Markdown.

use itertools::Itertools;

use super::column::{self, Column};
use crate::support::text::{Piece, Text};

pub(super) fn text(text: &Text) -> String {
    without_italics(&with_plain_words(text))
}

pub(super) fn table(columns: &[Column]) -> String {
    let mut columns = columns.to_vec();
    for Column { title, entries, .. } in &mut columns {
        entries.iter_mut().chain([title]).for_each(|it| *it = with_plain_words(it).into());
    }
    let mut lines = column::aligned(&columns, " | ");
    let rule = columns.iter().map(|column| if column.is_numeric { "--:" } else { "---" });
    lines.insert(1, Vec::from_iter(rule).join(" | "));
    lines.iter().map(|line| format!("| {} |", without_italics(line))).join("\n")
}

/// Two rules such as `2*sqrt` would otherwise put the text between them in italics.
fn without_italics(text: &str) -> String {
    text.replace('*', "\\*")
}

/// Escapes what could turn a user's name into markup. An underscore inside a word never does.
fn with_plain_words(text: &Text) -> String {
    let escaped = |words: &str| {
        let around = [' '].into_iter().chain(words.chars()).chain([' ']).tuple_windows();
        String::from_iter(around.flat_map(|(before, c, after): (char, char, char)| {
            let is_in_a_word = before.is_alphanumeric() && after.is_alphanumeric();
            let is_markup = r"\|<[`$&~".contains(c) || (c == '_' && !is_in_a_word);
            is_markup.then_some('\\').into_iter().chain([c])
        }))
    };
    let piece = |piece| match piece {
        Piece::Words(words) => escaped(words),
        Piece::Formula(formula) => formula.to_owned(),
    };
    text.pieces().into_iter().map(piece).collect()
}
