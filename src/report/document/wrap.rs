//! Breaks text into lines.

use itertools::Itertools;

/// No line ends beside one of these, so that `N = 1e6` and `√N ln N` stay whole.
const JOINERS: [&str; 9] = ["=", "≤", "≥", "±", "+", "−", "ln", "(ln", ">"];

/// Breaks a line between words. A formula is broken only if it is longer than `width`, and a word never.
pub(crate) fn wrapped(text: &str, width: usize) -> String {
    let words = Vec::from_iter(text.split(' '));
    let mut lines = vec![String::new()];
    for formula in words.chunk_by(|a, b| JOINERS.contains(a) || JOINERS.contains(b)) {
        let whole = [formula.join(" ")];
        let pieces =
            if whole[0].chars().count() <= width { vec![&*whole[0]] } else { formula.to_vec() };
        for piece in pieces {
            match lines.last_mut().filter(|line| {
                line.is_empty() || line.chars().count() + piece.chars().count() <= width
            }) {
                Some(line) => line.extend([piece, " "]),
                None => lines.push(format!("{piece} ")),
            }
        }
    }
    lines.iter().map(|line| line.trim_end()).join("\n")
}
