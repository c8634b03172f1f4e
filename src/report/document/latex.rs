//! Text and tables as LaTeX.

use std::ops::Range;

use itertools::Itertools;

use super::column::{Column, total_width};
use super::formula::{self, Markup};
use crate::support::text::{Piece, Text};

/// The characters of a table that fit across the page of an `article`, in its usual type and in a smaller one.
pub(super) const COLUMNS: [usize; 2] = [78, 88];
/// The rows that fit down that page.
const ROWS: usize = 48;
/// Older versions of LaTeX can hold back only 18 floats.
const TABLES_BETWEEN_CLEARINGS: usize = 12;

pub(super) fn text(text: &Text) -> String {
    let piece = |piece| match piece {
        Piece::Words(words) => words.chars().map(escaped).collect(),
        Piece::Formula(it) => format!("${}$", formula::set(it, Markup::Latex)),
    };
    text.pieces().into_iter().map(piece).collect()
}

fn escaped(c: char) -> String {
    match c {
        '%' | '&' | '_' | '#' | '$' | '{' | '}' => format!("\\{c}"),
        '^' | '~' => format!("\\{c}{{}}"),
        '\\' => r"\textbackslash{}".into(),
        '<' | '>' => format!("${c}$"),
        '|' => r"\textbar{}".into(),
        '§' => r"\S{}".into(),
        '†' => r"\dag{}".into(),
        '‡' => r"\ddag{}".into(),
        '₁' => "$_1$".into(),
        other => other.into(),
    }
}

/// Cuts the rows of a table into the fewest parts that each fit a page, all of about one length.
pub(super) fn pages(columns: &[Column]) -> impl Iterator<Item = Range<usize>> {
    let heads =
        columns.iter().filter(|it| it.heads_rows).map(|it| it.entries.iter().dedup().count());
    let rows = columns[0].rows();
    let pages = (rows + heads.sum::<usize>()).div_ceil(ROWS).min(rows);
    (0..pages).map(move |page| page * rows / pages..(page + 1) * rows / pages)
}

/// `number` counts the tables before this one.
pub(super) fn table(
    labels: &[String],
    caption: &Text,
    columns: &[Column],
    rows: Range<usize>,
    number: usize,
) -> String {
    let alignment = |column: &Column| match column.wrap_at {
        // A character of the small type is a little under half an em wide.
        Some(width) => format!("p{{{:.1}em}}", 0.42 * width as f64),
        None => if column.is_numeric { "r" } else { "l" }.into(),
    };
    let line = |entries: Vec<&Text>| entries.into_iter().map(text).join(" & ") + r" \\";
    let (heads, columns): (Vec<_>, Vec<_>) = columns.iter().cloned().partition(|it| it.heads_rows);
    let first_row = rows.start;
    let row = |row: usize| {
        let is_new = |it: &&Column| row == first_row || it.entries[row] != it.entries[row - 1];
        let head = |it: &Column| {
            let (count, head) = (columns.len(), text(&it.entries[row]));
            format!("\\multicolumn{{{count}}}{{@{{}}l}}{{\\emph{{{head}}}}} \\\\\n")
        };
        String::from_iter(heads.iter().filter(is_new).map(head))
            + &line(columns.iter().map(|column| &column.entries[row]).collect())
    };
    let clears = number > 0 && number.is_multiple_of(TABLES_BETWEEN_CLEARINGS);
    let size = if total_width(&columns) > COLUMNS[0] { "scriptsize" } else { "footnotesize" };
    [
        format!("{}\\begin{{table}}[htbp]", if clears { "\\clearpage\n" } else { "" }),
        format!("\\centering\\{size}\\setlength{{\\tabcolsep}}{{4pt}}"),
        format!("\\caption{{{}}}", text(caption)),
        labels.iter().map(|label| format!("\\label{{{label}}}%\n")).join("") + r"\smallskip",
        format!(
            "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule",
            columns.iter().map(alignment).join("")
        ),
        line(columns.iter().map(|column| &column.title).collect()),
        r"\midrule".into(),
        rows.map(row).join("\n"),
        "\\bottomrule\n\\end{tabular}\n\\end{table}".into(),
    ]
    .join("\n")
}

#[cfg(test)]
mod tests {
    use crate::support::text::text;

    #[test]
    fn only_what_is_marked_is_set_as_a_formula() {
        let latex = super::text(&text!("At $N = {}$, {} wins by 5%.", "1e3", "k $d_1$ 1e3"));
        assert_eq!(latex, r"At $N = 10^{3}$, k \$d\_1\$ 1e3 wins by 5\%.");
    }
}
