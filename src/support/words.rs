//! Pieces of messages: numbers for people, quotations and suggestions.

use std::time::Duration;

use itertools::Itertools;

use super::error::{Error, Result};

/// Writes a whole number with commas between thousands.
pub(crate) fn grouped(number: impl Into<u128>) -> String {
    let digits = number.into().to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes a round number as `1e7` or `2.5e5`, and any other in full: the way one would type it.
pub(crate) fn compact(number: u64) -> String {
    let digits = number.to_string();
    let significant = digits.trim_end_matches('0');
    let exponent = digits.len() - 1;
    match significant.len() {
        1 if exponent >= 3 => format!("{significant}e{exponent}"),
        2 if exponent >= 5 => format!("{}.{}e{exponent}", &digits[..1], &digits[1..2]),
        _ => digits,
    }
}

/// Writes a measured value to five significant digits, without trailing zeros.
pub(crate) fn five_digits(value: f64) -> String {
    let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    if !(-6..15).contains(&magnitude) {
        return format!("{value:.3e}");
    }
    let text = format!("{value:.places$}", places = (4 - magnitude).max(0) as usize);
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// Writes `1 row` or `1,000 rows`.
pub(crate) fn counted(count: impl Into<u128>, noun: &str) -> String {
    let count = count.into();
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Rounds a guess up to two digits, so that 12,345 becomes 13,000.
pub(crate) fn two_digits(guess: u64) -> u64 {
    guess.next_multiple_of(10u64.pow(guess.max(1).ilog10().saturating_sub(1)))
}

/// Writes a guess at a time, such as `about 40 seconds` or `about 2.5 hours`.
pub(crate) fn rough_time(time: Duration) -> String {
    const UNITS: [(f64, &str); 4] =
        [(31_557_600.0, "year"), (86_400.0, "day"), (3600.0, "hour"), (60.0, "minute")];
    let seconds = time.as_secs_f64();
    let (length, unit) =
        UNITS.into_iter().find(|unit| seconds >= 2.0 * unit.0).unwrap_or((1.0, "second"));
    match seconds / length {
        ..1.0 => "under a second".into(),
        count @ ..9.95 => format!("about {count:.1} {unit}s"),
        count => format!("about {}", counted(two_digits(count.round() as u64), unit)),
    }
}

/// Spells out the characters that a terminal would obey rather than show, except line ends.
pub(crate) fn printable(text: &str) -> String {
    let turns_text_round = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match (c.is_control() && c != '\n') || turns_text_round(c) {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown
}

/// Quotes a user's text, shortened and without the control codes that would upset a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown =
        printable(&text.chars().take(LONGEST).collect::<String>().replace(['\n', '\t'], " "));
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// Joins the first few items, and counts the rest of `total`.
pub(crate) fn first_few(items: impl IntoIterator<Item = String>, total: u64) -> String {
    let shown: Vec<String> = items.into_iter().take(8).collect();
    match total.saturating_sub(shown.len() as u64) {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), grouped(rest)),
    }
}

/// Finds the option that `text` names in any letter case, or suggests the nearest one.
pub(crate) fn choose<'a, T: Copy>(
    kind: &str,
    text: &str,
    options: &[T],
    name: impl Fn(T) -> &'a str,
) -> Result<T> {
    let same = |option: &T| {
        let plain = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
        name(*option).bytes().map(plain).eq(text.trim().bytes().map(plain))
    };
    if let Some(option) = options.iter().copied().find(same) {
        return Ok(option);
    }
    Err(unknown_choice(kind, text, &Vec::from_iter(options.iter().copied().map(name))))
}

fn unknown_choice(kind: &str, text: &str, names: &[&str]) -> Error {
    let typed: String = text.trim().to_lowercase().chars().take(64).collect();
    let suggestion = (names.iter().map(|name| (strsim::jaro_winkler(&typed, name), name)))
        .filter(|(likeness, _)| *likeness > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(String::new(), |(_, name)| format!(" did you mean `{name}`?"));
    let verb = if suggestion.is_empty() { "choose" } else { "Choose" };
    let (text, names) = (quoted(text.trim()), names.join(", "));
    Error::Input(format!("unknown {kind} {text};{suggestion} {verb} from {names}"))
}

/// Writes a number and `LOW to HIGH`, with enough decimals to tell the ends from each other and from
/// a `landmark`, such as a ratio of 1.
pub(crate) fn with_interval(
    value: f64,
    (low, high): (f64, f64),
    landmark: f64,
) -> (String, String) {
    let differ = |places: usize, a: f64, b: f64| {
        a == b || format!("{a:.places$}") != format!("{b:.places$}")
    };
    let suffices = |&places: &usize| {
        differ(places, low, high)
            && differ(places, value / 10.0, 0.0)
            && differ(places, low, landmark)
            && differ(places, high, landmark)
    };
    let fewest = if value >= 100.0 {
        0
    } else if value >= 10.0 {
        1
    } else {
        2
    };
    let places = (fewest..12).find(suffices).unwrap_or(12);
    (format!("{value:.places$}"), format!("{low:.places$} to {high:.places$}"))
}

/// Writes `a, b and c`.
pub(crate) fn all_of(items: impl IntoIterator<Item = impl ToString>) -> String {
    listed(items, "and")
}

/// Writes `a, b or c`.
pub(crate) fn either(items: impl IntoIterator<Item = impl ToString>) -> String {
    listed(items, "or")
}

fn listed(items: impl IntoIterator<Item = impl ToString>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match (items.pop(), items.is_empty()) {
        (Some(last), false) => format!("{} {conjunction} {last}", items.join(", ")),
        (last, _) => last.unwrap_or_default(),
    }
}

/// Writes the least and the greatest of some values, or just one if they read alike.
pub(crate) fn span<T: PartialOrd + Copy>(
    values: impl Iterator<Item = T>,
    write: impl Fn(T) -> String,
) -> String {
    let ends = values.minmax().into_option().into_iter().flat_map(|(least, most)| [least, most]);
    ends.map(write).dedup().join(" to ")
}
