//! Arranges strips on the page. Many strips wrap into rows, and tall ones are folded into several
//! panels, so that a rectangle stays a few pixels in size whatever N and k are.

use crate::model::{Packing, Placement};

pub(super) const PAGE_WIDTH: f64 = 1100.0;
pub(super) const MARGIN: f64 = 20.0;
/// Room for the labels of the height axis.
const AXIS: f64 = 50.0;
/// Room under a panel for its labels.
const CAPTION: f64 = 40.0;
const MOST_COLUMNS: u64 = 20;
/// The tallest rectangle is drawn at least this many pixels high.
const LEAST_UNIT: f64 = 11.0;
/// The least height, in pixels, of all the rows together, and then of one row.
const LEAST_TOTAL: f64 = 440.0;
const LEAST_ROW: f64 = 130.0;

/// A box on the page, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// A height that is marked across the strips.
pub(super) struct Level {
    pub(super) style: &'static str,
    pub(super) name: &'static str,
    pub(super) y: f64,
}

/// One stretch of one strip.
#[derive(Clone, Copy)]
pub(crate) struct Panel {
    pub(super) strip: u64,
    /// The heights that it shows.
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) starts_row: bool,
    left: f64,
    floor: f64,
}

pub(super) struct Sheet {
    pub(super) folds: u64,
    pub(super) bottom: f64,
    strips: u64,
    /// The width of each strip.
    widths: Vec<f64>,
    extent: f64,
    fold_length: f64,
    columns: u64,
    pitch: f64,
    row_pitch: f64,
    top: f64,
    x_pixels: f64,
    y_pixels: f64,
}

impl Sheet {
    /// Shows heights up to `extent`, below `top` pixels.
    pub(super) fn new(packing: &Packing, extent: f64, top: f64) -> Self {
        let (strips, strip_width) = packing.strips();
        let scale = packing.problem.scale;
        let (unit, wide) =
            (scale.height(scale.max_height.into(), 1), packing.problem.strips.span > 1);
        let wanted = ((strips as f64 * extent / unit / 3.0).sqrt() as u64).min(MOST_COLUMNS);
        let folds = if wide || extent / unit < 30.0 { 1 } else { (wanted / strips).max(1) };
        // Folding between regions keeps every container in one piece.
        let region =
            packing.floor_plan.as_deref().and_then(|plan| plan.region_height()).unwrap_or(unit);
        let fold_length =
            if folds > 1 { (extent / folds as f64 / region).ceil() * region } else { extent };
        let folds = (extent / fold_length).ceil() as u64;

        let rows = (strips * folds).div_ceil(MOST_COLUMNS);
        let columns = (strips * folds).div_ceil(rows);
        let available = PAGE_WIDTH - 2.0 * MARGIN - AXIS;
        let pitch = (available / columns as f64).min(if wide { available } else { 400.0 });
        // A rectangle that straddles a fold is drawn whole, sticking out of its panel.
        let shown = fold_length + if folds > 1 { unit } else { 0.0 };
        let row_height = (shown / unit * LEAST_UNIT).max(LEAST_TOTAL / rows as f64).max(LEAST_ROW);
        let row_pitch = row_height + CAPTION;
        Self {
            folds,
            bottom: top + rows as f64 * row_pitch,
            strips,
            widths: (0..strips as u32).map(|strip| packing.strip_width(strip)).collect(),
            extent,
            fold_length,
            columns,
            pitch,
            row_pitch,
            top,
            x_pixels: (pitch - (0.12 * pitch).min(20.0)) / strip_width,
            y_pixels: row_height / shown,
        }
    }

    pub(super) fn panels(&self) -> impl Iterator<Item = Panel> {
        (0..self.strips * self.folds)
            .map(|index| self.panel(index / self.folds, index % self.folds))
    }

    /// The box of a panel between two heights.
    pub(super) fn band(&self, panel: &Panel, from: f64, to: f64) -> Frame {
        self.frame_in(panel, (0.0, from), (self.widths[panel.strip as usize - 1], to - from))
    }

    /// The box of a rectangle or a container.
    pub(super) fn frame(&self, corner: Placement, width: f64, height: f64) -> Frame {
        // The nudge keeps what stands exactly on a fold out of the panel below.
        let fold = ((corner.y / self.fold_length + 1e-9) as u64).min(self.folds - 1);
        self.frame_in(
            &self.panel(u64::from(corner.strip) - 1, fold),
            (corner.x, corner.y),
            (width, height),
        )
    }

    /// The boxes of a container, which is cut wherever it crosses a fold.
    pub(super) fn frames(
        &self,
        corner: Placement,
        width: f64,
        height: f64,
    ) -> impl Iterator<Item = Frame> {
        let top = corner.y + height;
        let folds = (1..self.folds).map(|fold| fold as f64 * self.fold_length);
        let cuts =
            folds.filter(move |&cut| corner.y < cut * (1.0 - 1e-9) && cut * (1.0 + 1e-9) < top);
        let floors = std::iter::once(corner.y).chain(cuts.clone());
        let pieces = floors.zip(cuts.map(Some).chain([None]));
        pieces.map(move |(y, cut)| {
            let height = cut.map_or(height - (y - corner.y), |cut| cut - y);
            self.frame(Placement { y, ..corner }, width, height)
        })
    }

    fn frame_in(&self, panel: &Panel, (x, y): (f64, f64), (width, height): (f64, f64)) -> Frame {
        Frame {
            left: panel.left + x * self.x_pixels,
            top: panel.floor - (y + height - panel.from) * self.y_pixels,
            width: width * self.x_pixels,
            height: height * self.y_pixels,
        }
    }

    fn panel(&self, strip: u64, fold: u64) -> Panel {
        let index = strip * self.folds + fold;
        let (row, column) = (index / self.columns, index % self.columns);
        Panel {
            strip: strip + 1,
            from: fold as f64 * self.fold_length,
            to: ((fold + 1) as f64 * self.fold_length).min(self.extent),
            starts_row: column == 0,
            left: MARGIN + AXIS + column as f64 * self.pitch,
            floor: self.top + (row + 1) as f64 * self.row_pitch - CAPTION,
        }
    }
}
