//! A row of the trials CSV, and its one spelling.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::experiment::Cell;
use crate::input::Column;
use crate::packing::Outcome;

const fn column(names: &'static [&'static str], numeric: bool) -> Column {
    Column { names, required: true, numeric }
}

pub(super) const COLUMNS: &[Column] = &[
    column(&["algo"], false),
    column(&["engine"], false),
    column(&["n"], true),
    column(&["k_rule"], false),
    column(&["k"], true),
    column(&["d_rule"], false),
    column(&["d"], true),
    column(&["seed"], true),
    column(&["trial"], true),
    column(&["s_sp"], true),
    column(&["height"], true),
    column(&["area"], true),
    column(&["h1"], true),
    column(&["h2"], true),
    column(&["n1"], true),
    column(&["n2"], true),
    column(&["overflow_height"], true),
    column(&["container_waste"], true),
    column(&["first_spill"], true),
];

/// The header line, with its line end.
pub(in crate::experiment) fn header() -> String {
    COLUMNS.iter().map(|column| column.names[0]).collect::<Vec<_>>().join(",") + "\n"
}

/// One trial of one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// The cell.
    pub cell: Cell,
    /// The experiment's seed.
    pub seed: u64,
    /// The trial, from 0.
    pub trial: u64,
    /// The figures.
    pub outcome: Outcome,
}

impl Row {
    /// What the rows that packed the same rectangles share.
    pub(crate) fn sample(&self) -> (u64, u64, u64) {
        (self.cell.n, self.seed, self.trial)
    }

    /// The order of rows in a file. Those of one sample are neighbours, so pairing them streams.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.sample().cmp(&other.sample()).then_with(|| self.cell.cmp(&other.cell))
    }
}

/// Spells rows. No cell ever needs quotes, and each cell's identity is spelt only once.
#[derive(Default)]
pub(in crate::experiment) struct RowWriter {
    identities: BTreeMap<Cell, String>,
}

impl RowWriter {
    pub(in crate::experiment) fn append(&mut self, row: &Row, text: &mut Vec<u8>) {
        if self.identities.len() as u64 > crate::limits::CELLS {
            self.identities.clear();
        }
        let identity = self.identities.entry(row.cell).or_insert_with(|| {
            let Cell { n, algo, engine, k, k_rule, d, d_rule } = row.cell;
            let containers =
                d_rule.zip(d).map_or(",".into(), |(d_rule, d)| format!("{d_rule},{d}"));
            format!("{algo},{engine},{n},{k_rule},{k},{containers}")
        });
        text.extend_from_slice(identity.as_bytes());
        let Outcome { s_sp, height, area, overflow } = row.outcome;
        wholes(text, [row.seed, row.trial]);
        floats(text, [s_sp, height, area]);
        if let Some(overflow) = overflow {
            floats(text, [overflow.h1, overflow.h2]);
            wholes(text, [overflow.n1, overflow.n2]);
            floats(text, [overflow.height, overflow.container_waste]);
            match overflow.first_spill {
                Some(position) => wholes(text, [position]),
                None => text.push(b','),
            }
        } else {
            text.extend_from_slice(b",,,,,,,");
        }
        text.push(b'\n');
    }
}

fn wholes<const COUNT: usize>(text: &mut Vec<u8>, values: [u64; COUNT]) {
    for value in values {
        text.push(b',');
        text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
}

fn floats<const COUNT: usize>(text: &mut Vec<u8>, values: [f64; COUNT]) {
    for value in values {
        text.push(b',');
        text.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
    }
}
