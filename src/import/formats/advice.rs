//! What the user is told of a table's columns: which were taken, and which might have been meant.

use itertools::Itertools;

use super::columns::{COPIES, ColumnChoice, HEIGHT, ID, Places, ROLES, WIDTH};
use super::preview::Survey;
use crate::files::input::{Numerals, Wanted, clock_seconds, locate, plain_name, unit_of};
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
    survey: &Survey,
    places: Places,
    strip_column: Option<usize>,
    listener: &dyn Listener,
) {
    let taken = [WIDTH, HEIGHT, COPIES, ID].into_iter().filter_map(|role| {
        let column = places[role]?;
        let is_clock = role == HEIGHT && survey.holds_clock_times(column);
        let unit = if is_clock { " in seconds" } else { "" };
        Some(format!("{} from {}{unit}", ROLES[role], survey.title(column)))
    });
    let strip =
        strip_column.map(|column| format!("the strip's width from {}", survey.title(column)));
    let mut note = format!("{file}: taking {}.", taken.chain(strip).join(", "));
    let unused: Vec<_> = unused_numbers(survey, places)
        .filter(|&at| Some(at) != strip_column)
        .map(|at| survey.title(at))
        .collect();
    if !unused.is_empty() {
        note += &format!(" Unused columns of numbers: {}.", unused.join(", "));
    }
    listener.inform(&note);
}

/// Warns of signs that an ordinary table's columns are not the ones meant.
pub(super) fn warn_of_doubts(
    file: &str,
    survey: &Survey,
    places: Places,
    choice: Option<&ColumnChoice>,
    listener: &dyn Listener,
) {
    let [width, height] = [WIDTH, HEIGHT].map(|role| places[role].expect("sizes are required"));
    let units = unit_of(&survey.names[width]).zip(unit_of(&survey.names[height]));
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
        unused_numbers(survey, places).filter(|&at| Some(at) != survey.strip_width_column(places))
    };
    let could_be_side =
        |&column: &usize| survey.is_called(column, &OTHER_SIDES) && can_be(HEIGHT, survey, column);
    let could_be_copies = |&column: &usize| {
        let is_count = |value: &str| value.parse::<u32>().is_ok_and(|count| count > 0);
        // A placements file that is packed again has a column of strips.
        let is_label = survey.holds_ids(column) || survey.is_called(column, &["strip"]);
        places[COPIES].is_none() && !is_label && survey.holds_only(column, is_count)
    };
    let (column, guess, flag) = if let Some(column) = unused().find(could_be_side) {
        (column, "is a side", columns_flag(survey, &[(WIDTH, width), (HEIGHT, column)]))
    } else if let Some(column) = unused().find(could_be_copies) {
        (column, "counts copies", columns_flag(survey, &[(COPIES, column)]))
    } else {
        return;
    };
    listener
        .warn(&format!("{file}: {} is not used; if it {guess}, add {flag}", survey.title(column)));
}

/// The error for a header that lacks one of the `wanted` columns.
pub(super) fn mismatch(
    subject: &str,
    survey: &Survey,
    wanted: &[Wanted],
    choice: Option<&ColumnChoice>,
) -> Error {
    let fix = match suggest_columns(survey, wanted, choice) {
        Some(flag) => format!("say which are the sizes, such as with {flag}"),
        None => "it needs a column of widths and one of heights, with a number in every row; \
                 --columns says which they are"
            .into(),
    };
    Error::Input(format!("{}; {fix}", what_is_missing(subject, survey, wanted)))
}

pub(super) fn what_is_missing(subject: &str, survey: &Survey, wanted: &[Wanted]) -> String {
    let found = locate(&survey.names(), wanted);
    let absent: Vec<_> = (wanted.iter().zip(found))
        .filter(|(column, place)| column.required && place.is_none())
        .map(|(column, _)| quoted(&column.names[0]))
        .collect();
    let cause = match absent.is_empty() {
        true => "its rows do not fit it".into(),
        false => format!("no column {}", either(&absent)),
    };
    let names = first_few(survey.names.iter().map(|name| quoted(name)), survey.names.len() as u64);
    format!("{subject} has {names}, but {cause}")
}

/// A `--columns` flag that reads the surveyed rows, if there is one. It keeps the wanted columns
/// that were found, and takes the missing sizes from the other columns of numbers.
pub(super) fn suggest_columns(
    survey: &Survey,
    wanted: &[Wanted],
    choice: Option<&ColumnChoice>,
) -> Option<String> {
    let found = locate(&survey.names(), wanted);
    let mut spare: Vec<usize> = (0..survey.names.len()).collect();
    let strip_column = survey.strip_width_column(Places::default());
    spare.retain(|&column| !found.contains(&Some(column)) && Some(column) != strip_column);
    spare.retain(|&column| survey.is_called(column, &OTHER_SIDES) || !survey.holds_ids(column));
    spare.sort_by_key(|&column| {
        OTHER_SIDES.iter().position(|&side| survey.is_called(column, &[side])).unwrap_or(usize::MAX)
    });
    let is_time = |&column: &usize| {
        let name = plain_name(&survey.names[column]);
        survey.holds_clock_times(column) || TIME_WORDS.iter().any(|word| name.contains(word))
    };
    let candidates = |role| spare.iter().copied().filter(move |&it| can_be(role, survey, it));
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
    Some(columns_flag(survey, &roles))
}

fn unused_numbers(survey: &Survey, places: Places) -> impl Iterator<Item = usize> {
    (0..survey.names.len())
        .filter(move |&column| !places.contains(&Some(column)) && survey.holds_numbers(column))
}

/// Whether every surveyed row could take this size from this column.
fn can_be(role: usize, survey: &Survey, column: usize) -> bool {
    if survey.holds_clock_times(column) {
        // Such a table is a job trace, in which a job may lack a run time.
        return role == HEIGHT && survey.holds_only(column, |value| clock_seconds(value).is_some());
    }
    let is_positive = |value: &str| {
        Numerals::accepts(value)
            && !value.starts_with('-')
            && value.contains(|c| ('1'..='9').contains(&c))
    };
    let is_trace = (0..survey.names.len()).any(|other| survey.holds_clock_times(other));
    match role == WIDTH && is_trace {
        true => {
            survey.holds_only(column, Numerals::accepts) && survey.values(column).any(is_positive)
        }
        false => survey.rows.iter().all(|row| row.get(column).is_some_and(|it| is_positive(it))),
    }
}

/// Gives each column by its name if that finds it again, and otherwise by its position.
fn columns_flag(survey: &Survey, roles: &[(usize, usize)]) -> String {
    let assignment = |&(role, column): &(usize, usize)| {
        let name = &survey.names[column];
        let alike = survey.names.iter().filter(|other| plain_name(other) == plain_name(name));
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
