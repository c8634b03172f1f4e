//! The tables that this process has read or built, by their ids.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock};

use super::quantiles::Quantiles;
use super::rows::{CdfRow, CdfRows};
use crate::model::RANDOM_WIDTH_BITS;
use crate::support::error::Result;
use crate::support::hash::Fnv;
use crate::support::lock::locked;
use crate::workload::content_id::{ContentId, ContentKind};

/// A `Law` is `Copy`, so each table stays here for good.
static TABLES: Mutex<BTreeMap<ContentId, &'static Table>> = Mutex::new(BTreeMap::new());

struct Table {
    rows: Vec<CdfRow>,
    /// For heights and for widths. Each is made when it is first needed.
    quantiles: [OnceLock<Quantiles>; 2],
}

/// Keeps a table, and returns what it is known by.
pub(crate) fn keep(rows: CdfRows, name: &str) -> Result<ContentId> {
    let rows = rows.finish()?;
    // Frozen: results hold this hash.
    let mut hash = Fnv::default();
    let numbers = rows.iter().flat_map(|row| [row.size, row.probability]);
    numbers.for_each(|number| hash.add(&number.to_le_bytes()));
    let id = ContentId::new(ContentKind::Cdf, hash.0, Some(name))?;
    let table = Table { rows, quantiles: Default::default() };
    locked(&TABLES).entry(id).or_insert_with(|| Box::leak(Box::new(table)));
    Ok(id)
}

/// A table's law for draws of `bits` bits. `None` if the table is not kept.
pub(crate) fn quantiles_of(id: ContentId, bits: u32) -> Option<&'static Quantiles> {
    let table = *locked(&TABLES).get(&id)?;
    let side = &table.quantiles[usize::from(bits == RANDOM_WIDTH_BITS)];
    Some(side.get_or_init(|| Quantiles::new(&table.rows, bits)))
}

pub(crate) fn is_kept(id: ContentId) -> bool {
    locked(&TABLES).contains_key(&id)
}
