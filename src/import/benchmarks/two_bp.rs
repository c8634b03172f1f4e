//! The .2bp files of bin packing, with many instances each. An instance is its class, n, two
//! numbers and `H W`, then n lines of `h w`. Its first five lines end in labels.

use crate::files::input::{Line, Lines};
use crate::import::items::Items;
use crate::import::size::checked_size;
use crate::support::decimal::Decimal;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::words::counted;

/// The numbers on each line of an instance's head.
const HEAD: [usize; 4] = [1, 1, 2, 2];

/// The numbers that start a line, and whether a label follows them.
fn split(text: &str) -> (Vec<Decimal>, bool) {
    let numbers: Vec<_> = text.split_whitespace().map_while(Decimal::parse).collect();
    let labelled = text
        .split_whitespace()
        .nth(numbers.len())
        .is_some_and(|word| word.starts_with(char::is_alphabetic));
    (numbers, labelled)
}

fn is_content(line: &Line) -> bool {
    !line.text.trim().is_empty() && !line.text.trim_start().starts_with('#')
}

pub(crate) fn recognises(lines: &mut Lines) -> Result<bool> {
    let mut shapes = Vec::new();
    for offset in 0..50 {
        let line = lines.peek(offset)?.filter(|line| is_content(line));
        shapes.extend(
            line.map(|line| split(&line.text)).map(|(numbers, labelled)| (numbers.len(), labelled)),
        );
    }
    Ok(shapes.starts_with(&HEAD.map(|count| (count, true))))
}

pub(crate) fn read(
    lines: &mut Lines,
    chosen: Option<u64>,
    listener: &dyn Listener,
) -> Result<Items> {
    let (mut items, mut instances, wanted) = (Items::default(), 0, chosen.unwrap_or(1));
    while next_line(lines, HEAD[0])?.is_some() {
        instances += 1;
        let mut expect = |count| match next_line(lines, count)? {
            Some(found) => Ok(found),
            None => {
                refuse!("{} ends inside instance {instances}; fetch the whole file", lines.name)
            }
        };
        let ((count, count_line), _, (bin, bin_line)) =
            (expect(HEAD[1])?, expect(HEAD[2])?, expect(HEAD[3])?);
        let mut fault = count[0].to_u64().is_none().then(|| {
            (count_line, Error::Input(format!("{} is not a count; correct it", count[0])))
        });
        for _ in 0..count[0].to_u64().unwrap_or(0) {
            let (sides, line) = expect(2)?;
            if instances == wanted && fault.is_none() {
                fault =
                    items.push("", sides[1], sides[0], 1, line).err().map(|error| (line, error));
            }
        }
        if let Some((line, error)) = fault {
            return Err(error.at(lines.place(line)));
        } else if instances == wanted {
            items.strip_width =
                Some(checked_size(bin[1]).map_err(|error| error.at(lines.place(bin_line)))?);
        }
    }
    let (name, held) = (&lines.name, counted(instances, "instance"));
    if wanted > instances {
        refuse!("--instance: {name} holds {held}; choose one from 1 to {instances}");
    } else if chosen.is_none() && instances > 1 {
        listener.warn(&format!(
            "{name} holds {held}, and this is the first; choose another with --instance"
        ));
    }
    Ok(items)
}

/// The `count` numbers of the next line, and that line's number.
fn next_line(lines: &mut Lines, count: usize) -> Result<Option<(Vec<Decimal>, u64)>> {
    let mut line = Line::default();
    while lines.next(&mut line)? {
        let (numbers, _) = split(&line.text);
        if numbers.len() == count {
            return Ok(Some((numbers, line.number)));
        } else if is_content(&line) {
            refuse!(
                "{}: a .2bp file has {} here, not {}; check the instance's count of items",
                lines.place(line.number),
                counted(count as u64, "number"),
                numbers.len()
            );
        }
    }
    Ok(None)
}
