//! A law that is given as a table of its distribution function.
//!
//! Each row has a size, and the chance of a size at most that large. Straight lines join the rows,
//! and a size that stands twice is a jump.

mod file;
mod quantiles;
mod units;

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock};

use super::content_id::{ContentId, ContentKind};
use crate::model::RANDOM_WIDTH_BITS;
use crate::support::error::{Result, refuse};
use crate::support::hash::Fnv;
use crate::support::limits;
use crate::support::lock::locked;
use crate::support::words::grouped;

pub(crate) use file::read_cdf;
pub(crate) use quantiles::Quantiles;

/// Sums of floats miss 0 and 1, or fall, by less than this. Such errors are mended.
const NOISE: f64 = 1e-12;

/// A `Law` is `Copy`, so each table that has been built stays here for good.
static TABLES: Mutex<BTreeMap<ContentId, &'static Table>> = Mutex::new(BTreeMap::new());

struct Table {
    rows: Vec<CdfRow>,
    /// For heights and for widths. Each is made when it is first needed.
    quantiles: [OnceLock<Quantiles>; 2],
}

#[derive(Clone, Copy)]
struct CdfRow {
    size: f64,
    probability: f64,
}

/// A table's law for draws of `bits` bits. `None` if this process has not built the table.
pub(super) fn quantiles_of(id: ContentId, bits: u32) -> Option<&'static Quantiles> {
    let table = *locked(&TABLES).get(&id)?;
    let side = &table.quantiles[usize::from(bits == RANDOM_WIDTH_BITS)];
    Some(side.get_or_init(|| Quantiles::new(&table.rows, bits)))
}

pub(super) fn is_built(id: ContentId) -> bool {
    locked(&TABLES).contains_key(&id)
}

/// Checks rows one by one, so that the caller can say which is wrong.
#[derive(Default)]
pub(super) struct CdfBuilder {
    rows: Vec<CdfRow>,
}

impl CdfBuilder {
    pub(super) fn push(&mut self, size: f64, probability: f64) -> Result<()> {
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

    /// Keeps the table, and returns what it is known by.
    pub(super) fn finish(mut self, name: &str) -> Result<ContentId> {
        match self.rows.last_mut() {
            None => refuse!("the table has no rows; give at least two, from probability 0 to 1"),
            Some(last) if last.probability < 1.0 - NOISE => refuse!(
                "the last probability is {}, and must be 1; add the missing rows, or divide every \
                 probability by this one",
                last.probability
            ),
            Some(last) => last.probability = 1.0,
        }
        // Frozen: rows hold this hash.
        let mut hash = Fnv::default();
        let numbers = self.rows.iter().flat_map(|row| [row.size, row.probability]);
        numbers.for_each(|number| hash.add(&number.to_le_bytes()));
        let id = ContentId::new(ContentKind::Cdf, hash.0, Some(name))?;
        let table = Table { rows: self.rows, quantiles: Default::default() };
        locked(&TABLES).entry(id).or_insert_with(|| Box::leak(Box::new(table)));
        Ok(id)
    }
}
