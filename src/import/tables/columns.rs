//! The roles of a table's columns, and the user's choice of them.

use std::str::FromStr;

use crate::files::input::{ExpectedColumn, locate};
use crate::support::error::{Error, Result, refuse};
use crate::support::words::{self, quoted};

/// Every table's expected columns stand in this order.
pub(crate) const ROLES: [&str; 4] = ["width", "height", "id", "copies"];
pub(crate) const WIDTH: usize = 0;
pub(crate) const HEIGHT: usize = 1;
pub(crate) const ID: usize = 2;
pub(crate) const COPIES: usize = 3;

/// The column that has each role.
pub(crate) type Places = [Option<usize>; ROLES.len()];

const NAMES_OF_COPIES: [&str; 13] = [
    "copies",
    "qty",
    "quantity",
    "count",
    "demand",
    "quantities",
    "pcs",
    "pieces",
    "no_of_copies",
    "number_of_copies",
    "num_copies",
    "no_of_pieces",
    "number_of_pieces",
];

/// The columns of an ordinary table.
pub(crate) fn usual() -> Vec<ExpectedColumn> {
    vec![
        ExpectedColumn::named(&["width", "w"], true, true),
        ExpectedColumn::named(&["height", "h"], true, true),
        ExpectedColumn::named(&["id"], false, false),
        ExpectedColumn::named(&NAMES_OF_COPIES, false, true),
    ]
}

/// The name or the position given to each role.
pub(crate) struct ColumnChoice([Option<String>; ROLES.len()]);

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut choice = Self(Default::default());
        for item in text.split(',') {
            let Some((role, column)) =
                item.split_once('=').filter(|(_, column)| !["", "0"].contains(&column.trim()))
            else {
                refuse!(
                    "{} names no column; write width=NAME,height=NAME, with names or positions from 1",
                    quoted(item)
                );
            };
            let role =
                words::choose("role", role, &[WIDTH, HEIGHT, ID, COPIES], |role| ROLES[role])?;
            if choice.0[role].replace(column.trim().to_owned()).is_some() {
                refuse!("{} is given twice; remove one", ROLES[role]);
            }
        }
        Ok(choice)
    }
}

impl ColumnChoice {
    pub(crate) fn get(&self, role: usize) -> Option<&str> {
        self.0[role].as_deref()
    }

    /// Puts the chosen columns in place of a format's own.
    pub(crate) fn apply(
        choice: Option<&Self>,
        mut expected: Vec<ExpectedColumn>,
    ) -> Vec<ExpectedColumn> {
        for (role, column) in expected.iter_mut().enumerate() {
            if let Some(chosen) = choice.and_then(|choice| choice.get(role)) {
                let position =
                    chosen.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                *column = ExpectedColumn {
                    position,
                    ..ExpectedColumn::named(&[chosen], true, column.numeric)
                };
            }
        }
        expected
    }
}

/// Finds the expected columns among `names`; `None` if a required one is missing.
pub(crate) fn places(names: &[&str], expected: &[ExpectedColumn]) -> Option<Places> {
    let found = locate(names, expected);
    let is_complete =
        expected.iter().zip(&found).all(|(column, at)| at.is_some() || !column.required);
    found.try_into().ok().filter(|_| is_complete)
}
