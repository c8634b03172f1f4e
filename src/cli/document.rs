//! Headings, paragraphs and tables, as plain text within 100 columns or as Markdown.

const WIDTH: usize = 100;
const GAP: usize = 2;

pub(super) struct Column {
    cells: Vec<String>,
    numeric: bool,
}

impl Column {
    pub(super) fn words(title: &str, cells: impl Iterator<Item = impl ToString>) -> Self {
        let cells =
            std::iter::once(title.to_owned()).chain(cells.map(|cell| cell.to_string())).collect();
        Self { cells, numeric: false }
    }

    pub(super) fn numbers(title: &str, cells: impl Iterator<Item = Option<String>>) -> Self {
        Self { numeric: true, ..Self::words(title, cells.map(Option::unwrap_or_default)) }
    }

    fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0)
    }

    fn padded(&self) -> Vec<String> {
        let width = self.width();
        let pad =
            |cell| if self.numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") };
        self.cells.iter().map(pad).collect()
    }
}

pub(super) struct Document {
    markdown: bool,
    blocks: Vec<String>,
}

impl Document {
    pub(super) fn plain() -> Self {
        Self { markdown: false, blocks: Vec::new() }
    }

    pub(super) fn markdown() -> Self {
        Self { markdown: true, blocks: Vec::new() }
    }

    pub(super) fn heading(&mut self, text: &str) {
        let underlined = || format!("{text}\n{}", "─".repeat(text.chars().count()));
        self.blocks.push(if self.markdown {
            format!("## {}", text.replace('*', "\\*"))
        } else {
            underlined()
        });
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        let mut lines = vec![String::new()];
        for word in text.split(' ') {
            match lines
                .last_mut()
                .filter(|line| line.chars().count() + word.chars().count() <= WIDTH)
            {
                Some(line) => line.extend([word, " "]),
                None => lines.push(format!("{word} ")),
            }
        }
        self.blocks.push(lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n"));
    }

    /// Empty columns are left out. A table that is too wide goes on below, with its first column.
    pub(super) fn table(&mut self, mut columns: Vec<Column>) {
        columns.retain(|column| column.cells[1..].iter().any(|cell| !cell.is_empty()));
        let Some((first, mut rest)) = columns.split_first() else { return };
        while !rest.is_empty() {
            let mut used = first.width();
            let fits = |column: &&Column| {
                used += GAP + column.width();
                self.markdown || used <= WIDTH
            };
            let (part, remainder) = rest.split_at(rest.iter().take_while(fits).count().max(1));
            self.blocks.push(self.rows(std::iter::once(first).chain(part).collect()));
            rest = remainder;
        }
    }

    fn rows(&self, columns: Vec<&Column>) -> String {
        let padded: Vec<_> = columns.iter().map(|column| column.padded()).collect();
        let join = |cells: Vec<&str>| match self.markdown {
            true => format!("| {} |", cells.join(" | ")),
            false => cells.join(&" ".repeat(GAP)).trim_end().to_owned(),
        };
        let mut lines: Vec<_> = (0..padded[0].len())
            .map(|row| join(padded.iter().map(|cells| &*cells[row]).collect()))
            .collect();
        if self.markdown {
            lines.insert(
                1,
                join(
                    columns
                        .iter()
                        .map(|column| if column.numeric { "--:" } else { "---" })
                        .collect(),
                ),
            );
        }
        lines.join("\n")
    }

    pub(super) fn finish(self) -> String {
        self.blocks.join("\n\n") + "\n"
    }
}
