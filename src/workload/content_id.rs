//! What a user's sample or table is known by: a hash of its content, with a name for people.

use std::cmp::Ordering;
use std::fmt;
use std::path::Path;

use crate::support::error::{Result, refuse};
use crate::support::pool::Pool;
use crate::support::words::{printable, quoted};

/// In characters.
const LONGEST_NAME: usize = 60;
/// A hash may be typed as this many of its first digits, or more.
const SHORTEST_HASH: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ContentKind {
    Sample,
    /// The table of a `cdf` law.
    Cdf,
}

impl ContentKind {
    /// Frozen: how its ids begin.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Sample => "sample",
            Self::Cdf => "cdf",
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Sample => "sample",
            Self::Cdf => "table",
        }
    }
}

/// Two ids are equal if their kinds and hashes are. So a new name or a new path changes no row,
/// and no row's place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContentId(&'static Record);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Record {
    kind: ContentKind,
    hash: u64,
    /// Only a sample can be without one.
    name: Option<String>,
    /// `None` if it was built in memory, or is known only from rows.
    path: Option<String>,
    /// Whether its label must tell it from other content of the same name.
    has_namesake: bool,
}

static RECORDS: Pool<Record> = Pool::new();

impl ContentId {
    /// The name is cut to length, and what a terminal would obey is spelt out.
    pub(super) fn new(kind: ContentKind, hash: u64, name: Option<&str>) -> Result<Self> {
        let clean = |name: &str| {
            let name = printable(&name.replace(char::is_whitespace, " "));
            String::from_iter(name.trim().chars().take(LONGEST_NAME)).trim_end().to_owned()
        };
        let name = name.map(clean);
        if name.as_deref() == Some("") || (name.is_none() && kind == ContentKind::Cdf) {
            refuse!("the name of a {} is empty; give it one, such as `jobs`", kind.noun());
        }
        RECORDS.keep(&Record { kind, hash, name, path: None, has_namesake: false }).map(Self)
    }

    /// Reads `HASH` or `NAME:HASH`, as they follow the kind in the stored spelling.
    pub(crate) fn from_stored(kind: ContentKind, text: &str) -> Result<Self> {
        let (name, digits) = text.rsplit_once(':').map_or((None, text), |(a, b)| (Some(a), b));
        match u64::from_str_radix(digits, 16) {
            Ok(hash) if digits.len() == 16 => Self::new(kind, hash, name.map(decoded).as_deref()),
            _ => refuse!(
                "{} is not a {}'s id; give its 16 hexadecimal digits",
                quoted(text),
                kind.noun()
            ),
        }
    }

    pub(crate) fn kind(self) -> ContentKind {
        self.0.kind
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        self.0.name.as_deref()
    }

    pub(crate) fn path(self) -> Option<&'static str> {
        self.0.path.as_deref()
    }

    /// Frozen: its 16 hexadecimal digits.
    pub(crate) fn hash(self) -> String {
        format!("{:016x}", self.0.hash)
    }

    /// Frozen: `HASH` or `NAME:HASH`.
    pub(crate) fn without_kind(self) -> String {
        self.name().map_or(self.hash(), |name| format!("{}:{}", encoded(name), self.hash()))
    }

    /// With a path as a run TOML has it.
    pub(crate) fn recorded_at(self, path: &str) -> Result<Self> {
        RECORDS.keep(&Record { path: Some(path.into()), ..self.0.clone() }).map(Self)
    }

    /// With the path that it was read from. That is made absolute, so that a run can be resumed
    /// from any folder.
    pub(crate) fn read_from(self, path: &Path) -> Result<Self> {
        let absolute = std::path::absolute(path).ok().filter(|_| path != Path::new("-"));
        self.recorded_at(&absolute.as_deref().unwrap_or(path).to_string_lossy())
    }

    /// Whether the two have one name, or both none, but different content.
    pub(crate) fn is_namesake_of(self, other: Self) -> bool {
        (self.kind(), self.name()) == (other.kind(), other.name()) && self != other
    }

    /// With a label that shows the start of its hash.
    pub(crate) fn told_apart(self) -> Self {
        RECORDS.keep(&Record { has_namesake: true, ..self.0.clone() }).map_or(self, Self)
    }

    /// What people know it by, such as `jobs`. It is plain text, and may hold any character.
    pub(crate) fn label(self) -> String {
        match self.name() {
            Some(name) if self.0.has_namesake => format!("{name}:{:.8}", self.hash()),
            Some(name) => name.into(),
            None => format!("{:.8}", self.hash()),
        }
    }

    /// The same in a figure, where a `$` would start a formula.
    pub(crate) fn label_in_figure(self) -> String {
        self.label().replace('$', r"\$")
    }
}

/// Whether someone who types `typed` means the id that is stored as `stored`. For
/// `cdf:beta:0123456789abcdef`, that is so of `beta`, `cdf:beta`, `cdf:0123` and `cdf:beta:0123`.
pub(crate) fn is_called(stored: &str, typed: &str) -> bool {
    let (stored, typed) = (stored.to_lowercase(), decoded(typed).to_lowercase());
    let (kind, name, hash) = match Vec::from_iter(stored.split(':'))[..] {
        [kind @ "sample", hash] => (kind, None, hash),
        [kind @ ("sample" | "cdf"), name, hash] => (kind, Some(decoded(name)), hash),
        _ => return false,
    };
    let is_hash = |text: &str| text.len() >= SHORTEST_HASH && hash.starts_with(text);
    let is_named = |text: &str| {
        let rest = name.as_deref().and_then(|name| text.strip_prefix(name));
        rest.is_some_and(|rest| rest.is_empty() || rest.strip_prefix(':').is_some_and(is_hash))
    };
    let after_kind = typed.strip_prefix(kind).and_then(|rest| rest.strip_prefix(':'));
    // A bare `uniform` is the law, whatever a file is called.
    (is_named(&typed) && typed != "uniform")
        || after_kind.is_some_and(|rest| is_hash(rest) || is_named(rest))
}

/// Frozen. A stored name holds nothing that parts fields or lists, so `a, b` is `a%2C%20b`.
fn encoded(name: &str) -> String {
    let spelt = |c: char| match !c.is_ascii() || c.is_ascii_alphanumeric() || "-_.+()".contains(c) {
        true => c.to_string(),
        false => format!("%{:02X}", c as u8),
    };
    name.chars().map(spelt).collect()
}

fn decoded(stored: &str) -> String {
    let mut parts = stored.split('%');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |name, part| match part.get(..2).map(|it| u8::from_str_radix(it, 16)) {
        Some(Ok(code)) => format!("{name}{}{}", char::from(code), &part[2..]),
        _ => format!("{name}%{part}"),
    })
}

impl Ord for ContentId {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.kind, self.0.hash).cmp(&(other.0.kind, other.0.hash))
    }
}

impl PartialOrd for ContentId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ContentId {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ContentId {}

/// The frozen spelling, such as `sample:jobs:934fb4935d7f9323`. With `{:#}`, one that has a name
/// is written for people instead, as `sample:jobs`.
impl fmt::Display for ContentId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_brief = formatter.alternate() && self.name().is_some();
        let rest = if is_brief { self.label() } else { self.without_kind() };
        write!(formatter, "{}:{rest}", self.kind().prefix())
    }
}
