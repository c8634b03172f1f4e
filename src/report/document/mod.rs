//! Headings, paragraphs and tables, as plain text of a given width, Markdown, LaTeX or HTML.

mod column;
pub(super) mod html;
mod latex;
mod wrap;

use std::collections::HashMap;

use itertools::Itertools;

use crate::files::output::kinds::LATEX_REPORT_MARK;
use crate::pictures::html_text;
use crate::support::words::printable;

pub(crate) use column::Column;
pub(crate) use wrap::wrapped;

/// Text is never wider than this, which is also its width in a file or a pipe.
pub(crate) const WIDEST: usize = 100;
const GAP: usize = 2;
/// The characters of a table that fit across a LaTeX page, and the rows that fit down one.
const LATEX_COLUMNS: usize = 78;
const LATEX_ROWS: usize = 36;
/// A last column of words is wrapped if it can be this wide, and otherwise goes on below.
const NARROWEST_WRAPPED: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Plain { width: usize },
    Markdown,
    Latex,
    Html,
}

pub(crate) struct Document {
    pub(super) style: Style,
    blocks: Vec<String>,
    /// The number of LaTeX tables so far with each label.
    uses_of_labels: HashMap<String, usize>,
}

impl Document {
    pub(crate) fn new(style: Style) -> Self {
        Self {
            style,
            blocks: Vec::from_iter((style == Style::Latex).then(|| LATEX_REPORT_MARK.into())),
            uses_of_labels: HashMap::new(),
        }
    }

    pub(crate) fn plain(width: usize) -> Self {
        Self::new(Style::Plain { width })
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.blocks.push(match self.style {
            Style::Plain { width } => {
                format!("{}\n{}", wrapped(text, width), "─".repeat(text.chars().count().min(width)))
            }
            Style::Markdown => format!("## {}", markdown(text)),
            Style::Latex => format!("\\paragraph{{{}.}}\\leavevmode", latex::text(text)),
            Style::Html => format!("<h2>{}</h2>", html_text(text)),
        });
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.blocks.push(match self.style {
            Style::Plain { width } => wrapped(text, width),
            Style::Markdown => wrapped(&markdown(text), 100),
            Style::Latex => wrapped(&latex::text(text), 100),
            Style::Html => format!("<p>{}</p>", html_text(text)),
        });
    }

    /// Adds text that is in the document's own markup already.
    pub(super) fn markup(&mut self, markup: String) {
        self.blocks.push(markup);
    }

    pub(crate) fn table(&mut self, columns: Vec<Column>) {
        self.captioned("", "", columns);
    }

    /// Only LaTeX and HTML show the caption, and only LaTeX uses the label.
    ///
    /// Empty columns are left out. A table that is too wide goes on below, with its first column and its keys.
    pub(super) fn captioned(&mut self, label: &str, caption: &str, mut columns: Vec<Column>) {
        columns.retain(|column| !column.is_empty());
        let keys = columns.iter().skip(1).take_while(|column| column.is_key).count() + 1;
        let Some((keys, mut rest)) = columns.split_at_checked(keys) else { return };
        let page = match self.style {
            Style::Plain { width } => width,
            Style::Latex => LATEX_COLUMNS,
            Style::Markdown | Style::Html => usize::MAX,
        };
        let mut caption = caption.to_owned();
        while !rest.is_empty() {
            let used = |count: usize| {
                keys.iter().chain(&rest[..count]).map(|column| column.width() + GAP).sum::<usize>()
                    - GAP
            };
            let mut count = (1..=rest.len()).take_while(|&count| used(count) <= page).count();
            let room = page.saturating_sub(used(count) + GAP);
            let mut part = [keys, &rest[..count]].concat();
            if let [last] = &rest[count..]
                && !last.is_numeric
                && (room >= NARROWEST_WRAPPED || count == 0)
            {
                part.push(Column { wrap_at: Some(room.max(1)), ..last.clone() });
            } else if count == 0 {
                part.push(rest[0].clone());
            } else if count > 1 && rest.get(count).is_some_and(Column::is_margin) {
                // An interval stays with its figure.
                part.pop();
            }
            count = part.len() - keys.len();
            self.add_part(label, &mut caption, &part);
            rest = &rest[count..];
        }
    }

    fn add_part(&mut self, label: &str, caption: &mut String, columns: &[Column]) {
        let rows = columns[0].entries.len();
        let row = |at: usize, spell: fn(&str) -> String, between: &str| {
            columns.iter().map(|column| spell(&column.entries[at])).join(between)
        };
        match self.style {
            Style::Plain { .. } => self.blocks.push(
                column::aligned(columns, &" ".repeat(GAP))
                    .iter()
                    .map(|line| line.trim_end())
                    .join("\n"),
            ),
            Style::Markdown => {
                let mut lines = column::aligned(columns, " | ");
                lines.insert(
                    1,
                    columns
                        .iter()
                        .map(|column| if column.is_numeric { "--:" } else { "---" })
                        .join(" | "),
                );
                self.blocks
                    .push(lines.iter().map(|line| format!("| {} |", markdown(line))).join("\n"));
            }
            Style::Html => self.blocks.push(html::table(caption, columns)),
            Style::Latex => {
                for first in (1..rows).step_by(LATEX_ROWS) {
                    let earlier_tables = self.uses_of_labels.values().sum();
                    let uses = self.uses_of_labels.entry(label.into()).or_default();
                    *uses += 1;
                    let unique =
                        if *uses == 1 { label.to_owned() } else { format!("{label}-{uses}") };
                    let lines = [0]
                        .into_iter()
                        .chain(first..rows.min(first + LATEX_ROWS))
                        .map(|at| row(at, latex::text, " & "));
                    self.blocks.push(latex::table(
                        &unique,
                        caption,
                        columns,
                        lines.collect(),
                        earlier_tables,
                    ));
                    if !caption.ends_with("(continued)") {
                        *caption += " (continued)";
                    }
                }
            }
        }
    }

    pub(crate) fn finish(self) -> String {
        printable(&self.blocks.join("\n\n")) + "\n"
    }
}

/// Two rules such as `2*sqrt` would otherwise put the text between them in italics.
fn markdown(text: &str) -> String {
    text.replace('*', "\\*")
}
