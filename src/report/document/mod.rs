//! Headings, paragraphs, lists and tables, as plain text of a given width, Markdown, LaTeX or HTML.

mod column;
mod formula;
pub(super) mod html;
mod labels;
mod latex;
mod markdown;
mod wrap;

use itertools::Itertools;

use crate::plan::SeriesKey;
use crate::support::text::{Text, text};
use crate::support::words::{counted, printable};

pub(crate) use column::Column;
pub(super) use column::INTERVAL_TITLE;
pub(crate) use labels::Labels;
pub(crate) use wrap::wrapped;

/// Text is never wider than this, which is also its width in a file or a pipe.
pub(crate) const WIDEST: usize = 100;
const MOST_ROWS_UNFOLDED: usize = 16;
const LATEX_ADVICE: &str = r"% A report by msp-sim, for \input. It needs \usepackage{booktabs}.";
/// The mark after a doubtful interval.
pub(super) const DOUBT: &str = "?";
/// The mark before a number of the leap engine, where engines are pooled.
pub(super) const LEAP: &str = "‡";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Plain { width: usize },
    Markdown,
    Latex,
    Html,
}

impl Style {
    /// Whether it is for someone who only reads, and so has titles in place of the names that one types.
    pub(super) fn is_typeset(self) -> bool {
        matches!(self, Self::Latex | Self::Html)
    }

    /// The characters that fit across a table.
    fn width(self) -> usize {
        match self {
            Self::Plain { width } => width,
            Self::Latex => latex::COLUMNS[1],
            // Their readers break the lines of a wide table.
            Self::Markdown | Self::Html => 120,
        }
    }

    pub(super) fn fits(self, columns: &[Column]) -> bool {
        column::total_width(columns) <= self.width()
    }
}

/// Only LaTeX and HTML show a table's caption, and only LaTeX has its labels.
#[derive(Default)]
pub(super) struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) caption: Text,
    /// What its counted labels begin with.
    pub(super) stem: String,
    /// The columns that those labels go by, if they are not its own.
    pub(super) counted_columns: Option<Vec<Column>>,
    /// The part of the report, and each series that gets a label, with its first row.
    pub(super) series: (&'static str, Vec<(usize, SeriesKey)>),
}

pub(crate) struct Document {
    pub(super) style: Style,
    blocks: Vec<String>,
    /// Headings are written only once something stands under them.
    waiting_heading: Option<Text>,
    waiting_fold: Option<Text>,
    /// The headings that have been written.
    headings: Vec<Text>,
    /// It is written once, after the first thing that has the mark.
    pub(super) doubt_note: Option<Text>,
    labels: Labels,
    latex_tables: usize,
    has_a_table: bool,
}

impl Document {
    pub(crate) fn new(style: Style, labels: Labels) -> Self {
        Self {
            style,
            blocks: Vec::from_iter((style == Style::Latex).then(|| LATEX_ADVICE.into())),
            waiting_heading: None,
            waiting_fold: None,
            headings: Vec::new(),
            doubt_note: None,
            labels,
            latex_tables: 0,
            has_a_table: false,
        }
    }

    pub(crate) fn plain(width: usize) -> Self {
        Self::new(Style::Plain { width }, Labels::default())
    }

    /// It is left out if nothing follows it before the next.
    pub(crate) fn heading(&mut self, text: impl Into<Text>) {
        self.waiting_heading = Some(text.into());
    }

    /// In HTML, what `fill` adds is folded away behind the title. Elsewhere the title is a heading.
    pub(super) fn fold(&mut self, title: Text, fill: impl FnOnce(&mut Self)) {
        if self.style == Style::Html {
            self.waiting_fold = Some(title);
            fill(self);
            self.blocks.extend(self.waiting_fold.take().is_none().then(|| "</details>".into()));
        } else {
            self.heading(title);
            fill(self);
            self.end_section();
        }
    }

    /// What follows does not belong to the last heading.
    pub(super) fn end_section(&mut self) {
        self.waiting_heading = None;
    }

    pub(crate) fn paragraph(&mut self, text: impl Into<Text>) {
        let text = self.spelt(&text.into());
        self.markup(match self.style {
            Style::Plain { width } => wrapped(&text, width),
            Style::Markdown | Style::Latex => wrapped(&text, WIDEST),
            Style::Html => format!("<p>{text}</p>"),
        });
    }

    /// Each item comes with its class for the style sheet.
    pub(super) fn list<'a>(&mut self, items: impl Iterator<Item = (&'a Text, &'static str)>) {
        let hanging = |start: &str, item: &Text, width: usize| {
            let lines = wrapped(&self.spelt(item), width.saturating_sub(start.len()));
            start.to_owned() + &lines.replace('\n', &format!("\n{}", " ".repeat(start.len())))
        };
        let items = items.map(|(item, class)| match self.style {
            Style::Plain { width } => hanging("- ", item, width),
            Style::Markdown => hanging("- ", item, WIDEST),
            Style::Latex => hanging(r"\item ", item, WIDEST),
            Style::Html if class.is_empty() => format!("<li>{}</li>", self.spelt(item)),
            Style::Html => format!("<li class=\"{class}\">{}</li>", self.spelt(item)),
        });
        let items = Vec::from_iter(items).join("\n");
        self.markup(match self.style {
            Style::Latex => format!("\\begin{{itemize}}\\raggedright\n{items}\n\\end{{itemize}}"),
            Style::Html => format!("<ul class=\"findings\">\n{items}\n</ul>"),
            _ => items,
        });
    }

    /// Adds text that is in the document's own markup already.
    pub(super) fn markup(&mut self, markup: String) {
        if let Some(heading) = self.waiting_heading.take() {
            let text = self.spelt(&heading);
            self.headings.push(heading);
            self.blocks.push(match self.style {
                Style::Plain { width } => {
                    format!(
                        "{}\n{}",
                        wrapped(&text, width),
                        "─".repeat(text.chars().count().min(width))
                    )
                }
                Style::Markdown => format!("## {text}"),
                Style::Latex => format!("\\paragraph{{{text}.}}\\leavevmode"),
                Style::Html => format!("<h2 id=\"part{}\">{text}</h2>", self.headings.len()),
            });
        }
        if let Some(title) = self.waiting_fold.take() {
            self.blocks.push(format!("<details>\n<summary>{}</summary>", self.spelt(&title)));
        }
        self.blocks.push(markup);
    }

    pub(super) fn spelt(&self, text: &Text) -> String {
        match self.style {
            Style::Plain { .. } => text.to_string(),
            Style::Markdown => markdown::text(text),
            Style::Latex => latex::text(text),
            Style::Html => html::text(text),
        }
    }

    pub(super) fn explain_doubt(&mut self) {
        if let Some(note) = self.doubt_note.take() {
            self.paragraph(note);
        }
    }

    pub(crate) fn table(&mut self, columns: Vec<Column>) {
        self.captioned(Table { columns, ..Table::default() });
    }

    /// Empty columns are left out. A table that is too wide goes on below, with its keys.
    pub(super) fn captioned(&mut self, table: Table) {
        self.write_table(&table);
        self.explain_doubt_in(&table);
    }

    /// As [`Self::captioned`], but in HTML a long table is folded away behind its subject.
    pub(super) fn folded_if_long(&mut self, subject: Text, table: Table) {
        match table.columns.first().map_or(0, Column::rows) {
            rows if rows > MOST_ROWS_UNFOLDED && self.style == Style::Html => {
                let title = text!("{} ({})", subject, counted(rows as u64, "row"));
                self.fold(title, |document| document.write_table(&table));
            }
            _ => self.write_table(&table),
        }
        self.explain_doubt_in(&table);
    }

    /// As [`Self::captioned`], for a table whose marks of doubt are explained elsewhere.
    pub(super) fn write_table(&mut self, table: &Table) {
        let parts = match self.style {
            Style::Markdown | Style::Html => column::split(&table.columns, usize::MAX),
            // The smaller type is only for a table that the usual one would split.
            Style::Latex => Some(column::split(&table.columns, latex::COLUMNS[0]))
                .filter(|parts| parts.len() == 1)
                .unwrap_or_else(|| column::split(&table.columns, self.style.width())),
            Style::Plain { width } => column::split(&table.columns, width),
        };
        self.has_a_table |= !parts.is_empty();
        let continued = text!("{} (continued)", &table.caption);
        for (number, columns) in parts.iter().enumerate() {
            let caption = if number == 0 { &table.caption } else { &continued };
            match self.style {
                Style::Plain { .. } => {
                    let lines = column::aligned(columns, &" ".repeat(column::GAP));
                    self.markup(lines.iter().map(|line| line.trim_end()).join("\n"));
                }
                Style::Markdown => self.markup(markdown::table(columns)),
                Style::Html => self.markup(html::table(caption, columns)),
                Style::Latex => {
                    // A table floats away from its heading, and its caption says as much.
                    self.end_section();
                    for rows in latex::pages(columns) {
                        let labels =
                            if number == 0 { self.labels_of(table, &rows) } else { Vec::new() };
                        let caption = if rows.start == 0 { caption } else { &continued };
                        self.markup(latex::table(
                            &labels,
                            caption,
                            columns,
                            rows,
                            self.latex_tables,
                        ));
                        self.latex_tables += 1;
                    }
                }
            }
        }
    }

    fn explain_doubt_in(&mut self, table: &Table) {
        let has_mark =
            |it: &Column| it.is_numeric && it.entries.iter().any(|it| it.plain().ends_with(DOUBT));
        if table.columns.iter().any(has_mark) {
            self.explain_doubt();
        }
    }

    fn labels_of(&mut self, table: &Table, rows: &std::ops::Range<usize>) -> Vec<String> {
        let (part, series) = &table.series;
        let here = series.iter().filter(|(row, _)| rows.contains(row));
        let mut labels =
            Vec::from_iter(here.map(|(_, series)| self.labels.of_series(part, series)));
        if rows.start == 0 {
            let columns = table.counted_columns.as_ref().unwrap_or(&table.columns);
            labels.extend(self.labels.counted(&table.stem, columns));
        }
        labels
    }

    pub(super) fn has_a_table(&self) -> bool {
        self.has_a_table
    }

    pub(super) fn lines(&self) -> usize {
        self.blocks.iter().map(|block| block.lines().count() + 1).sum()
    }

    /// The number of blocks so far, which names a place for [`Self::insert_contents`].
    pub(super) fn place(&self) -> usize {
        self.blocks.len()
    }

    /// In HTML, links to the headings that follow a place.
    pub(super) fn insert_contents(&mut self, place: usize) {
        let earlier = self.blocks[..place].iter().filter(|block| block.starts_with("<h2")).count();
        let link = |(at, heading)| {
            format!("<li><a href=\"#part{}\">{}</a></li>", at + 1, html::text(heading))
        };
        let links = self.headings.iter().enumerate().skip(earlier).map(link).join("\n");
        self.blocks.insert(
            place,
            format!("<nav aria-label=\"Contents\"><b>Contents</b><ol>\n{links}\n</ol></nav>"),
        );
    }

    pub(crate) fn finish(self) -> String {
        printable(&self.blocks.join("\n\n")) + "\n"
    }
}
