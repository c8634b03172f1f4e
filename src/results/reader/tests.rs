//! The shortcut for familiar lines must change no row, no line number and no message.

use std::cell::RefCell;
use std::fs;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::*;
use crate::algorithms::Algorithm;
use crate::plan::Plan;
use crate::results::RowWriter;
use crate::support::events::{Event, Silent};
use crate::support::setting::Spelling;
use crate::sweep::Sweep;
use crate::workload::Law;

/// What a field may be replaced with, or have put into it.
const ODD_TEXTS: &[&str] = &[
    "",
    " ",
    "0",
    "7",
    "007",
    "-",
    "+",
    ".",
    ",",
    ",,",
    "e5",
    "e-7",
    "1e400",
    "NA",
    "nan",
    "#",
    "\"",
    "\"1,5\"",
    "1.250",
    "\r",
    "\n",
    "\r\n",
    "\n\n",
    "\0",
    "\u{feff}",
    "é",
    "/",
    ":",
    "a1",
    "9999999999999999999",
    "18446744073709551616",
    "9007199254740993.0",
    "0.30000000000000004441",
];

#[derive(Default)]
struct Warnings(RefCell<Vec<String>>);

impl Listener for Warnings {
    fn hear(&self, event: Event) {
        if let Event::Warning { message } = event {
            self.0.borrow_mut().push(message.into());
        }
    }

    fn stopping(&self) -> bool {
        false
    }

    fn spelling(&self) -> Spelling {
        Silent.spelling()
    }
}

/// The lines of a sweep's file, which is longer than the reader's buffer.
fn lines_of_a_sweep(widths: &[Law]) -> Vec<String> {
    let plan = Plan::builder().n([4, 100]).algorithms([Algorithm::A, Algorithm::Shelf]);
    let plan = plan.widths(widths.iter().copied()).trials(200 / widths.len() as u64);
    let plan = plan.build().unwrap();
    let mut rows = Vec::new();
    let keep = |row: &Row| {
        rows.push(*row);
        Ok(())
    };
    Sweep::new(plan).for_each(keep).unwrap();
    let needed = rows.iter().map(|row| ColumnSet::needed_by(&row.cell));
    let columns = needed.reduce(ColumnSet::union).unwrap();
    let (mut writer, mut text) = (RowWriter::new(columns), columns.header().into_bytes());
    rows.iter().for_each(|row| writer.append(row, &mut text));
    String::from_utf8(text).unwrap().lines().map(String::from).collect()
}

/// The rows with their lines, and then the error and the warnings.
fn read(path: &Path, takes_shortcut: bool) -> (Vec<(Row, u64)>, Vec<String>) {
    let (warnings, mut rows) = (Warnings::default(), Vec::new());
    let mut read_all = || -> Result<()> {
        let mut reader = RowReader::open(path, LastRow::Trusted, &warnings)?;
        reader.learns_lines &= takes_shortcut;
        while let Some(row) = reader.next()? {
            rows.push(row);
        }
        Ok(())
    };
    let error = read_all().err().map(|error| error.to_string());
    (rows, error.into_iter().chain(warnings.0.take()).collect())
}

fn spoil(lines: &mut Vec<String>, below: &mut impl FnMut(usize) -> usize) {
    let (at, odd) = (1 + below(lines.len() - 1), ODD_TEXTS[below(ODD_TEXTS.len())]);
    let mut fields = Vec::from_iter(lines[at].split(',').map(String::from));
    let place = below(fields.len());
    let inside = fields[place].floor_char_boundary(below(fields[place].len() + 1));
    match below(6) {
        0 => fields[place] = odd.into(),
        1 => fields[place].insert_str(inside, odd),
        2 => fields[place].truncate(inside),
        3 => fields.truncate(place + 1),
        4 => return lines.insert(at, lines[below(2) * below(lines.len())].clone()),
        _ => fields.push(odd.into()),
    }
    lines[at] = fields.join(",");
}

#[test]
fn spoilt_files_are_read_alike_with_and_without_the_shortcut() {
    let (folder, mut generator) = (tempfile::tempdir().unwrap(), Pcg64Dxsm::seed_from_u64(1));
    let mut below = |end: usize| generator.next_u64() as usize % end;
    let (path, mut refused) = (folder.path().join("trials.csv"), 0);
    let files = [&[Law::UNIFORM][..], &[Law::UNIFORM, Law::grid(4).unwrap()]].map(lines_of_a_sweep);
    for case in 0..600 {
        let mut lines = files[case % 2].clone();
        (0..below(4)).for_each(|_| spoil(&mut lines, &mut below));
        let line_end = ["\n", "\r\n", "\r"][below(3)];
        let text = lines.join(line_end) + line_end;
        fs::write(&path, &text.as_bytes()[..text.len() - below(2) * below(30)]).unwrap();
        let (quick, tolerant) = (read(&path, true), read(&path, false));
        assert!(quick == tolerant, "case {case}: {:?} and {:?}", quick.1, tolerant.1);
        refused += u32::from(tolerant.0.len() < 790);
    }
    assert!((100..500).contains(&refused), "both outcomes are common, but {refused} were refused");
}

#[test]
fn nearly_every_line_of_a_sweep_is_familiar_and_gives_the_same_row() {
    let lines = lines_of_a_sweep(&[Law::UNIFORM, Law::grid(4).unwrap()]);
    let columns = ColumnSet::possible().find(|it| it.header().trim_end() == lines[0]).unwrap();
    let (mut parser, mut familiar) = (RowParser::canonical(), 0);
    for line in lines[1..].iter().map(String::as_bytes) {
        let quick = parser.parse_familiar(line);
        familiar += usize::from(quick.is_some());
        let row = quick.unwrap_or_else(|| parser.parse_line(line, columns).unwrap());
        assert_eq!(row, RowParser::canonical().parse_line(line, columns).unwrap());
    }
    assert!(familiar > lines.len() * 9 / 10, "{familiar} of {}", lines.len());
}
