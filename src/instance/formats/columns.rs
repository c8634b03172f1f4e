//! The roles of a table's columns, and the user's choice of them.

use std::str::FromStr;

use crate::error::{Error, Result, refuse};
use crate::input::{Wanted, locate, plain_name, unit_of};
use crate::monitor::Monitor;
use crate::words::{self, first_few, for_shell, quoted};

/// Every table's wanted columns stand in this order.
const ROLES: [&str; 4] = ["width", "height", "id", "copies"];
pub(super) const WIDTH: usize = 0;
pub(super) const HEIGHT: usize = 1;
pub(super) const ID: usize = 2;
pub(super) const COPIES: usize = 3;

/// Names that may be a rectangle's side, the likeliest first.
const OTHER_SIZES: [&str; 8] =
    ["length", "len", "l", "depth", "breadth", "runtime", "duration", "thickness"];

/// The columns of an ordinary table.
pub(super) fn usual() -> Vec<Wanted> {
    vec![
        Wanted::named(&["width", "w"], true, true),
        Wanted::named(&["height", "h"], true, true),
        Wanted::named(&["id"], false, false),
        Wanted::named(&["copies", "qty", "quantity", "count", "demand"], false, true),
    ]
}

/// The name or the position given to each role.
pub struct ColumnChoice([Option<String>; ROLES.len()]);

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
    pub(super) fn get(&self, role: usize) -> Option<&str> {
        self.0[role].as_deref()
    }

    /// Puts the chosen columns in place of a format's own.
    pub(super) fn apply(choice: Option<&Self>, mut wanted: Vec<Wanted>) -> Vec<Wanted> {
        for (role, column) in wanted.iter_mut().enumerate() {
            if let Some(chosen) = choice.and_then(|choice| choice.get(role)) {
                let position =
                    chosen.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                *column = Wanted { position, ..Wanted::named(&[chosen], true, column.numeric) };
            }
        }
        wanted
    }
}

/// The error for a header that lacks a wanted column. `numeric` marks those that hold numbers.
pub(super) fn mismatch(
    subject: &str,
    names: &[String],
    numeric: &[bool],
    choice: Option<&ColumnChoice>,
) -> Error {
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let wanted = ColumnChoice::apply(choice, usual());
    let found = locate(&names, &wanted);
    let absent =
        wanted.iter().zip(&found).filter(|(column, place)| column.required && place.is_none());
    let absent: Vec<_> = absent.map(|(column, _)| quoted(&column.names[0])).collect();

    let mut spare: Vec<usize> =
        (0..names.len()).filter(|&at| numeric[at] && !found.contains(&Some(at))).collect();
    spare.sort_by_key(|&at| {
        OTHER_SIZES.iter().position(|size| *size == plain_name(names[at])).unwrap_or(usize::MAX)
    });
    let mut spare = spare.into_iter();
    let [width, height] = [WIDTH, HEIGHT].map(|role| match found[role].or_else(|| spare.next()) {
        Some(at) if names[at].is_empty() || names[at].contains([',', '=']) => (at + 1).to_string(),
        Some(at) => names[at].to_owned(),
        None => "NAME".into(),
    });
    let cause = match &absent[..] {
        [] => "but its rows do not fit it".into(),
        _ => format!("but no column {}", words::either(&absent)),
    };
    Error::Input(format!(
        "{subject} has {}, {cause}; say which are the sizes, such as with --columns {}",
        first_few(names.iter().map(|name| quoted(name)), names.len() as u64),
        for_shell(&format!("width={width},height={height}"))
    ))
}

/// Warns of signs that the columns taken for `width` and `height` are not the ones meant.
pub(super) fn warn_of_doubts<'a>(
    file: &str,
    [width, height]: [&str; 2],
    mut unused: impl Iterator<Item = &'a str>,
    choice: Option<&ColumnChoice>,
    monitor: &dyn Monitor,
) {
    if let Some((across, along)) = unit_of(width).zip(unit_of(height)).filter(|(a, b)| a != b) {
        monitor.warn(&format!(
            "{file}: the widths are in {} and the heights in {}, and neither is converted; the strip's \
             width must be in the first",
            quoted(&across),
            quoted(&along)
        ));
    }
    let chosen = choice.is_some_and(|choice| choice.get(WIDTH).or(choice.get(HEIGHT)).is_some());
    if let Some(other) =
        unused.find(|name| OTHER_SIZES.contains(&&*plain_name(name))).filter(|_| !chosen)
    {
        monitor.warn(&format!(
            "{file}: the sizes are taken from {} and {}, and {} is not used; if it is a side, choose \
             the columns, such as with --columns {}",
            quoted(width),
            quoted(height),
            quoted(other),
            for_shell(&format!("width={},height={}", plain_name(width), plain_name(other)))
        ));
    }
}
