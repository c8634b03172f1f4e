//! Text that knows which of its parts are formulas, so that each format can set them in its own way.
//!
//! A formula is written as it reads in a terminal, such as `S_sp/√N`, `N = 1e6` or `k = 2*sqrt`.

use std::fmt;

use super::words::counted;

const MOST_LISTED: usize = 8;

/// Builds a [`Text`], as in `text!("At $N = {}$, {} wins.", n, name)`.
///
/// Formulas stand between `$` signs, and each `{}` takes the next value. Only the template is read
/// for those signs, so a value may hold any character.
macro_rules! text {
    ($template:literal $(, $value:expr)* $(,)?) => {
        $crate::support::text::Text::from_template(
            $template,
            &[$($crate::support::text::Text::from($value)),*],
        )
    };
}
pub(crate) use text;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Text {
    plain: String,
    /// The start and the end of each formula, in bytes.
    formulas: Vec<(usize, usize)>,
}

pub(crate) enum Piece<'a> {
    Words(&'a str),
    Formula(&'a str),
}

impl Text {
    /// See [`text!`].
    pub(crate) fn from_template(template: &'static str, values: &[Self]) -> Self {
        let (mut whole, mut values) = (Self::default(), values.iter());
        for (place, part) in template.split('$').enumerate() {
            let mut filled = Self::default();
            for (gap, literal) in part.split("{}").enumerate() {
                if gap > 0 {
                    filled.push(values.next().expect("the template has a value for each gap"));
                }
                filled.plain += literal;
            }
            whole.push(&if place % 2 == 1 { Self::formula(filled.plain) } else { filled });
        }
        debug_assert!(values.next().is_none(), "`{template}` has a gap for each value");
        whole
    }

    pub(crate) fn formula(notation: impl Into<String>) -> Self {
        let plain = notation.into();
        Self { formulas: Vec::from_iter((!plain.is_empty()).then_some((0, plain.len()))), plain }
    }

    pub(crate) fn push(&mut self, more: &Self) {
        let shift = self.plain.len();
        self.formulas.extend(more.formulas.iter().map(|(start, end)| (start + shift, end + shift)));
        self.plain += &more.plain;
    }

    pub(crate) fn joined(items: impl IntoIterator<Item = Self>, between: &str) -> Self {
        let mut whole = Self::default();
        for (place, item) in items.into_iter().enumerate() {
            whole.plain += if place > 0 { between } else { "" };
            whole.push(&item);
        }
        whole
    }

    /// Writes `a, b and c`, or the same with another conjunction.
    pub(crate) fn listed(items: impl IntoIterator<Item = Self>, conjunction: &str) -> Self {
        let mut items = Vec::from_iter(items);
        match (items.pop(), items.is_empty()) {
            (Some(last), false) => text!("{} {} {}", Self::joined(items, ", "), conjunction, last),
            (last, _) => last.unwrap_or_default(),
        }
    }

    /// As [`Self::listed`], but a long list ends like `a, b or 12 others`.
    pub(crate) fn first_few(items: impl IntoIterator<Item = Self>, conjunction: &str) -> Self {
        let mut items = Vec::from_iter(items);
        if items.len() > MOST_LISTED {
            let others = items.split_off(MOST_LISTED - 2).len();
            items.push(counted(others as u64, "other").into());
        }
        Self::listed(items, conjunction)
    }

    pub(crate) fn capitalized(mut self) -> Self {
        if let Some(first) = self.plain.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        self
    }

    pub(crate) fn plain(&self) -> &str {
        &self.plain
    }

    /// With each formula between `$` signs, as a figure takes it.
    pub(crate) fn with_dollar_signs(&self) -> String {
        let piece = |piece| match piece {
            Piece::Words(words) => words.to_owned(),
            Piece::Formula(formula) => format!("${formula}$"),
        };
        self.pieces().into_iter().map(piece).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.plain.is_empty()
    }

    /// In order. No piece is empty.
    pub(crate) fn pieces(&self) -> Vec<Piece<'_>> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for &(start, end) in &self.formulas {
            pieces.extend((done < start).then(|| Piece::Words(&self.plain[done..start])));
            pieces.push(Piece::Formula(&self.plain[start..end]));
            done = end;
        }
        pieces.extend((done < self.plain.len()).then(|| Piece::Words(&self.plain[done..])));
        pieces
    }
}

/// Words, with no formula among them.
impl From<String> for Text {
    fn from(plain: String) -> Self {
        Self { plain, formulas: Vec::new() }
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<&Text> for Text {
    fn from(text: &Text) -> Self {
        text.clone()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.plain)
    }
}

impl serde::Serialize for Text {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.plain)
    }
}
