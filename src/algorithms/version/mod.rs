//! The version of a user's algorithm. Every row carries it, so two versions never share a series.
//!
//! | spelling | of |
//! |---|---|
//! | `v5e0555cbada28320-1a2b3c4d5e6f` | a program or a class: a hash of its code, and its answers |
//! | `v5e0555cbada28320-1a2b` | one that is too slow for the large probes |
//! | `v5e0555cbada28320` | one in release 0.1, or one that is too slow for any probe |
//! | `v-1a2b3c4d5e6f` | a Rust type, whose code we cannot see |
//!
//! The answers are its placements in a few fixed trials; see `probe`. They see through imports, data
//! files and the environment, which no hash of code does.

mod answers;
mod probe;
mod rust_type;

use std::num::NonZeroU64;
use std::str::FromStr;

use crate::support::error::{Error, Result, refuse};
use crate::support::words::quoted;

pub(crate) use answers::Answers;
pub(super) use probe::{Packer, TimeLimits, probe};
pub(super) use rust_type::answers_of_rust_type;

/// A part may be named by this many of its first digits, or more.
const SHORTEST_START: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version {
    /// Never zero, which keeps a version, and so every row, small.
    pub(crate) code: Option<NonZeroU64>,
    pub(crate) answers: Answers,
}

impl Version {
    /// That of a built-in algorithm, and of a Rust type in release 0.1.
    pub(crate) const NONE: Self = Self { code: None, answers: Answers::Unknown };

    /// The frozen spelling. The `v` keeps a spreadsheet from taking it for a number.
    pub(crate) fn text(self) -> Option<String> {
        let code = self.code.map_or(String::new(), |hash| format!("{hash:016x}"));
        (self != Self::NONE).then(|| format!("v{code}{}", self.answers))
    }

    /// The start of each part, for people: `v5e0555-1a2b3c4d`.
    pub(crate) fn shortened(text: &str) -> String {
        match text.split_once('-') {
            Some((code, answers)) => format!("{code:.7}-{answers:.8}"),
            None => format!("{text:.7}"),
        }
    }

    /// Whether someone who types `typed` means the version that is spelt `text`. Each part may be
    /// cut short or left out, as in `v5e0555`, `v5e0555-1a2b` or `v-1a2b`.
    pub(crate) fn is_called(text: &str, typed: &str) -> bool {
        let Some((ours, theirs)) = parts(text).zip(parts(typed)) else { return false };
        let is_long_enough = theirs.iter().any(|start| start.len() >= SHORTEST_START);
        is_long_enough && ours[0].starts_with(theirs[0]) && ours[1].starts_with(theirs[1])
    }

    /// Whether `other` has the same code and the same answers, and perhaps more of those.
    pub(crate) fn is_start_of(self, other: Self) -> bool {
        self.code == other.code && self.answers.is_start_of(other.answers)
    }

    /// What is known of an algorithm that had this version, and has another `today`.
    pub(crate) fn change_to(self, today: Self) -> &'static str {
        if self.code != today.code {
            "whose code or command has changed"
        } else if [self.answers, today.answers].contains(&Answers::UNREPEATABLE) {
            "which gave two results for one trial, then or now, so nothing shows that it is unchanged \
             (seed any randomness with the problem's seed)"
        } else if today.is_start_of(self) {
            "which has changed or runs more slowly here, since it no longer ends its probes in time"
        } else {
            "which has changed, and now places rectangles otherwise"
        }
    }
}

/// The digits of the code and of the answers. Either may be empty.
fn parts(text: &str) -> Option<[&str; 2]> {
    let digits = text.strip_prefix(['v', 'V'])?;
    let (code, answers) = digits.split_once('-').unwrap_or((digits, ""));
    Some([code, answers])
}

impl FromStr for Version {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let [code, answers] = parts(text).unwrap_or_default();
        let version = Self {
            code: u64::from_str_radix(code, 16).ok().and_then(NonZeroU64::new),
            answers: Answers::from_digits(answers),
        };
        // Spelling it again shows any digit that is missing or wrong.
        if version.text() != Some(text.to_ascii_lowercase()) {
            refuse!(
                "{} is not an algorithm's version; give one such as v5e0555cbada28320-1a2b3c4d5e6f",
                quoted(text)
            );
        }
        Ok(version)
    }
}

#[cfg(test)]
mod tests {
    use super::Version;

    const WHOLE: &str = "v5e0555cbada28320-0a2b0c4d5e6f";

    #[test]
    fn each_form_is_read_back_and_no_other_is_taken() {
        for text in [WHOLE, "v-0a2b0c4d5e6f", "v00000000000000ff"] {
            assert_eq!(text.to_uppercase().parse::<Version>().unwrap().text().unwrap(), text);
        }
        let is_read = |&length: &usize| WHOLE[..length].parse::<Version>().is_ok();
        assert_eq!(Vec::from_iter((0..WHOLE.len()).filter(is_read)), [17, 22]);
    }

    #[test]
    fn one_version_is_the_start_of_another_just_as_its_spelling_is() {
        let others = ["v5e0555cbada28320-0a2c", "v5e0555cbada28320-0a2b0c4d5e60", "v-0a2b"];
        let all = [[WHOLE, &WHOLE[..17], &WHOLE[..22]], others].concat();
        for (&ours, &theirs) in itertools::iproduct!(&all, &all) {
            let [a, b] = [ours, theirs].map(|text| text.parse::<Version>().unwrap());
            assert_eq!(a.is_start_of(b), theirs.starts_with(ours), "{ours}, {theirs}");
        }
    }

    #[test]
    fn a_change_is_claimed_only_where_the_versions_show_one() {
        let change = |then: &str, today: &str| {
            then.parse::<Version>().unwrap().change_to(today.parse().unwrap())
        };
        let by_chance = "v5e0555cbada28320-000000000000";
        assert!(change(WHOLE, by_chance).contains("two results"));
        assert!(change(by_chance, WHOLE).contains("two results"));
        assert!(change(WHOLE, &WHOLE[..22]).contains("more slowly"));
        assert!(change(WHOLE, "v5e0555cbada28320-0a2c").contains("otherwise"));
        assert!(change(WHOLE, "v5e0555cbada28321-0a2b0c4d5e6f").contains("code"));
    }

    #[test]
    fn a_version_is_called_by_the_start_of_either_part() {
        for typed in [WHOLE, &Version::shortened(WHOLE), "v5e05", "v-0a2b"] {
            assert!(Version::is_called(WHOLE, typed), "{typed}");
        }
        for typed in ["v", "v5e0", "v5e0555-1", "v6-0a2b", "5e0555"] {
            assert!(!Version::is_called(WHOLE, typed), "{typed}");
        }
    }
}
