//! The output of Slurm's `sacct`, which is not CSV. The rules are those of Slurm's `print_fields.c`:
//!
//! - Nothing is ever quoted or escaped, so a job's name may hold a quote, a bar or a line break.
//! - `--parsable2` puts a bar between fields, and `--parsable` also puts one after the last.
//! - Otherwise each field is padded to its column's width, in bytes, and a space follows it. A
//!   text that is too long is cut, and ends in `+`. A number or a time is never cut: it pushes the
//!   rest of its row to the right.

use super::known_traces::{self, SACCT, SACCT_COMMAND, is_slurm_id};
use crate::files::input::{
    Line, Lines, Numerals, Record, check_no_repeats, clock_seconds, locate, plain_name,
};
use crate::import::items::Items;
use crate::import::options::ReadOptions;
use crate::import::tables::advice;
use crate::import::tables::columns::{self, ColumnChoice, HEIGHT, ID, Places, WIDTH};
use crate::import::tables::preview::TablePreview;
use crate::import::tables::rows::{self, Rows};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::limits;
use crate::support::words::counted;

/// Parts of the names of the columns that hold a user's own text, and so may hold a bar.
const FREE_TEXT: [&str; 8] =
    ["name", "comment", "constraints", "submitline", "workdir", "extra", "std", "licenses"];

/// The form of a file that `sacct` printed.
pub(crate) struct Listing {
    preview: TablePreview,
    shape: Separation,
    /// The lines above the first row. Files that were joined with `cat` repeat some of them.
    head: Vec<Line>,
}

enum Separation {
    /// The bytes before the first column, and the width of each column.
    Aligned {
        indent: usize,
        widths: Vec<usize>,
    },
    Bars {
        after_last: bool,
    },
}

impl Listing {
    /// Looks for `sacct`'s header. Without one, it takes bars and job ids for a sign of `sacct`.
    pub(crate) fn find(lines: &mut Lines, choice: Option<&ColumnChoice>) -> Result<Option<Self>> {
        let top = lines.top()?;
        let found = (0..top.len()).find_map(|at| Self::with_header(&top, at));
        Ok(found.or_else(|| Self::without_header(&top, choice?)))
    }

    fn with_header(top: &[Line], at: usize) -> Option<Self> {
        let text = top[at].text.trim();
        let next = (at + 1..top.len()).find(|&next| !top[next].text.trim().is_empty());
        let ruled = next.and_then(|next| Some((next, Separation::of_ruler(&top[next].text)?)));
        let (last, shape, names): (_, _, Vec<_>) = match ruled {
            Some((ruler, shape)) => (ruler, shape, text.split_whitespace().collect()),
            // A table in Markdown or from a spreadsheet follows other rules.
            None if text.starts_with(['|', '#']) || text.contains('"') => return None,
            None => {
                let shape = Separation::Bars { after_last: text.ends_with('|') };
                (at, shape, text.split_terminator('|').map(str::trim).collect())
            }
        };
        let is_sacct_name = |name: &&str| SACCT.has_column(&plain_name(name));
        let is_ordinary = locate(&names, &columns::usual())[..2].iter().all(Option::is_some);
        let fits_ruler =
            !matches!(&shape, Separation::Aligned { widths, .. } if widths.len() != names.len());
        let has_row_above =
            top[..at].iter().any(|line| line.text.split('|').count() >= names.len());
        if names.len() < 2
            || !names.iter().any(is_sacct_name)
            || is_ordinary
            || !fits_ruler
            || has_row_above
        {
            return None;
        }
        let names = names.into_iter().map(String::from).collect();
        let preview = TablePreview { names, has_header: true, rows: Vec::new() };
        Some(Self { preview, shape, head: top[..=last].to_vec() }.previewed(&top[last + 1..]))
    }

    fn without_header(top: &[Line], choice: &ColumnChoice) -> Option<Self> {
        let rows = || top.iter().filter(|line| is_content(line));
        let shape =
            Separation::Bars { after_last: rows().all(|line| line.text.trim_end().ends_with('|')) };
        let columns = rows().map(|line| shape.split(line).len()).min()?;
        let preview = TablePreview::without_header(columns, Vec::new());
        let listing = Self { preview, shape, head: Vec::new() }.previewed(top);
        let places = listing.places(Some(choice))?;
        known_traces::unnamed_slurm_ids(&listing.preview, places).is_some().then_some(listing)
    }

    fn previewed(mut self, lines: &[Line]) -> Self {
        let rows = lines.iter().filter(|line| self.is_row(line)).map(|line| self.shape.split(line));
        self.preview.rows = rows.filter(|row| row.len() == self.preview.names.len()).collect();
        self
    }

    fn is_row(&self, line: &Line) -> bool {
        is_content(line) && self.head.iter().all(|above| above.text != line.text)
    }

    /// `None` if a required column is missing.
    fn places(&self, choice: Option<&ColumnChoice>) -> Option<Places> {
        columns::places(&self.preview.names(), &ColumnChoice::apply(choice, SACCT.expected()))
    }

    pub(crate) fn read(
        &self,
        lines: &mut Lines,
        options: &ReadOptions,
        listener: &dyn Listener,
    ) -> Result<Items> {
        let choice = options.columns.as_ref();
        let Some(places) = self.places(choice) else {
            return Err(missing_columns(&self.preview, choice).at(&lines.name));
        };
        let expected = ColumnChoice::apply(choice, SACCT.expected());
        check_no_repeats(&self.preview.names(), &expected, &places)
            .map_err(|error| error.at(&lines.name))?;
        let mut rows = ListedRows { listing: self, places, lines };
        rows::read(&mut rows, &self.preview, places, Numerals::plain(), options, listener)
    }

    fn is_free_text(&self, column: usize) -> bool {
        let name = plain_name(&self.preview.names[column]);
        FREE_TEXT.iter().any(|part| name.contains(part))
    }

    /// Mends a row that has too many fields, since some text in it holds bars.
    ///
    /// Under `JobID|JobName|NCPUS|Comment`, the row `7|a|b|4|x` has one bar too many. If the name
    /// holds it, NCPUS is `4`. If the comment does, NCPUS is `b`, which cannot be. A row is taken
    /// only if all the readings that can be right give the same job.
    fn join_text(&self, fields: &[String], places: Places) -> Option<Vec<String>> {
        let names = &self.preview.names;
        let is_unused = |column: &usize| !places.contains(&Some(*column));
        let joined_at = |column: usize| {
            let end = column + fields.len() - names.len();
            [&fields[..column], &[fields[column..=end].join("|")], &fields[end + 1..]].concat()
        };
        let job = |row: &Vec<String>| places.map(|place| place.map(|column| row[column].clone()));
        let can_be_right = |row: &Vec<String>| {
            let passes = |role: usize, test: fn(&str) -> bool| {
                places[role].is_none_or(|column| test(&row[column]))
            };
            passes(ID, is_slurm_id)
                && passes(WIDTH, Numerals::accepts)
                && passes(HEIGHT, |time| {
                    Numerals::accepts(time)
                        || clock_seconds(time).is_some()
                        || known_traces::is_no_time(time)
                })
        };
        let readings_in = |is_candidate: &dyn Fn(&usize) -> bool| {
            Vec::from_iter(
                (0..names.len()).filter(is_candidate).map(joined_at).filter(can_be_right),
            )
        };
        let mut readings = readings_in(&|&column| self.is_free_text(column));
        if readings.is_empty() {
            // A site may allow bars in other columns too, such as its accounts.
            readings = readings_in(&is_unused);
        }
        let mut readings = readings.into_iter();
        let first = readings.next()?;
        readings.all(|other| job(&other) == job(&first)).then_some(first)
    }
}

/// The error for `sacct`'s output without the processors or the run times.
pub(crate) fn missing_columns(preview: &TablePreview, choice: Option<&ColumnChoice>) -> Error {
    let expected = ColumnChoice::apply(choice, SACCT.expected());
    let has_times =
        |column| preview.holds_clock_times(column) || preview.is_called(column, SACCT.time);
    let other_way = advice::suggest_columns(preview, &expected, choice)
        .filter(|_| (0..preview.names.len()).any(has_times))
        .map_or(String::new(), |flag| format!(", or say which are the sizes, such as with {flag}"));
    let cause = advice::what_is_missing("the header", preview, &expected);
    Error::Input(format!("{cause}; list the jobs with `{SACCT_COMMAND}`{other_way}"))
}

fn is_content(line: &Line) -> bool {
    let text = line.text.trim();
    let is_rule = text.chars().all(|c| "-=+| ".contains(c));
    !is_rule && !text.starts_with("```") && (!text.starts_with('#') || text.contains('|'))
}

impl Separation {
    /// Reads the line under an aligned header, which has a run of dashes for each column.
    fn of_ruler(line: &str) -> Option<Self> {
        let widths: Vec<_> = line.trim().split(' ').map(str::len).collect();
        let is_ruler =
            line.trim().bytes().all(|byte| b"- ".contains(&byte)) && !widths.contains(&0);
        is_ruler.then(|| Self::Aligned { indent: line.len() - line.trim_start().len(), widths })
    }

    fn split(&self, line: &Line) -> Vec<String> {
        match self {
            Self::Bars { after_last } => {
                let text = line.text.trim_end();
                let text = text.strip_suffix('|').filter(|_| *after_last).unwrap_or(text);
                text.split('|').map(|field| field.trim().to_owned()).collect()
            }
            Self::Aligned { indent, widths } => {
                let mut rest = line.bytes().get(*indent..).unwrap_or_default();
                let mut take = |width: usize| {
                    // A field ends at the first space after its width.
                    let end =
                        (width..rest.len()).find(|&at| rest[at] == b' ').unwrap_or(rest.len());
                    let field = String::from_utf8_lossy(&rest[..end]).trim().to_owned();
                    rest = rest.get(end + 1..).unwrap_or_default();
                    field
                };
                let mut fields: Vec<_> = widths.iter().map(|&width| take(width)).collect();
                fields.extend(Some(take(usize::MAX)).filter(|surplus| !surplus.is_empty()));
                fields
            }
        }
    }
}

struct ListedRows<'a> {
    listing: &'a Listing,
    places: Places,
    lines: &'a mut Lines,
}

impl ListedRows<'_> {
    /// Joins the lines that follow to a row that breaks off inside some text. Only the ids show that
    /// such a line is no job of its own, so they must come first.
    fn join_lines(&mut self, row: &mut Line) -> Result<()> {
        let Listing { preview, shape, .. } = self.listing;
        if !matches!(shape, Separation::Bars { .. }) || self.places[ID] != Some(0) {
            return Ok(());
        }
        let (columns, mut more) = (preview.names.len(), Line::default());
        let goes_on = |next: &Line| {
            // Nearly every line starts with an id, and then need not be split.
            let first = next.text.split('|').next().unwrap_or_default().trim();
            let could_be_job = || is_slurm_id(first) || shape.split(next).len() >= columns;
            next.text.trim().is_empty() || (!could_be_job() && self.listing.is_row(next))
        };
        while row.text.len() < limits::LINE_BYTES
            && self.lines.peek(0)?.is_some_and(goes_on)
            && self.listing.is_free_text(shape.split(row).len().min(columns) - 1)
        {
            self.lines.next(&mut more)?;
            row.text.extend([" ", &more.text]);
        }
        Ok(())
    }
}

impl Rows for ListedRows<'_> {
    fn next(&mut self, record: &mut Record) -> Result<bool> {
        let Listing { preview, shape, .. } = self.listing;
        while self.lines.next(&mut record.line)? {
            if !self.listing.is_row(&record.line) {
                continue;
            }
            self.join_lines(&mut record.line)?;
            let (fields, expected) = (shape.split(&record.line), preview.names.len());
            let found = fields.len();
            let is_spilt = |column: usize| {
                fields[column].contains(' ') && clock_seconds(&fields[column]).is_none()
            };
            let fields = match shape {
                Separation::Bars { .. } if found > expected => {
                    self.listing.join_text(&fields, self.places)
                }
                Separation::Aligned { .. } if self.places.into_iter().flatten().any(is_spilt) => {
                    None
                }
                _ => Some(fields).filter(|_| found == expected),
            };
            let Some(fields) = fields else {
                let cause = match shape {
                    Separation::Aligned { .. } => "does not line up with the header".into(),
                    Separation::Bars { .. } => format!(
                        "has {}, not {expected}, so it was cut or some text in it holds a bar or a line break",
                        counted(found as u64, "field")
                    ),
                };
                refuse!(
                    "{}: the row {cause}; correct it, or list the jobs with `{SACCT_COMMAND}`",
                    self.lines.place(record.line.number)
                );
            };
            record.set_fields(&fields);
            return Ok(true);
        }
        Ok(false)
    }

    fn lines(&self) -> &Lines {
        self.lines
    }
}
