//! Tables as HTML.

use itertools::Itertools;

use super::column::Column;
use crate::pictures::html_text;

pub(super) fn table(caption: &str, columns: &[Column]) -> String {
    let row = |at: usize, tag: &str| {
        let entry = |column: &Column| {
            format!(
                "<{tag}{}>{}</{tag}>",
                if column.is_numeric { "" } else { " class=\"words\"" },
                html_text(&column.entries[at])
            )
        };
        format!("<tr>{}</tr>", columns.iter().map(entry).join(""))
    };
    let body = (1..columns[0].entries.len()).map(|at| row(at, "td")).join("\n");
    format!(
        "<p class=\"caption\">{}</p>\n<div class=\"table\" tabindex=\"0\"><table>\n<thead>{}</thead>\n<tbody>\n{body}\n</tbody></table></div>",
        html_text(caption),
        row(0, "th")
    )
}
