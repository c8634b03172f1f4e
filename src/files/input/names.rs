//! The names of columns, whatever their case, their word breaks and their units.

use crate::support::error::{Result, refuse};

const UNITS: [&str; 16] = [
    "mm", "cm", "m", "in", "ft", "px", "pt", "ms", "s", "sec", "min", "h", "hours", "cores",
    "nodes", "units",
];

/// A column that a table is expected to have.
#[derive(Clone)]
pub(crate) struct ExpectedColumn {
    /// Its name, then any others it goes by.
    pub(crate) names: Vec<String>,
    /// Its place, from 0, if it is chosen by that instead.
    pub(crate) position: Option<usize>,
    pub(crate) required: bool,
    pub(crate) numeric: bool,
}

impl ExpectedColumn {
    pub(crate) fn named(names: &[&str], required: bool, numeric: bool) -> Self {
        Self {
            names: names.iter().map(|&name| name.to_owned()).collect(),
            position: None,
            required,
            numeric,
        }
    }
}

/// The place of each expected column among `names`. An optional one never takes a required one's.
pub(crate) fn locate(names: &[&str], columns: &[ExpectedColumn]) -> Vec<Option<usize>> {
    let spelt: Vec<_> =
        SPELLINGS.map(|spell| names.iter().map(|name| spell(name)).collect::<Vec<_>>()).into();
    let find = |column: &ExpectedColumn| {
        let by_name = || {
            let mut searches = spelt
                .iter()
                .flat_map(|names| column.names.iter().map(move |expected| (names, expected)));
            searches.find_map(|(names, expected)| {
                names.iter().position(|name| *name == folded(expected))
            })
        };
        column
            .position
            .map_or_else(by_name, |position| (position < names.len()).then_some(position))
    };
    let found: Vec<_> = columns.iter().map(find).collect();
    let is_taken =
        |place| columns.iter().zip(&found).any(|(other, &at)| other.required && at == place);
    columns
        .iter()
        .zip(&found)
        .map(|(column, &place)| place.filter(|_| column.required || !is_taken(place)))
        .collect()
}

/// Refuses a name that fits two columns equally well.
pub(crate) fn check_no_repeats(
    names: &[&str],
    columns: &[ExpectedColumn],
    places: &[Option<usize>],
) -> Result<()> {
    for (column, place) in
        columns.iter().zip(places).filter(|(column, _)| column.position.is_none())
    {
        let Some(name) = place.map(|place| names[place]) else { continue };
        let matched = SPELLINGS
            .iter()
            .find(|spell| column.names.iter().any(|expected| folded(expected) == spell(name)));
        if let Some(spell) = matched
            && names.iter().filter(|other| spell(other) == spell(name)).count() > 1
        {
            refuse!("two columns are called `{}`; rename or remove one", spell(name));
        }
    }
    Ok(())
}

/// The ways to compare two names, from the strictest to the loosest.
const SPELLINGS: [fn(&str) -> String; 3] = [folded, without_brackets, plain_name];

fn folded(name: &str) -> String {
    let name = name.trim_matches(|c: char| c.is_whitespace() || "#*`':".contains(c));
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '-', "_")
}

fn without_brackets(name: &str) -> String {
    folded(name.split(['(', '[']).next().unwrap_or(name))
}

/// A column's name without its case, its unit, its style of word breaks or the dots of abbreviations.
pub(crate) fn plain_name(name: &str) -> String {
    let name = without_brackets(name).replace("._", "_").trim_end_matches('.').to_owned();
    match name.rsplit_once('_') {
        Some((stem, unit)) if UNITS.contains(&unit) => stem.trim_end_matches([',', '_']).to_owned(),
        _ => name,
    }
}

/// The unit in a name such as `width_mm` or `Width (in)`.
pub(crate) fn unit_of(name: &str) -> Option<String> {
    let rest = folded(name)
        .get(plain_name(name).len()..)?
        .replace(['(', ')', '[', ']', '_', ',', '.'], "");
    (!rest.is_empty()).then_some(rest)
}

/// Whether a field under the header gives its column's unit.
pub(super) fn is_unit(field: &str) -> bool {
    let bracketed = field.starts_with(['(', '[']) && !field.contains(|c: char| c.is_ascii_digit());
    bracketed || UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(field))
}
