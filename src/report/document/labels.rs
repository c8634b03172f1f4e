//! Frozen: the labels of LaTeX tables, to which people's papers refer.
//!
//! A table of one series has a label that is made from that series alone, and so stays with it:
//! `tab:msp-waste:a:k=sqrt`. Every table also has the counted labels that the release of format 3
//! gave it: `tab:msp-a-waste`, `tab:msp-a-waste-2` and so on. That release counted each part of a
//! split table, so a table that is now whole has the labels of all the parts that it had then.

use std::collections::HashMap;

use super::column::{Column, split};
use crate::plan::{Axis, SeriesKey};
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

/// The size at which that release split a table.
const COUNTED_COLUMNS: usize = 78;
const COUNTED_ROWS: usize = 36;

pub(crate) struct Labels {
    prefix: String,
    /// How often each stem has been used.
    uses: HashMap<String, usize>,
}

impl Default for Labels {
    fn default() -> Self {
        Self { prefix: "msp".into(), uses: HashMap::new() }
    }
}

impl Labels {
    pub(crate) fn with_prefix(prefix: &str) -> Result<Self> {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "-_:.".contains(c);
        if prefix.is_empty() || !prefix.chars().all(is_safe) {
            refuse!(
                "{} cannot stand in a label; use letters, digits and hyphens, such as `laws`",
                quoted(prefix)
            );
        }
        Ok(Self { prefix: prefix.into(), ..Self::default() })
    }

    /// The next labels with this stem. `columns` are those that the release of format 3 had.
    pub(super) fn counted(&mut self, stem: &str, columns: &[Column]) -> Vec<String> {
        let rows = columns.first().map_or(0, |column| column.entries.len());
        let parts = (split(columns, COUNTED_COLUMNS).len() * rows.div_ceil(COUNTED_ROWS)).max(1);
        let uses = self.uses.entry(stem.into()).or_default();
        *uses += parts;
        let label = |number| match number {
            1 => format!("tab:{}-{stem}", self.prefix),
            _ => format!("tab:{}-{stem}-{number}", self.prefix),
        };
        (*uses - parts + 1..=*uses).map(label).collect()
    }

    /// The values are spelt as `--series` takes them, with a plus for each space.
    pub(super) fn of_series(&self, part: &str, series: &SeriesKey) -> String {
        let value = |axis: &Axis| Some(format!(":{}={}", axis.key(), axis.unusual_value(series)?));
        let values =
            String::from_iter(Axis::ALL.iter().filter(|it| **it != Axis::ALGO).filter_map(value));
        // Only a user's names have these characters, and their hashes still tell them apart.
        let values = values.replace(' ', "+").replace(|c: char| c == '%' || !c.is_ascii(), "-");
        format!("tab:{}-{part}:{}{values}", self.prefix, series.algo)
    }
}
