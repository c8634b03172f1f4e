//! JSON: a list of objects with a table's names, or an instance of OR-Datasets.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::advice;
use super::columns::{self, ColumnChoice, Places, WIDTH};
use super::preview::TablePreview;
use super::rows::{add_rectangle, take_strip_width};
use crate::files::input::{ExpectedColumn, Line, Lines, Numerals, check_no_repeats};
use crate::import::items::Items;
use crate::import::options::ReadOptions;
use crate::import::size::checked_size;
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::words::counted;
use crate::support::{limits, memory};

/// Objects that are looked at to say what each key holds.
const PREVIEWED: usize = 200;
/// The memory for one member of an object: its key and a pointer to its value, in a list that may
/// have twice the room that it needs.
const BYTES_A_MEMBER: u64 = 128;

pub(crate) fn recognises(lines: &Lines) -> bool {
    opens_json(&lines.start)
}

/// Takes the error for a file that no format could read. If the file is JSON under a comment or a
/// title, it returns an error that says so instead.
pub(crate) fn explain(lines: &Lines, error: Error) -> Error {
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
    // This skips blanks and a byte-order mark.
    let mut marks = text.iter().filter(|byte| byte.is_ascii_graphic());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'['), Some(b'{' | b'[' | b']')) | (Some(b'{'), Some(b'"' | b'}'))
    )
}

/// An object's members in their order. Numbers keep their text, so they are read exactly.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Object<'a> {
    fn get(&self, expected: &str) -> Option<&'a RawValue> {
        self.0
            .iter()
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(expected))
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

pub(crate) fn read(
    mut lines: Lines,
    options: &ReadOptions,
    listener: &dyn Listener,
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
    let most_members = check_nesting(&text).map_err(|error| error.at(&name))?;
    memory::check(BYTES_A_MEMBER * most_members, || format!("reading {name}"))?;
    let whole: &RawValue = serde_json::from_str(&text).map_err(|error| {
        Error::Input(format!("{name} starts as JSON, but has {error}; repair it there"))
    })?;

    let (mut items, mut numerals, mut expected) =
        (Items::default(), Numerals::plain(), columns::usual());
    let mut list = parse::<Vec<&RawValue>>(whole);
    if let Some(instance) = parse::<Object>(whole) {
        list = instance.get("items").and_then(parse);
        let sheets = instance.get("objects").and_then(parse::<Vec<Object>>).unwrap_or_default();
        items.strip_width = sheet_width(&sheets, &name, options, listener)?;
        // OR-Datasets calls an item's extent across the sheet its length.
        let others: &[&str] = if items.strip_width.is_some() { &[] } else { &["width", "w"] };
        expected[WIDTH] = ExpectedColumn::named(&[others, &["length"]].concat(), true, true);
    }
    let Some(list) = list else {
        refuse!(
            "{name} is JSON, but neither a list nor an object with a list `Items`; give a list of objects with a width and a height"
        );
    };

    let choice = options.columns.as_ref();
    let expected = ColumnChoice::apply(choice, expected);
    // The places of the roles among each list of keys. Most files have only one such list.
    let mut known: HashMap<Vec<String>, (Places, Option<usize>)> = HashMap::new();
    let (mut line, mut counted_to) = (1, 0);
    for (index, &value) in list.iter().enumerate() {
        let offset = value.get().as_ptr().addr() - text.as_ptr().addr();
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted_to..offset]).count() as u64;
        counted_to = offset;
        let place = || format!("{}, item {}", lines.place(line), index + 1);
        let Some(Object(members)) = parse(value) else {
            refuse!(
                "{}: this is no object; write it like {{\"width\": 3, \"height\": 4}}",
                place()
            );
        };
        let (keys, values): (Vec<String>, Vec<_>) =
            members.into_iter().map(|(key, value)| (key, text_of(value))).unzip();
        let (places, strip_column) = match known.get(&keys) {
            Some(&found) => found,
            None => {
                let preview = preview(&keys, &list[index..]);
                let Some(places) = columns::places(&preview.names(), &expected) else {
                    return Err(
                        advice::mismatch("the object", &preview, &expected, choice).at(place())
                    );
                };
                check_no_repeats(&preview.names(), &expected, &places)
                    .map_err(|error| error.at(place()))?;
                let strip_column =
                    preview.strip_width_column(places).filter(|_| options.strip_width.is_none());
                advice::tell_columns(&name, &preview, places, strip_column, listener);
                advice::warn_of_doubts(&name, &preview, places, choice, listener);
                known.insert(keys, (places, strip_column));
                (places, strip_column)
            }
        };
        let field = |role: usize| places[role].map_or("", |at| &values[at]);
        let strip_width = strip_column.map_or("", |at| &values[at]);
        add_rectangle(&mut items, &mut numerals, field, line)
            .and_then(|()| take_strip_width(&mut items, &mut numerals, strip_width))
            .map_err(|error| error.at(place()))?;
    }
    Ok(items)
}

/// The length of an OR-Datasets instance's first sheet, which is the strip's width.
fn sheet_width(
    sheets: &[Object],
    file: &str,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<Option<Decimal>> {
    let lengths: Vec<_> =
        sheets.iter().filter_map(|sheet| sheet.get("length")).map(text_of).collect();
    let Some(first) = lengths.first() else { return Ok(None) };
    let width = Numerals::plain().decimal(first).and_then(checked_size);
    let width = width.map_err(|error| error.at("Objects[0].Length").at(file))?;
    if options.strip_width.is_none() && lengths.iter().any(|other| other != first) {
        listener.warn(&format!(
            "{file} has {} of different lengths; taking the first, of length {width}, for the strip. \
             Choose another width with --strip-width",
            counted(lengths.len() as u64, "sheet")
        ));
    }
    Ok(Some(width))
}

/// The values under `keys` in those of the first objects that have them all.
fn preview(keys: &[String], objects: &[&RawValue]) -> TablePreview {
    let row = |object: Object| {
        keys.iter().map(|key| Some(text_of(object.get(key.trim())?).into_owned())).collect()
    };
    let rows = objects.iter().take(PREVIEWED).filter_map(|&value| parse(value).and_then(row));
    TablePreview { names: keys.to_vec(), has_header: true, rows: rows.collect() }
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

/// Returns the most members that any one list or object has.
fn check_nesting(text: &str) -> Result<u64> {
    let (mut in_string, mut escaped) = (false, false);
    // The members so far of each list or object that is open.
    let (mut members, mut most) = (Vec::<u64>::new(), 0);
    for byte in text.bytes() {
        match byte {
            b'"' if !escaped => in_string = !in_string,
            b'[' | b'{' if !in_string => members.push(1),
            b',' if !in_string => members.last_mut().into_iter().for_each(|count| *count += 1),
            b']' | b'}' if !in_string => most = members.pop().map_or(most, |count| count.max(most)),
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
        if members.len() > limits::JSON_DEPTH as usize {
            refuse!(
                "the JSON is nested past the limit of {} levels; is this the right file?",
                limits::JSON_DEPTH
            );
        }
    }
    Ok(most)
}
