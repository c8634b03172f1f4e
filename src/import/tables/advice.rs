//! What the user is told of a table's columns: which were taken, and which might have been meant.

use itertools::Itertools;

use super::columns::{COPIES, ColumnChoice, HEIGHT, ID, Places, ROLES, WIDTH};
use super::preview::TablePreview;
use crate::files::input::{ExpectedColumn, Numerals, clock_seconds, locate, plain_name, unit_of};
use crate::support::command::for_shell;
use crate::support::error::Error;
use crate::support::events::Listener;
use crate::support::words::{either, first_few, quoted};

/// Names that may be a rectangle's side, the likeliest first.
const OTHER_SIDES: [&str; 8] =
    ["length", "len", "l", "depth", "breadth", "runtime", "duration", "thickness"];
/// Parts of names that suggest a length of time, which is a job's height.
const TIME_WORDS: [&str; 5] = ["time", "duration", "elapsed", "seconds", "hours"];

/// Says which columns were taken, and names those that hold numbers and were not.
pub(super) fn tell_columns(
    file: &str,
    preview: &TablePreview,
    places: Places,
    strip_column: Option<usize>,
    listener: &dyn Listener,
) {
    let taken = [WIDTH, HEIGHT, COPIES, ID].into_iter().filter_map(|role| {
        let column = places[role]?;
        let is_clock = role == HEIGHT && preview.holds_clock_times(column);
        let unit = if is_clock { " in seconds" } else { "" };
        Some(format!("{} from {}{unit}", ROLES[role], preview.title(column)))
    });
    let strip =
        strip_column.map(|column| format!("the strip's width from {}", preview.title(column)));
    let mut note = format!("{file}: taking {}.", taken.chain(strip).join(", "));
    let unused: Vec<_> = unused_numbers(preview, places)
        .filter(|&at| Some(at) != strip_column)
        .map(|at| preview.title(at))
        .collect();
    if !unused.is_empty() {
        note += &format!(" Unused columns of numbers: {}.", unused.join(", "));
    }
    listener.inform(&note);
}

/// Warns of signs that an ordinary table's columns are not the ones meant.
pub(super) fn warn_of_doubts(
    file: &str,
    preview: &TablePreview,
    places: Places,
    choice: Option<&ColumnChoice>,
    listener: &dyn Listener,
) {
    let [width, height] = [WIDTH, HEIGHT].map(|role| places[role].expect("sizes are required"));
    let units = unit_of(&preview.names[width]).zip(unit_of(&preview.names[height]));
    if let Some((across, along)) = units.filter(|(across, along)| across != along) {
        listener.warn(&format!(
            "{file}: the widths are in {} and the heights in {}, and neither is converted; the strip's \
             width must be in the first",
            quoted(&across),
            quoted(&along)
        ));
    }
    if choice.is_some() {
        return;
    }
    let unused = || {
        unused_numbers(preview, places).filter(|&at| Some(at) != preview.strip_width_column(places))
    };
    let could_be_side = |&column: &usize| {
        preview.is_called(column, &OTHER_SIDES) && can_be(HEIGHT, preview, column)
    };
    let could_be_copies = |&column: &usize| {
        let is_count = |value: &str| value.parse::<u32>().is_ok_and(|count| count > 0);
        // A placements file that is packed again has a column of strips.
        let is_label = preview.holds_ids(column) || preview.is_called(column, &["strip"]);
        places[COPIES].is_none() && !is_label && preview.holds_only(column, is_count)
    };
    let (column, guess, flag) = if let Some(column) = unused().find(could_be_side) {
        (column, "is a side", columns_flag(preview, &[(WIDTH, width), (HEIGHT, column)]))
    } else if let Some(column) = unused().find(could_be_copies) {
        (column, "counts copies", columns_flag(preview, &[(COPIES, column)]))
    } else {
        return;
    };
    listener
        .warn(&format!("{file}: {} is not used; if it {guess}, add {flag}", preview.title(column)));
}

/// The error for a header that lacks one of the `expected` columns.
pub(crate) fn mismatch(
    subject: &str,
    preview: &TablePreview,
    expected: &[ExpectedColumn],
    choice: Option<&ColumnChoice>,
) -> Error {
    let fix = match suggest_columns(preview, expected, choice) {
        Some(flag) => format!("say which are the sizes, such as with {flag}"),
        None => "it needs a column of widths and one of heights, with a number in every row; \
                 --columns says which they are"
            .into(),
    };
    Error::Input(format!("{}; {fix}", what_is_missing(subject, preview, expected)))
}

pub(crate) fn what_is_missing(
    subject: &str,
    preview: &TablePreview,
    expected: &[ExpectedColumn],
) -> String {
    let found = locate(&preview.names(), expected);
    let absent: Vec<_> = (expected.iter().zip(found))
        .filter(|(column, place)| column.required && place.is_none())
        .map(|(column, _)| quoted(&column.names[0]))
        .collect();
    let cause = match absent.is_empty() {
        true => "its rows do not fit it".into(),
        false => format!("no column {}", either(&absent)),
    };
    let names =
        first_few(preview.names.iter().map(|name| quoted(name)), preview.names.len() as u64);
    format!("{subject} has {names}, but {cause}")
}

/// A `--columns` flag that reads the previewed rows, if there is one. It keeps the expected columns
/// that were found, and takes the missing sizes from the other columns of numbers.
pub(crate) fn suggest_columns(
    preview: &TablePreview,
    expected: &[ExpectedColumn],
    choice: Option<&ColumnChoice>,
) -> Option<String> {
    let found = locate(&preview.names(), expected);
    let mut spare: Vec<usize> = (0..preview.names.len()).collect();
    let strip_column = preview.strip_width_column(Places::default());
    spare.retain(|&column| !found.contains(&Some(column)) && Some(column) != strip_column);
    spare.retain(|&column| preview.is_called(column, &OTHER_SIDES) || !preview.holds_ids(column));
    spare.sort_by_key(|&column| {
        OTHER_SIDES
            .iter()
            .position(|&side| preview.is_called(column, &[side]))
            .unwrap_or(usize::MAX)
    });
    let is_time = |&column: &usize| {
        let name = plain_name(&preview.names[column]);
        preview.holds_clock_times(column) || TIME_WORDS.iter().any(|word| name.contains(word))
    };
    let candidates = |role| spare.iter().copied().filter(move |&it| can_be(role, preview, it));
    let width = found[WIDTH]
        .or_else(|| candidates(WIDTH).find(|column| !is_time(column)))
        .or_else(|| candidates(WIDTH).next())?;
    let heights = || candidates(HEIGHT).filter(|&column| column != width);
    let height = found[HEIGHT].or_else(|| heights().find(is_time)).or_else(|| heights().next())?;

    let mut roles = vec![(WIDTH, width), (HEIGHT, height)];
    for role in [COPIES, ID] {
        let was_chosen = choice.is_some_and(|choice| choice.get(role).is_some());
        roles.extend(found[role].filter(|_| was_chosen).map(|column| (role, column)));
    }
    Some(columns_flag(preview, &roles))
}

fn unused_numbers(preview: &TablePreview, places: Places) -> impl Iterator<Item = usize> {
    (0..preview.names.len())
        .filter(move |&column| !places.contains(&Some(column)) && preview.holds_numbers(column))
}

/// Whether every previewed row could take this size from this column.
fn can_be(role: usize, preview: &TablePreview, column: usize) -> bool {
    if preview.holds_clock_times(column) {
        // Such a table is a job trace, in which a job may lack a run time.
        return role == HEIGHT
            && preview.holds_only(column, |value| clock_seconds(value).is_some());
    }
    let is_positive = |value: &str| {
        Numerals::accepts(value)
            && !value.starts_with('-')
            && value.contains(|c| ('1'..='9').contains(&c))
    };
    let is_trace = (0..preview.names.len()).any(|other| preview.holds_clock_times(other));
    match role == WIDTH && is_trace {
        true => {
            preview.holds_only(column, Numerals::accepts) && preview.values(column).any(is_positive)
        }
        false => preview.rows.iter().all(|row| row.get(column).is_some_and(|it| is_positive(it))),
    }
}

/// Gives each column by its name if that finds it again, and otherwise by its position.
fn columns_flag(preview: &TablePreview, roles: &[(usize, usize)]) -> String {
    let assignment = |&(role, column): &(usize, usize)| {
        let name = &preview.names[column];
        let alike = preview.names.iter().filter(|other| plain_name(other) == plain_name(name));
        let is_usable = alike.count() == 1
            && !plain_name(name).is_empty()
            && !name.contains(|c: char| c == ',' || c == '=' || c.is_control())
            && name.parse::<usize>().is_err();
        let spelling = if is_usable { name.clone() } else { (column + 1).to_string() };
        format!("{}={spelling}", ROLES[role])
    };
    let assignments: Vec<_> = roles.iter().map(assignment).collect();
    format!("--columns {}", for_shell(&assignments.join(",")))
}
