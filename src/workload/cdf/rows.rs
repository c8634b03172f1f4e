//! The rules that a table's rows must follow.

use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::grouped;

/// Sums of floats miss 0 and 1, or fall, by less than this. Such errors are mended.
const NOISE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) struct CdfRow {
    pub(super) size: f64,
    pub(super) probability: f64,
}

/// Checks rows one by one, so that the caller can say which is wrong.
#[derive(Default)]
pub(crate) struct CdfRows {
    rows: Vec<CdfRow>,
}

impl CdfRows {
    pub(crate) fn push(&mut self, size: f64, probability: f64) -> Result<()> {
        let share = -NOISE..=1.0 + NOISE;
        let last = self.rows.last().copied();
        let before = last.unwrap_or(CdfRow { size: 0.0, probability: 0.0 });
        if !share.contains(&size) {
            refuse!(
                "the size {size} is outside the strip; give sizes from 0 to 1, as shares of the \
                 strip's width or of the greatest height"
            );
        } else if !share.contains(&probability) {
            refuse!("the probability {probability} is not from 0 to 1; give 70% as 0.7");
        } else if last.is_none() && probability > NOISE {
            refuse!(
                "the first probability is {probability}, and must be 0; add a row above it, with the \
                 least size and the probability 0"
            );
        } else if size < before.size - NOISE {
            refuse!("the size falls from {} to {size}; sort the rows by size", before.size);
        } else if probability < before.probability - NOISE {
            refuse!(
                "the probability falls from {} to {probability}; give the chance of a size at most \
                 this large, not a density",
                before.probability
            );
        } else if size <= 0.0 && probability > NOISE {
            refuse!(
                "this gives the size 0 a chance, and no rectangle has it; make the size larger"
            );
        } else if self.rows.len() as u64 == limits::CDF_ROWS {
            refuse!("this passes the limit of {} rows; use fewer", grouped(limits::CDF_ROWS));
        }
        // Adding zero turns −0 into 0, which has other bits.
        self.rows.push(CdfRow {
            size: size.clamp(before.size, 1.0) + 0.0,
            probability: last.map_or(0.0, |_| probability.clamp(before.probability, 1.0) + 0.0),
        });
        Ok(())
    }

    /// Checks the end of the table.
    pub(super) fn finish(mut self) -> Result<Vec<CdfRow>> {
        match self.rows.last_mut() {
            None => refuse!("the table has no rows; give at least two, from probability 0 to 1"),
            Some(last) if last.probability < 1.0 - NOISE => refuse!(
                "the last probability is {}, and must be 1; add the missing rows, or divide every \
                 probability by this one",
                last.probability
            ),
            Some(last) => last.probability = 1.0,
        }
        Ok(self.rows)
    }
}
