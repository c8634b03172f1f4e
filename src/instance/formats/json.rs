//! JSON: a list of objects with a table's names, or an instance of OR-Datasets.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::columns::{self, COPIES, ColumnChoice, HEIGHT, ID, WIDTH};
use super::table::add_row;
use crate::error::{Error, Result, refuse};
use crate::input::{Delimiter, Line, Lines, Numerals, Wanted, locate};
use crate::instance::items::{self, Items};
use crate::monitor::Monitor;
use crate::{limits, memory};

pub(super) fn recognises(lines: &Lines) -> bool {
    opens_json(&lines.start)
}

/// For a file that no format could read: a truer error, if JSON follows a comment or a title.
pub(super) fn explain(lines: &Lines, error: Error) -> Error {
    let mut line_ends = (0..lines.start.len()).filter(|&at| lines.start[at] == b'\n');
    match (error, line_ends.position(|at| opens_json(&lines.start[at..]))) {
        (Error::Input(_), Some(index)) => Error::Input(format!(
            "{}: JSON starts after line {}, but JSON allows no comment or other text around it; \
             delete that text",
            lines.name,
            index + 1
        )),
        (error, _) => error,
    }
}

fn opens_json(text: &[u8]) -> bool {
    // Blanks and a byte-order mark are no graphic characters.
    let mut marks = text.iter().filter(|byte| byte.is_ascii_graphic());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'['), Some(b'{' | b'[' | b']')) | (Some(b'{'), Some(b'"' | b'}'))
    )
}

/// An object's members in their order. Numbers keep their text, so they are read exactly.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Object<'a> {
    fn get(&self, wanted: &str) -> Option<&'a RawValue> {
        self.0
            .iter()
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))
            .map(|(_, value)| *value)
    }
}

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(
        mut self,
        mut members: M,
    ) -> std::result::Result<Self, M::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

pub(super) fn read(
    mut lines: Lines,
    choice: Option<&ColumnChoice>,
    monitor: &dyn Monitor,
) -> Result<Items> {
    // A whole document is often one line. The limit on the file still holds.
    lines.line_limit = usize::MAX;
    let (mut text, mut line, name) = (String::new(), Line::default(), lines.name.clone());
    while lines.next(&mut line)? {
        if text.len() + line.text.len() >= text.capacity() {
            memory::check(3 * (text.len() + line.text.len()) as u64, || format!("reading {name}"))?;
        }
        text.extend([&line.text, "\n"]);
    }
    check_nesting(&text).map_err(|error| error.at(&name))?;
    let whole: &RawValue = serde_json::from_str(&text).map_err(|error| {
        Error::Input(format!("{name} starts as JSON, but has {error}; repair it there"))
    })?;

    let (mut items, mut numerals, mut wanted) =
        (Items::default(), Numerals::new(Delimiter::Blanks), columns::usual());
    let mut list = parse::<Vec<&RawValue>>(whole);
    if let Some(instance) = parse::<Object>(whole) {
        list = instance.get("items").and_then(parse);
        let strips = instance.get("objects").and_then(parse::<Vec<Object>>).unwrap_or_default();
        if let Some(length) = strips.first().and_then(|strip| strip.get("length")) {
            let width = numerals.decimal(&text_of(length)).and_then(items::size);
            items.strip_width =
                Some(width.map_err(|error| error.at("Objects[0].Length").at(&name))?);
            wanted[WIDTH] = Wanted::named(&["length"], true, true);
        }
    }
    let Some(list) = list else {
        refuse!(
            "{name} is JSON, but neither a list nor an object with a list `Items`; give a list of objects with a width and a height"
        );
    };

    let wanted = ColumnChoice::apply(choice, wanted);
    let (mut line, mut counted_to, mut known) = (1, 0, (Vec::new(), Vec::new()));
    for (number, value) in (1..).zip(list) {
        let offset = value.get().as_ptr().addr() - text.as_ptr().addr();
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted_to..offset]).count() as u64;
        counted_to = offset;
        let place = || format!("{}, item {number}", lines.place(line));
        let Some(Object(members)) = parse(value) else {
            refuse!(
                "{}: this is no object; write it like {{\"width\": 3, \"height\": 4}}",
                place()
            );
        };
        let (keys, values): (Vec<String>, Vec<_>) =
            members.into_iter().map(|(key, value)| (key, text_of(value))).unzip();
        if number == 1 || keys != known.0 {
            let names: Vec<&str> = keys.iter().map(String::as_str).collect();
            let places = locate(&names, &wanted);
            if wanted.iter().zip(&places).any(|(column, place)| column.required && place.is_none())
            {
                let numeric: Vec<_> = values.iter().map(|value| Numerals::accepts(value)).collect();
                return Err(columns::mismatch("the object", &keys, &numeric, choice).at(place()));
            }
            crate::input::check_no_repeats(&names, &wanted, &places)
                .map_err(|error| error.at(place()))?;
            let unused =
                (0..names.len()).filter(|&at| !places.contains(&Some(at))).map(|at| names[at]);
            let sides = [WIDTH, HEIGHT].map(|role| places[role].map_or("", |at| names[at]));
            columns::warn_of_doubts(&name, sides, unused, choice, monitor);
            known = (keys, places);
        }
        let fields =
            [WIDTH, HEIGHT, ID, COPIES].map(|role| known.1[role].map_or("", |at| &values[at]));
        add_row(&mut items, &mut numerals, |role| fields[role], line)
            .map_err(|error| error.at(place()))?;
    }
    Ok(items)
}

fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

/// A value as a table's field would spell it.
fn text_of(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        quoted if quoted.starts_with('"') => {
            parse::<String>(value).unwrap_or_default().trim().to_owned().into()
        }
        other => other.into(),
    }
}

fn check_nesting(text: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0u32, false, false);
    for byte in text.bytes() {
        match byte {
            b'"' if !escaped => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
        if depth > limits::JSON_DEPTH {
            refuse!(
                "the JSON is nested past the limit of {} levels; is this the right file?",
                limits::JSON_DEPTH
            );
        }
    }
    Ok(())
}
