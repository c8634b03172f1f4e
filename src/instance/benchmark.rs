//! Rectangle files without a header: two bare columns, and the field's benchmark layouts.
//!
//! The first three lines' lengths choose the layout; the item count and the ids confirm it.

use super::items::{self, Items};
use crate::error::{Result, refuse};
use crate::input::{Decimal, Lines, NumberRow, NumberRows};
use crate::monitor::Monitor;
use crate::words::{counted, grouped};

#[derive(Clone, Copy, PartialEq)]
enum ItemForm {
    /// `w h`
    Pair,
    /// `w h`, any number of times on a line.
    Pairs,
    /// `id w h`
    Numbered,
    /// `id w h demand max profit`
    Typed,
}

struct Layout {
    name: &'static str,
    /// Which of the first two lines starts with the strip's width. The other is the item count.
    width_line: usize,
    form: ItemForm,
}

impl Layout {
    fn of(lengths: [usize; 3]) -> Option<Self> {
        let (name, width_line, form) = match lengths {
            [1, 1, 2] => ("W / n / w h", 0, ItemForm::Pair),
            [1, 1, 3] => ("n / W / id w h", 1, ItemForm::Numbered),
            [1, 2, 2] => ("n / W H / w h", 1, ItemForm::Pair),
            [1, 2, 3] => ("n / W H / id w h", 1, ItemForm::Numbered),
            [1, 2, 6] => ("types / W H / id w h demand max profit", 1, ItemForm::Typed),
            [2, 1, length] if length > 0 && length % 2 == 0 => {
                ("W LB / n / w h", 0, ItemForm::Pairs)
            }
            _ => return None,
        };
        Some(Self { name, width_line, form })
    }
}

pub(super) fn read(lines: &mut Lines, monitor: &dyn Monitor) -> Result<Items> {
    let mut rows = NumberRows::new(lines, monitor)?;
    let top: Vec<NumberRow> =
        (0..3).filter_map(|_| rows.next().transpose()).collect::<Result<_>>()?;
    let lengths = [0, 1, 2].map(|index| top.get(index).map_or(0, |row| row.numbers.len()));
    let mut reader = ItemReader { items: Items::default(), first_id: None, areas: true };
    let Some(layout) = Layout::of(lengths) else {
        if let [0 | 2, ..] = lengths {
            return reader
                .read(&mut rows, top, ItemForm::Pair, "two bare columns")
                .map(|()| reader.items);
        }
        refuse!(
            "{}: no known layout starts with lines of {}, {} and {} numbers; add a header that names \
             the width and height columns",
            rows.place(top[0].line),
            lengths[0],
            lengths[1],
            lengths[2]
        );
    };

    let name = format!("the layout `{}`", layout.name);
    let (width_row, count_row) = (&top[layout.width_line], &top[1 - layout.width_line]);
    reader.read(&mut rows, top[2..].to_vec(), layout.form, &name)?;
    let (stated, found) = (count_row.numbers[0], reader.items.len());
    if stated.to_u64() != Some(found) {
        let swapped = lengths[..2] == [1, 1] && width_row.numbers[0].to_u64() == Some(found);
        refuse!(
            "{}: in {name} this line counts {stated} items, but {} follow{}; correct the file, or \
             rewrite it as a table with a header",
            rows.place(count_row.line),
            grouped(found),
            if swapped { ". It could also be a file with W and n the other way round" } else { "" }
        );
    } else if layout.form == ItemForm::Numbered && reader.areas && found > 1 {
        refuse!(
            "{}: the items could be `id w h` or `length width value`; rewrite them as a table with a header",
            rows.place(top[2].line)
        );
    }
    let width = items::size(width_row.numbers[0])
        .map_err(|error| error.at("strip width").at(rows.place(width_row.line)))?;
    reader.items.strip_width = Some(width);
    Ok(reader.items)
}

struct ItemReader {
    items: Items,
    first_id: Option<u64>,
    /// Whether each line's third number is the product of its first two.
    areas: bool,
}

impl ItemReader {
    fn read(
        &mut self,
        rows: &mut NumberRows,
        start: Vec<NumberRow>,
        form: ItemForm,
        layout: &str,
    ) -> Result<()> {
        let mut start = start.into_iter();
        while let Some(row) = start.next().map_or_else(|| rows.next(), |row| Ok(Some(row)))? {
            self.add(&row, form, layout).map_err(|error| error.at(rows.place(row.line)))?;
        }
        Ok(())
    }

    fn add(&mut self, row: &NumberRow, form: ItemForm, layout: &str) -> Result<()> {
        match (form, &row.numbers[..]) {
            (ItemForm::Pair, &[width, height]) => self.items.push("", width, height, 1, row.line),
            (ItemForm::Pairs, numbers) if numbers.len() % 2 == 0 => numbers
                .chunks(2)
                .try_for_each(|pair| self.items.push("", pair[0], pair[1], 1, row.line)),
            (ItemForm::Numbered, &[id, width, height]) => {
                self.check_id(id, "`id w h`, or `length width value`")?;
                self.areas &= id.to_f64() * width.to_f64() == height.to_f64();
                self.items.push(&id.to_string(), width, height, 1, row.line)
            }
            (ItemForm::Typed, &[id, width, height, demand, _, _]) => {
                self.check_id(id, "`id w h demand max profit`, or lack ids")?;
                let Some(copies) = demand.to_u64() else {
                    refuse!("demand {demand} is not a count; correct it")
                };
                self.items.push(&id.to_string(), width, height, copies, row.line)
            }
            (_, numbers) => refuse!(
                "a line of {} does not fit {layout}; correct it, or add a header that names the \
                 width and height columns",
                counted(numbers.len() as u64, "number")
            ),
        }
    }

    /// Ids run from 0 or from 1.
    fn check_id(&mut self, id: Decimal, readings: &str) -> Result<()> {
        let first = *self.first_id.get_or_insert(u64::from(id.is_positive()));
        if id.to_u64() != Some(first + self.items.len()) {
            refuse!(
                "{id} is no running id, so the items could be {readings}; rewrite them as a table \
                 with a header that names the width and height columns"
            );
        }
        Ok(())
    }
}
