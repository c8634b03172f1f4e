//! Text and tables as HTML.

use itertools::Itertools;

use super::column::Column;
use super::formula::{self, Markup};
use crate::pictures::html_text;
use crate::support::text::{Piece, Text};

const NO_BREAK: char = '\u{a0}';

pub(in crate::report) fn text(text: &Text) -> String {
    let piece = |piece| match piece {
        Piece::Words(words) => html_text(words),
        Piece::Formula(it) => {
            format!("<span class=\"formula\">{}</span>", formula::set(it, Markup::Html))
        }
    };
    text.pieces().into_iter().map(piece).collect()
}

/// A number may go on a second line only where its margin or its interval begins.
fn breakable(entry: &Text) -> String {
    let whole = entry.plain().replace(' ', &NO_BREAK.to_string());
    ['(', '±']
        .iter()
        .fold(whole, |it, start| it.replace(&format!("{NO_BREAK}{start}"), &format!(" {start}")))
}

/// The characters across a column in which every line is broken where it can be.
fn least_width(column: &Column) -> usize {
    let longest_word = |text: &str| text.split(' ').map(|word| word.chars().count()).max();
    let longest_piece = |text: &Text| {
        let length = |piece| match piece {
            Piece::Words(words) => longest_word(words),
            Piece::Formula(formula) => Some(formula.chars().count()),
        };
        text.pieces().into_iter().filter_map(length).max()
    };
    let width = |entry| {
        if column.is_numeric { longest_word(&breakable(entry)) } else { longest_piece(entry) }
    };
    column.entries.iter().filter_map(width).chain(longest_piece(&column.title)).max().unwrap_or(0)
}

/// The style sheet turns each row into a list where the page is narrower than `--characters`.
pub(super) fn table(caption: &Text, columns: &[Column]) -> String {
    let class = |column: &Column| match (column.is_key, column.is_numeric) {
        (true, _) => " class=\"key\"",
        (false, false) => " class=\"words\"",
        (false, true) => "",
    };
    let title = |column: &Column| {
        format!("<th scope=\"col\"{}>{}</th>", class(column), text(&column.title))
    };
    let entry = |column: &Column, row: usize| {
        let entry = &column.entries[row];
        let shown = if column.is_numeric {
            html_text(&breakable(entry)).replace('-', "−")
        } else {
            text(entry)
        };
        let name = html_text(&column.title.plain().replace("S_sp", "waste"));
        format!("<td{} data-title=\"{name}\">{shown}</td>", class(column))
    };
    let row =
        |row| format!("<tr>{}</tr>", columns.iter().map(|column| entry(column, row)).join(""));
    format!(
        "<div class=\"table\" style=\"--characters: {}\"><table>\n<caption>{}</caption>\n\
         <thead><tr>{}</tr></thead>\n<tbody>\n{}\n</tbody></table></div>",
        columns.iter().map(|column| least_width(column) + 1).sum::<usize>(),
        text(caption),
        columns.iter().map(title).join(""),
        (0..columns[0].entries.len()).map(row).join("\n")
    )
}
