//! Headings, paragraphs and tables, as plain text of a given width, as Markdown or as LaTeX.

use crate::words::printable;
use itertools::Itertools;

const GAP: usize = 2;

#[derive(Clone)]
pub(super) struct Column {
    /// The title, then one entry for each row.
    entries: Vec<String>,
    numeric: bool,
    /// Whether it names the rows, and so is repeated where a table goes on below.
    is_key: bool,
}

impl Column {
    pub(super) fn words(title: &str, entries: impl Iterator<Item = impl ToString>) -> Self {
        let entries = std::iter::once(title.to_owned())
            .chain(entries.map(|entry| entry.to_string()))
            .collect();
        Self { entries, numeric: false, is_key: false }
    }

    pub(super) fn numbers(title: &str, entries: impl Iterator<Item = Option<String>>) -> Self {
        Self { numeric: true, ..Self::words(title, entries.map(Option::unwrap_or_default)) }
    }

    pub(super) fn key(self) -> Self {
        Self { is_key: true, ..self }
    }

    fn width(&self) -> usize {
        self.entries.iter().map(|entry| entry.chars().count()).max().unwrap_or(0)
    }

    fn padded(&self) -> Vec<String> {
        let width = self.width();
        let pad = |entry| {
            if self.numeric { format!("{entry:>width$}") } else { format!("{entry:width$}") }
        };
        self.entries.iter().map(pad).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Plain {
        width: usize,
    },
    Markdown,
    /// All text must be LaTeX already.
    Latex,
}

pub(super) struct Document {
    style: Style,
    blocks: Vec<String>,
}

impl Document {
    pub(super) fn new(style: Style) -> Self {
        Self { style, blocks: Vec::new() }
    }

    pub(super) fn plain(width: usize) -> Self {
        Self::new(Style::Plain { width })
    }

    pub(super) fn heading(&mut self, text: &str) {
        self.blocks.push(match self.style {
            Style::Plain { width } => {
                format!("{}\n{}", wrapped(text, width), "─".repeat(text.chars().count().min(width)))
            }
            Style::Markdown => format!("## {}", markdown(text)),
            Style::Latex => format!("\\paragraph{{{text}}}"),
        });
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        self.blocks.push(match self.style {
            Style::Plain { width } => wrapped(text, width),
            Style::Markdown => wrapped(&markdown(text), 100),
            Style::Latex => wrapped(text, 100),
        });
    }

    /// Empty columns are left out. A table that is too wide goes on below, with its first column
    /// and its keys.
    pub(super) fn table(&mut self, mut columns: Vec<Column>) {
        columns.retain(|column| column.entries[1..].iter().any(|entry| !entry.is_empty()));
        let keys = columns.iter().skip(1).take_while(|column| column.is_key).count() + 1;
        let Some((keys, mut rest)) = columns.split_at_checked(keys) else { return };
        let page = if let Style::Plain { width } = self.style { width } else { usize::MAX };
        while !rest.is_empty() {
            let mut used = keys.iter().map(|key| GAP + key.width()).sum::<usize>() - GAP;
            let fits = |column: &&Column| {
                used += GAP + column.width();
                used <= page
            };
            let mut count = rest.iter().take_while(fits).count().max(1);
            let parts_a_figure_from_its_interval =
                rest.get(count).is_some_and(|next| next.entries[0].starts_with('±'));
            if count > 1 && parts_a_figure_from_its_interval {
                count -= 1;
            }
            self.blocks.push(self.rows(keys.iter().chain(&rest[..count]).collect()));
            rest = &rest[count..];
        }
    }

    fn rows(&self, columns: Vec<&Column>) -> String {
        let padded: Vec<_> = columns.iter().map(|column| column.padded()).collect();
        let join = |entries: Vec<&str>| match self.style {
            Style::Plain { .. } => entries.join(&" ".repeat(GAP)).trim_end().to_owned(),
            Style::Markdown => format!("| {} |", markdown(&entries.join(" | "))),
            Style::Latex => format!("{} \\\\", entries.join(" & ")),
        };
        let row = |row: usize| join(padded.iter().map(|entries| &*entries[row]).collect());
        let mut lines: Vec<_> = (0..padded[0].len()).map(row).collect();
        let aligned = |right, left| {
            columns.iter().map(move |column| if column.numeric { right } else { left })
        };
        match self.style {
            Style::Plain { .. } => {}
            Style::Markdown => lines.insert(1, join(aligned("--:", "---").collect())),
            Style::Latex => {
                lines.insert(1, "\\midrule".into());
                let format: String = aligned("r", "l").collect();
                lines.insert(0, format!("\\begin{{center}}\\small\n\\begin{{tabular}}{{@{{}}{format}@{{}}}}\n\\toprule"));
                lines.push("\\bottomrule\n\\end{tabular}\n\\end{center}".into());
            }
        }
        lines.join("\n")
    }

    pub(super) fn finish(self) -> String {
        printable(&self.blocks.join("\n\n")) + "\n"
    }
}

/// Two rules such as `2*sqrt` would otherwise put the text between them in italics.
fn markdown(text: &str) -> String {
    text.replace('*', "\\*")
}

/// Breaks a line between words. A word that is longer than `width` stays whole.
pub(super) fn wrapped(text: &str, width: usize) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.is_empty() || line.chars().count() + word.chars().count() <= width)
        {
            Some(line) => line.extend([word, " "]),
            None => lines.push(format!("{word} ")),
        }
    }
    lines.iter().map(|line| line.trim_end()).join("\n")
}
