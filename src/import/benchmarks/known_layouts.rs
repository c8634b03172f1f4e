//! The layouts of the field's benchmark files, and guesses for a file that has none of them.

use super::layout::{COPIES, COUNT, HEIGHT, Layout, STRIP_WIDTH, WIDTH};
use crate::files::input::NumberRow;
use crate::support::words::{all_of, either};

/// The layout that the lengths of a file's first three lines choose.
pub(crate) fn known(top: &[NumberRow]) -> Option<Layout> {
    let notation = match [0, 1, 2].map(|index| top.get(index).map_or(0, |row| row.numbers.len())) {
        [1, 1, 2] => "W / n / w h",
        [1, 1, 3] => "n / W / id w h",
        [1, 2, 2] => "n / W H / w h",
        [1, 2, 3] => "n / W H / id w h",
        [1, 2, 6] => "types / W H / id w h demand max profit",
        [2, 1, length] if length > 0 && length % 2 == 0 => "W LB / n / w h",
        [2, 0 | 2, _] => "w h",
        _ => return None,
    };
    notation.parse().ok()
}

/// Offers the layouts that fit a file of `rows` lines, other than the one that has `failed`.
///
/// It looks for a number near the top that counts the lines of items. A file of 12 lines that starts
/// with `20 7`, `10` and `3 4 1` gets `W H / n / w h copies`, and the other readings of three numbers.
pub(crate) fn offer(top: &[NumberRow], rows: u64, failed: Option<&Layout>) -> Option<String> {
    let length = |index: usize| top.get(index).map_or(0, |row| row.numbers.len());
    // Cuts or pads some words to the length of a line. An `x` stands for a number that is skipped.
    let padded = |words: &str, length: usize| {
        let mut words: Vec<_> = words.split(' ').collect();
        words.resize(length, "x");
        words.join(" ")
    };
    // Whether the number at this line and place counts the lines that follow the first `head`.
    let counts = |line: usize, place: usize, head: u64| {
        top.get(line).and_then(|row| row.numbers.get(place)?.to_u64())
            == rows.checked_sub(head).filter(|&n| n > 0)
            && rows > head
    };
    let (head, items) = if counts(0, 0, 2) && length(0) <= 2 && length(1) <= 2 {
        (format!("{} / {} / ", padded("n", length(0)), padded("W H", length(1))), length(2))
    } else if counts(1, 0, 2) && length(0) <= 2 && length(1) <= 2 {
        (format!("{} / {} / ", padded("W H", length(0)), padded("n", length(1))), length(2))
    } else if counts(0, 0, 1) && length(0) != length(1) {
        (format!("{} / ", padded("n W", length(0))), length(1))
    } else if counts(0, 1, 1) && length(0) != length(1) {
        (format!("{} / ", padded("W n", length(0))), length(1))
    } else if top.iter().all(|row| row.numbers.len() == length(0)) {
        (String::new(), length(0))
    } else {
        return None;
    };
    let forms: &[&str] = match items {
        0 | 1 => &[],
        2 => &["w h"],
        3 => &["w h copies", "w h value", "id w h"],
        _ => &["id w h copies", "w h copies", "w h"],
    };
    let layouts = forms.iter().map(|form| format!("{head}{}", padded(form, items)));
    let fresh = layouts.filter(|layout| failed.is_none_or(|failed| failed.to_string() != *layout));
    let fresh = Vec::from_iter(fresh.filter(|_| items <= 12));
    let flags = either(fresh.iter().map(|layout| format!("--layout '{layout}'")));
    let mut advice = format!("say what the numbers are, with {flags}");
    let which = if fresh.len() == 1 { "That" } else { "The first" };
    advice += &format!(". {which} takes {}", reading(&fresh.first()?.parse().ok()?, top));
    // Files of one-dimensional cutting stock look the same, and their copies would pass for heights.
    if items == 2 && length(1) == 1 {
        advice += &format!(
            ". If this is one-dimensional cutting stock, each item is a size and its copies; --layout \
             '{head}w copies' reads that, with a height of 1"
        );
    }
    Some(advice)
}

/// What a layout makes of a file's head and its first item.
fn reading(layout: &Layout, top: &[NumberRow]) -> String {
    let in_head = [(COUNT, "the number of items"), (STRIP_WIDTH, "the strip's width")]
        .map(|(word, meaning)| (layout.in_head(word), meaning));
    let in_item = [(WIDTH, "the first width"), (HEIGHT, "its height"), (COPIES, "its copies")]
        .map(|(word, meaning)| (layout.in_item(word).map(|at| (layout.head().len(), at)), meaning));
    all_of(in_head.into_iter().chain(in_item).filter_map(|(place, meaning)| {
        let (line, at) = place?;
        Some(format!("{} for {meaning}", top.get(line)?.numbers.get(at)?))
    }))
}
