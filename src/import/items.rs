//! The rows of a rectangle file, and the grid of whole units that holds their sizes.

use super::options::ReadOptions;
use super::size::checked_size;
use crate::model::{Rectangle, Scale, StripWidths};
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::{counted, grouped};
use crate::support::{limits, memory};

/// No grid is finer than this, which keeps every product within 256 bits.
const MOST_PLACES: u32 = 30;
/// Rounding a size up by less than one part in this many passes without a word.
const NOTICEABLE: u128 = 1_000_000;

struct ItemRow {
    width: Decimal,
    height: Decimal,
    copies: u32,
    line: u32,
    /// Where its id ends in [`Items::ids`].
    id_end: usize,
}

#[derive(Default)]
pub(crate) struct Items {
    /// The strip's width, if the file states it.
    pub(super) strip_width: Option<Decimal>,
    rows: Vec<ItemRow>,
    ids: String,
    count: u64,
}

/// For each row that was too wide: the rectangles kept before it, and those skipped up to its end.
#[derive(Default)]
pub(super) struct Skipped(Vec<(u32, u32)>);

impl Skipped {
    pub(crate) fn count(&self) -> u64 {
        self.0.last().map_or(0, |&(_, skipped)| skipped.into())
    }

    /// The rectangles that were skipped before the kept one with this index.
    pub(crate) fn before(&self, index: usize) -> usize {
        let earlier = &self.0[..self.0.partition_point(|&(kept, _)| kept as usize <= index)];
        earlier.last().map_or(0, |&(_, skipped)| skipped as usize)
    }
}

impl Items {
    pub(super) fn push(
        &mut self,
        id: &str,
        width: Decimal,
        height: Decimal,
        copies: u64,
        line: u64,
    ) -> Result<()> {
        let width = checked_size(width).map_err(|error| error.at("width"))?;
        let height = checked_size(height).map_err(|error| error.at("height"))?;
        self.count = self.count.saturating_add(copies);
        if copies == 0 {
            refuse!("copies: 0 would drop the rectangle; give at least 1, or remove the row");
        } else if self.count > limits::PLACEMENTS {
            refuse!(
                "this passes the limit of {} rectangles; use fewer rows or copies",
                grouped(limits::PLACEMENTS)
            );
        }
        if self.rows.len() == self.rows.capacity()
            || self.ids.len() + id.len() > self.ids.capacity()
        {
            let doubled = 2 * (size_of_val(&self.rows[..]) + self.ids.len() + id.len());
            memory::check(doubled as u64, || {
                format!("reading over {}", counted(self.len(), "row"))
            })?;
        }
        self.ids.push_str(id);
        self.rows.push(ItemRow {
            width,
            height,
            copies: copies as u32,
            line: line as u32,
            id_end: self.ids.len(),
        });
        Ok(())
    }

    pub(super) fn len(&self) -> u64 {
        self.rows.len() as u64
    }

    /// The number of rectangles, with their copies.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// Keeps the rows whose index passes a test.
    pub(super) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (old_ids, mut id_start, mut row) = (std::mem::take(&mut self.ids), 0, 0);
        self.rows.retain_mut(|item| {
            let (id, is_kept) = (&old_ids[id_start..item.id_end], keep(row));
            (id_start, row) = (item.id_end, row + 1);
            if is_kept {
                self.ids.push_str(id);
                item.id_end = self.ids.len();
            }
            is_kept
        });
        self.count = self.rows.iter().map(|item| u64::from(item.copies)).sum();
    }

    pub(super) fn widest(&self) -> Option<Decimal> {
        self.rows.iter().map(|item| item.width).max_by(|a, b| a.compare(*b))
    }

    /// A row's id, if the file has ids, and its width and height.
    pub(crate) fn get(&self, row: usize) -> (Option<&str>, Decimal, Decimal) {
        let start = row.checked_sub(1).map_or(0, |previous| self.rows[previous].id_end);
        let ItemRow { width, height, id_end, .. } = self.rows[row];
        ((!self.ids.is_empty()).then(|| &self.ids[start..id_end]), width, height)
    }

    /// Refuses the rows that are wider than every strip, or else drops them if the options say so.
    pub(super) fn drop_oversize(
        &mut self,
        name: &str,
        options: &ReadOptions,
        listener: &dyn Listener,
    ) -> Result<Skipped> {
        let strip = self.widest_strip(options);
        let is_oversize = |item: &ItemRow| item.width.compare(strip).is_gt();
        let Some(&ItemRow { width, line, .. }) = self.rows.iter().find(|item| is_oversize(item))
        else {
            return Ok(Skipped::default());
        };
        let (which, flag) = match options.strips {
            Some(_) => ("the widest strip", "add a wider one to --strips"),
            None => ("the strip", "set the strip's width with --strip-width"),
        };
        let (mut skipped, mut kept) = (Skipped::default(), 0);
        for item in &self.rows {
            match is_oversize(item) {
                true => skipped.0.push((kept, skipped.count() as u32 + item.copies)),
                false => kept += item.copies,
            }
        }
        let (count, line) = (counted(skipped.count(), "rectangle"), format!("line {line}"));
        let cause =
            format!("{name}, {line}: width {width} is wider than {which}, which is {strip}");
        if kept == 0 {
            refuse!("{cause}, and no rectangle in the file fits; correct it, or {flag}");
        } else if !options.skip_oversize {
            refuse!(
                "{cause}; correct it, or {flag}, or leave out the {count} that cannot fit with --skip-oversize"
            );
        }
        listener.warn(&format!(
            "{name}: skipped {count} wider than {which}, which is {strip} (the first is on {line})"
        ));
        let keep = Vec::from_iter(self.rows.iter().map(|item| !is_oversize(item)));
        self.retain(|row| keep[row]);
        Ok(skipped)
    }

    fn widest_strip(&self, options: &ReadOptions) -> Decimal {
        options.strip_width.or(self.strip_width).unwrap_or(Decimal::ONE)
    }

    /// The rectangles in whole units, the row of each, and the units. A decimal grid holds sizes
    /// such as 0.1 exactly; any with too many digits for it are rounded up, so nothing overlaps.
    /// No row may be [oversize](Self::drop_oversize).
    pub(super) fn on_grid(
        &self,
        name: &str,
        options: &ReadOptions,
        listener: &dyn Listener,
    ) -> Result<(Vec<Rectangle>, Vec<u32>, Scale)> {
        let strip = self.widest_strip(options);
        if self.rows.is_empty() {
            refuse!("{name} holds no rectangles; give a width and a height on each line");
        }
        let other_strips = options
            .strips
            .into_iter()
            .flat_map(StripWidths::runs)
            .map(|(_, width)| StripWidths::as_decimal(width));
        let heights = || self.rows.iter().map(|item| item.height);
        let tallest =
            unit_of_height(strip, heights().max_by(|a, b| a.compare(*b)).unwrap_or(Decimal::ONE));
        memory::check(24 * self.count, || format!("holding {}", counted(self.count, "rectangle")))?;
        let across = Grid::new(
            self.rows.iter().map(|item| item.width).chain(other_strips),
            strip,
            Scale::MAX_WIDTH_BITS,
        );
        let along = Grid::new(heights(), tallest, Scale::MAX_HEIGHT_BITS);

        let (mut rectangles, mut rows) = (Vec::with_capacity(self.count as usize), Vec::new());
        let mut coarse = Vec::new();
        for (row, item) in (0..).zip(&self.rows) {
            let (width, height) = (across.units(item.width), along.units(item.height));
            coarse.extend((width.1 || height.1).then_some(item.line));
            rectangles
                .extend((0..item.copies).map(|_| Rectangle { width: width.0, height: height.0 }));
            rows.resize(rectangles.len(), row);
        }
        if let Some(line) = coarse.first() {
            listener.warn(&format!(
                "{name}, line {line}: sizes differ too much in magnitude to be held exactly; {} will \
                 take a little more room than needed",
                counted(coarse.len() as u64, "row")
            ));
        }
        let scale = Scale {
            strip_width: across.units(strip).0,
            max_height: along.units(tallest).0,
            per_width: 10u128.pow(across.places),
            per_height: 10u128.pow(along.places),
        };
        Ok((rectangles, rows, scale))
    }
}

/// The height that algorithms take for the paper's 1. A file in the paper's own units keeps them.
/// In any other the tallest rectangle is the unit, so that scaling the file changes no packing.
fn unit_of_height(strip: Decimal, tallest: Decimal) -> Decimal {
    let in_upper_half =
        tallest.compare(Decimal::HALF).is_gt() && tallest.compare(Decimal::ONE).is_le();
    if strip == Decimal::ONE && in_upper_half { Decimal::ONE } else { tallest }
}

/// Units of 10^−places.
struct Grid {
    places: u32,
}

impl Grid {
    /// The coarsest grid that holds every size, or the finest on which `largest` fits in `bits`.
    fn new(sizes: impl Iterator<Item = Decimal>, largest: Decimal, bits: u32) -> Self {
        let wanted = sizes.map(Decimal::places).fold(largest.places(), u32::max).min(MOST_PLACES);
        let fits =
            |&places: &u32| largest.scaled(places).is_some_and(|(_, units)| units < 1 << bits);
        Self { places: (0..=wanted).rfind(fits).unwrap_or(0) }
    }

    /// A size rounded up, and whether that changed it noticeably.
    fn units(&self, size: Decimal) -> (u64, bool) {
        let (floor, ceiling) = size.scaled(self.places).expect("no size is above the largest");
        (ceiling as u64, floor != ceiling && floor < NOTICEABLE)
    }
}
