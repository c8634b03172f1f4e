//! Files of numbers without a header: two bare columns, and the field's benchmark layouts.
//!
//! Unless the user gives the layout, the first three lines' lengths choose it, and the count of
//! items and their ids must confirm it.

use super::known_layouts::{known, offer};
use super::layout::{COPIES, COUNT, HEIGHT, ID, Layout, STRIP_WIDTH, WIDTH};
use crate::files::input::{Lines, NumberRow, NumberRows, Title};
use crate::import::items::Items;
use crate::import::size::checked_size;
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::words::{counted, grouped};

const GIVE_LAYOUT: &str = "describe the lines with --layout, such as --layout 'W / n / w h'";

/// A sign that the file does not have the layout that it is read in.
struct Misfit {
    line: u64,
    cause: String,
}

struct Reader<'a> {
    rows: NumberRows<'a>,
    /// The first rows, which have been read already.
    top: Vec<NumberRow>,
    /// Rows handed out so far.
    taken: u64,
    items: Items,
    /// The line of a note after the last item.
    note: Option<u64>,
}

/// Reads a file in the layout that the user gave.
pub(crate) fn read_as(
    lines: &mut Lines,
    layout: &Layout,
    listener: &dyn Listener,
) -> Result<Items> {
    let mut reader = Reader::new(lines, layout.head().len() + 1)?;
    if let Some(Misfit { line, cause }) = reader.read(layout, false)? {
        refuse!("{}: {cause}; check --layout against the file", reader.rows.place(line));
    }
    Ok(reader.finish(listener))
}

/// Reads a file in a known layout.
pub(crate) fn read(
    lines: &mut Lines,
    strip_width: Option<Decimal>,
    listener: &dyn Listener,
) -> Result<Items> {
    let name = lines.name.clone();
    let mut reader = Reader::new(lines, 3)?;
    let layout = known(&reader.top);
    let misfit = match &layout {
        Some(layout) => reader.read(layout, true)?,
        None => {
            let lengths: Vec<_> =
                reader.top.iter().map(|row| row.numbers.len().to_string()).collect();
            let cause =
                format!("no known layout starts with lines of {} numbers", lengths.join(", "));
            Some(Misfit { line: reader.top[0].line, cause })
        }
    };
    if let Some(Misfit { line, cause }) = misfit {
        while let Ok(Some(_)) = reader.next() {}
        let fix = offer(&reader.top, reader.taken, layout.as_ref());
        let fix = fix.unwrap_or_else(|| format!("if the file is whole, {GIVE_LAYOUT}"));
        refuse!("{}: {cause}; {fix}", reader.rows.place(line));
    } else if layout.as_ref().is_some_and(|layout| layout.head().is_empty()) {
        reader.decide_on_first_line(strip_width, listener);
    }
    if let Some(layout) = layout.filter(|layout| !layout.head().is_empty()) {
        listener.inform(&format!("{name}: taking the layout `{layout}`."));
    }
    Ok(reader.finish(listener))
}

impl<'a> Reader<'a> {
    fn new(lines: &'a mut Lines, first_rows: usize) -> Result<Self> {
        let name = lines.name.clone();
        let mut rows = NumberRows::new(lines)?;
        let mut top = Vec::new();

        while top.len() < first_rows
            && let Some(row) = rows.next()?
        {
            top.push(row);
        }
        match &rows.title {
            _ if !top.is_empty() => {
                Ok(Self { rows, top, taken: 0, items: Items::default(), note: None })
            }
            None => refuse!("{name} holds no rectangles; give a width and a height on each line"),
            Some(Title { line, text, .. }) => refuse!(
                "{}: {text} is no known header, and no line starts with a number; for a table, give \
                 the sizes' places with --columns, such as --columns width=2,height=3",
                rows.place(*line)
            ),
        }
    }

    fn next(&mut self) -> Result<Option<NumberRow>> {
        let row = self
            .top
            .get(self.taken as usize)
            .cloned()
            .map_or_else(|| self.rows.next(), |row| Ok(Some(row)))?;
        self.taken += u64::from(row.is_some());
        Ok(row)
    }

    /// A `guessed` layout must be confirmed by running ids.
    fn read(&mut self, layout: &Layout, guessed: bool) -> Result<Option<Misfit>> {
        let misfit = |line, cause: String| Ok(Some(Misfit { line, cause }));
        let wrong_length = |row: &NumberRow| {
            misfit(
                row.line,
                format!(
                    "a line of {} does not fit the layout `{layout}`",
                    counted(row.numbers.len() as u64, "number")
                ),
            )
        };
        for words in layout.head() {
            match self.next()? {
                Some(row) if row.numbers.len() == words.len() => {}
                Some(row) => return wrong_length(&row),
                None => {
                    return misfit(
                        self.top[0].line,
                        format!("the file ends before the items of `{layout}`"),
                    );
                }
            }
        }
        let in_head = |meaning| {
            layout
                .in_head(meaning)
                .map(|(line, at)| (self.top[line].numbers[at], self.top[line].line))
        };
        let (strip_width, count) = (in_head(STRIP_WIDTH), in_head(COUNT));
        let stated = count.and_then(|(count, _)| count.to_u64());
        // Two bare columns may turn out to start with a count.
        let complete_at = if guessed && count.is_none() {
            self.top[0].numbers[0].to_u64().map(|n| n.saturating_add(1))
        } else {
            stated
        };

        let (length, id_place) = (layout.item().len(), layout.in_item(ID));
        let may_wrap = count.is_some() && (!guessed || layout.head()[0].len() == 2);
        let (mut first_id, mut all_areas, mut first_line) = (None, length == 3, None);
        loop {
            let row = match self.next() {
                Ok(Some(row)) => row,
                Ok(None) => break,
                Err(Error::Input(_))
                    if complete_at == Some(self.items.len())
                        && self.rows.prose_line().is_some() =>
                {
                    self.note = self.rows.prose_line();
                    break;
                }
                Err(error) => return Err(error),
            };
            first_line.get_or_insert(row.line);
            if row.numbers.len() != length && !(may_wrap && row.numbers.len() % length == 0) {
                return wrong_length(&row);
            }
            for numbers in row.numbers.chunks(length) {
                if let Some(id) = id_place.map(|at| numbers[at]).filter(|_| guessed) {
                    // Ids run from 0 or from 1.
                    if id.to_u64()
                        != Some(
                            *first_id.get_or_insert(u64::from(id.is_positive())) + self.items.len(),
                        )
                    {
                        let others = if length == 3 {
                            "be `id w h`, or `length width value`"
                        } else {
                            "lack ids"
                        };
                        return misfit(
                            row.line,
                            format!("{id} is no running id, so the items could {others}"),
                        );
                    }
                    all_areas &= numbers[0].to_f64() * numbers[1].to_f64() == numbers[2].to_f64();
                }
                self.add(layout, numbers, row.line)
                    .map_err(|error| error.at(self.rows.place(row.line)))?;
            }
        }

        let found = self.items.len();
        if let Some((count, line)) = count
            .filter(|_| stated != Some(found) && (guessed || stated != Some(self.items.count())))
        {
            return misfit(
                line,
                format!(
                    "in the layout `{layout}` this line counts {count} items, but {} follow",
                    grouped(found)
                ),
            );
        } else if let Some(line) =
            first_line.filter(|_| first_id.is_some() && all_areas && found > 1)
        {
            return misfit(line, "the items could be `id w h` or `length width value`".into());
        } else if let Some((width, line)) = strip_width {
            self.items.strip_width = Some(
                checked_size(width)
                    .map_err(|error| error.at("strip width").at(self.rows.place(line)))?,
            );
        }
        Ok(None)
    }

    fn add(&mut self, layout: &Layout, numbers: &[Decimal], line: u64) -> Result<()> {
        let get = |meaning| layout.in_item(meaning).map(|at| numbers[at]);
        let (width, height) =
            (get(WIDTH).expect("every layout has w"), get(HEIGHT).unwrap_or(Decimal::ONE));
        let copies = get(COPIES).unwrap_or(Decimal::ONE);
        let Some(copies) = copies.to_u64() else {
            refuse!("demand {copies} is not a count; correct it")
        };
        self.items.push(
            &get(ID).map_or(String::new(), |id| id.to_string()),
            width,
            height,
            copies,
            line,
        )
    }

    /// In two bare columns, the first line may be the count of the others and the strip's width.
    fn decide_on_first_line(&mut self, given_width: Option<Decimal>, listener: &dyn Listener) {
        let (place, others) = (self.rows.place(self.top[0].line), self.items.len() - 1);
        let (first, second) = (self.top[0].numbers[0], self.top[0].numbers[1]);
        let fits_unit_strip =
            self.items.widest().is_some_and(|widest| widest.compare(Decimal::ONE).is_le());
        let doubt = |layout| {
            listener.warn(&format!(
                "{place}: taking `{first} {second}` for a rectangle, but it may count the lines that \
                 follow and give the strip's width; if so, use --layout '{layout} / w h'"
            ))
        };
        if first.to_u64() == Some(others)
            && given_width.map_or(!fits_unit_strip, |width| width == second)
        {
            self.items.retain(|row| row > 0);
            self.items.strip_width = Some(second);
        } else if first.to_u64() == Some(others) {
            doubt("n W");
        } else if second.to_u64() == Some(others) && given_width == Some(first) {
            doubt("W n");
        }
    }

    fn finish(self, listener: &dyn Listener) -> Items {
        if let Some(Title { line, text, line_count: count }) = &self.rows.title {
            let more = if *count > 1 {
                format!(" and {}", counted(count - 1, "more line"))
            } else {
                String::new()
            };
            listener.warn(&format!("{}: taking {text}{more} for a title", self.rows.place(*line)));
        }
        if let Some(line) = self.note {
            listener.warn(&format!(
                "{}: ignoring the note after the last item, from here on",
                self.rows.place(line)
            ));
        }
        self.items
    }
}
