//! Text, tables and whole pages as HTML.

use itertools::Itertools;

use super::column::Column;
use crate::output::kinds::PAGE_MARK;

const STYLE: &str = include_str!("page.css");

/// Escapes text, for an element or an attribute.
pub(in crate::cli) fn text(plain: &str) -> String {
    crate::words::printable(plain)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(super) fn table(caption: &str, columns: &[Column]) -> String {
    let row = |at: usize, tag: &str| {
        let entry = |column: &Column| {
            format!(
                "<{tag}{}>{}</{tag}>",
                if column.is_numeric { "" } else { " class=\"words\"" },
                text(&column.entries[at])
            )
        };
        format!("<tr>{}</tr>", columns.iter().map(entry).join(""))
    };
    let body = (1..columns[0].entries.len()).map(|at| row(at, "td")).join("\n");
    format!(
        "<p class=\"caption\">{}</p>\n<div class=\"table\" tabindex=\"0\"><table>\n<thead>{}</thead>\n<tbody>\n{body}\n</tbody></table></div>",
        text(caption),
        row(0, "th")
    )
}

/// A page that loads nothing else. Its policy makes the browser see to that.
pub(in crate::cli) fn page(title: &str, class: &str, body: &str) -> String {
    let (title, version) = (text(title), env!("CARGO_PKG_VERSION"));
    format!(
        r#"{PAGE_MARK}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body class="{class}">
<h1>{title}</h1>
{body}
<footer>Made by msp-sim {version}.</footer>
</body>
</html>
"#
    )
}
