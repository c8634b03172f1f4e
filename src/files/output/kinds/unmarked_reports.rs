//! Knows the text and Markdown reports of the release of format 3, which bear no mark.
//!
//! A person may well begin a file with "## Answer", or paste a table into it. So a file counts only if
//! all of it is headings, tables and paragraphs such as that release wrote, and it has one of that
//! release's own phrases. These lists are frozen: they do not follow today's wording.

use itertools::Itertools;

use crate::support::limits;

const HEADING_STARTS: [&str; 3] = ["Answer", "Mean waste ", "Waste against "];
const PARAGRAPH_STARTS: [&str; 7] = [
    "Each ratio is to the baseline with the same N",
    "An interval that is marked ? is doubtful",
    "As a plain power of N, from N = ",
    "A series with one value of N has no verdict",
    "The largest cells have too many trials to hold",
    "L(c) is the limit of E[h1 + h2]/√N",
    "The sequel is Lazarev and Kuzyurin",
];
/// The answer, the verdicts and the notes on equal rules begin with common words, and then have one of
/// the phrases.
const COMMON_STARTS: [&str; 2] = ["At N = ", "Verdict: "];
const PHRASES_OF_PARAGRAPHS: [&str; 13] = [
    " √N on average (",
    " √N in its one trial",
    " times what ",
    " wastes the same as ",
    " wastes nothing",
    " wastes anything",
    " on average, and ",
    " and more in ",
    ", the mean waste is from ",
    " coincide: all give d = ",
    "This is evidence over a finite range, not a proof.",
    "The data are too few to judge the growth",
    "so there is no growth to fit.",
];
const PHRASES_OF_HEADINGS_AND_TABLES: [&str; 9] = [
    "Mean waste over √N",
    "Mean waste as a multiple of that of",
    "S_sp/√N",
    "mean S_sp",
    "q05 median q95",
    "(h1 + h2)/√N",
    "S_sp less that of a",
    "claim section result",
    ", k = ",
];

pub(super) fn is_markdown(text: &str) -> bool {
    is_report(text, |block| block.strip_prefix("## ").filter(|title| !title.contains('\n')), true)
}

pub(super) fn is_text(text: &str) -> bool {
    is_report(
        text,
        |block| block.strip_suffix('─')?.trim_end_matches('─').strip_suffix('\n'),
        false,
    )
}

/// `title` gives the text of a block that is a heading.
fn is_report(text: &str, title: fn(&str) -> Option<&str>, tables_have_bars: bool) -> bool {
    let mut blocks = Vec::from_iter(text.trim_end().split("\n\n"));
    if text.len() as u64 >= limits::CONFIG_BYTES {
        // Only the start of a longer file was read, so its last block is cut.
        blocks.pop_if(|block| !block.contains('\n'));
    }
    let mut has_phrase = false;
    for block in blocks {
        // Lines were wrapped and columns padded, so only the words count.
        let words = title(block).unwrap_or(block).replace('|', " ").split_whitespace().join(" ");
        let starts = |starts: &[&str]| starts.iter().any(|start| words.starts_with(start));
        let has = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(phrase));
        let is_heading =
            title(block).is_some() && (starts(&HEADING_STARTS) || names_series(&words));
        let is_table = starts(&["N ", "claim "])
            && block.contains('\n')
            && block.lines().all(|line| line.starts_with("| ") == tables_have_bars);
        if is_heading || is_table {
            has_phrase |= has(&PHRASES_OF_HEADINGS_AND_TABLES);
        } else if starts(&PARAGRAPH_STARTS)
            || (starts(&COMMON_STARTS) && has(&PHRASES_OF_PARAGRAPHS))
        {
            has_phrase = true;
        } else {
            return false;
        }
    }
    has_phrase
}

/// Such as `a` or `best-fit, k = sqrt`.
fn names_series(title: &str) -> bool {
    let algorithm = title.split(", ").next().unwrap_or_default();
    algorithm.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}
