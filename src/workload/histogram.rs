//! The total height of a set of rectangles at each width. It says nothing of their order.

use num_integer::Integer;

use crate::model::{Rectangle, Scale};

pub(crate) struct Histogram {
    /// The distinct widths, ascending, each with the total height of all rectangles up to it.
    totals: Vec<(u64, u128)>,
    count: u64,
    /// The largest sizes that divide every width and every height, the scale's included.
    /// Counting in these makes a result independent of the units of a file.
    pub(crate) step: Rectangle,
    /// In steps.
    pub(crate) mean_square_height: f64,
}

impl Histogram {
    pub(crate) fn of(rectangles: &[Rectangle], scale: &Scale) -> Self {
        let mut sorted = rectangles.to_vec();
        sorted.sort_unstable_by_key(|rectangle| rectangle.width);
        let mut total = 0;
        let add = |equals: &[Rectangle]| {
            total += equals.iter().map(|rectangle| u128::from(rectangle.height)).sum::<u128>();
            (equals[0].width, total)
        };
        let step = Self::step_of(rectangles, scale);
        let squares =
            rectangles.iter().map(|rectangle| u128::from(rectangle.height).pow(2)).sum::<u128>();
        Self {
            mean_square_height: (squares / u128::from(step.height).pow(2)) as f64
                / rectangles.len() as f64,
            totals: sorted.chunk_by(|a, b| a.width == b.width).map(add).collect(),
            count: rectangles.len() as u64,
            step,
        }
    }

    pub(crate) fn step_of(rectangles: &[Rectangle], scale: &Scale) -> Rectangle {
        let common = |step: u64, size: u64| if step == 1 { 1 } else { step.gcd(&size) };
        let whole = Rectangle { width: scale.strip_width, height: scale.max_height };
        rectangles.iter().fold(whole, |step, next| Rectangle {
            width: common(step.width, next.width),
            height: common(step.height, next.height),
        })
    }

    pub(crate) fn distinct_widths(&self) -> u64 {
        self.totals.len() as u64
    }

    /// The greatest width that is at most `width`, and the height, in steps, that a random
    /// rectangle is expected to bring to the widths up to it.
    pub(crate) fn up_to(&self, width: u64) -> (u64, f64) {
        let end = self.totals.partition_point(|&(other, _)| other <= width);
        let (widest, total) = self.totals[..end].last().copied().unwrap_or_default();
        (widest, (total / u128::from(self.step.height)) as f64 / self.count as f64)
    }
}
