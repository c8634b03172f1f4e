//! Lines of text from a file in any common encoding, with any line ends.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::decode::{Source, decoded, open_source, peek, reading_error};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::memory::{self, GrowthCheck};
use crate::support::words::grouped;

const BUFFER_BYTES: usize = 1 << 16;
const TOP_LINES: usize = 200;
/// Readers hold up to this many lines at once, in several copies, and split into fields.
const HELD_LINES: usize = 2 * TOP_LINES;
const BYTES_A_HELD_FIELD: usize = 100;
const COPIES_OF_A_HELD_LINE: usize = 5;
/// Memory is checked only for lines longer than this. Shorter ones take little, even when
/// `HELD_LINES` of them are held.
const LONG_LINE_BYTES: usize = 1 << 10;

#[derive(Clone, Default)]
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) number: u64,
    /// False for a last line with no line end, which may have been cut short.
    pub(crate) ended: bool,
    /// The line as it stands in the file, if that is not UTF-8.
    pub(super) undecoded: Option<Vec<u8>>,
}

impl Line {
    /// The line's bytes, for a format whose columns are counted in them.
    pub(crate) fn bytes(&self) -> &[u8] {
        self.undecoded.as_deref().unwrap_or(self.text.as_bytes())
    }
}

pub(crate) struct Lines {
    /// The file's name in messages.
    pub(crate) name: String,
    /// The code page guessed for a file that is not Unicode.
    pub(crate) legacy: Option<&'static Encoding>,
    /// The first bytes of the text, which can be looked at however long the first line is.
    pub(crate) start: Vec<u8>,
    pub(crate) line_limit: usize,
    reader: BufReader<Source>,
    ahead: VecDeque<Line>,
    bytes: Vec<u8>,
    count: u64,
    after_return: bool,
    byte_limit: u64,
    bytes_read: u64,
    long_lines: usize,
    growth_of_long_lines: GrowthCheck,
}

impl Lines {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path, byte_limit: u64) -> Result<Self> {
        let (name, source) = open_source(path)?;
        let lines = Self::new(name, source, byte_limit)?;
        let file = std::fs::metadata(path).ok().filter(|_| path != Path::new("-"));
        let length = file.map_or(0, |file| file.len());
        lines.check_size(length)?;
        Ok(lines)
    }

    /// The limit applies after decompression.
    pub(crate) fn new(name: String, source: Source, byte_limit: u64) -> Result<Self> {
        let (start, source) = peek(&name, decoded(&name, source)?, 1024)?;
        Ok(Self {
            name,
            legacy: None,
            start,
            line_limit: limits::LINE_BYTES,

            reader: BufReader::with_capacity(BUFFER_BYTES, source),
            ahead: VecDeque::new(),
            bytes: Vec::new(),
            count: 0,
            after_return: false,
            byte_limit,
            bytes_read: 0,
            long_lines: 0,
            growth_of_long_lines: GrowthCheck::default(),
        })
    }

    /// Names a line in a message.
    pub(crate) fn place(&self, line: u64) -> String {
        format!("{}, line {line}", self.name)
    }

    /// The line `offset` after the next, without consuming any.
    pub(crate) fn peek(&mut self, offset: usize) -> Result<Option<&Line>> {
        while self.ahead.len() <= offset {
            let mut line = Line::default();
            if !self.read(&mut line)? {
                break;
            }
            self.ahead.push_back(line);
        }
        Ok(self.ahead.get(offset))
    }

    /// The first lines that are not yet consumed: enough to find a header and see what lies below it.
    pub(crate) fn top(&mut self) -> Result<Vec<Line>> {
        self.peek(TOP_LINES - 1)?;
        Ok(self.ahead.iter().take(TOP_LINES).cloned().collect())
    }

    /// Puts the next line in `line`; false at the end of the file.
    pub(crate) fn next(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(peeked) => {
                *line = peeked;
                Ok(true)
            }
            None => self.read(line),
        }
    }

    fn read(&mut self, line: &mut Line) -> Result<bool> {
        line.ended = self.read_bytes()?;
        if !line.ended {
            // A crash can leave zeros at the end of a file, and old editors a Ctrl-Z.
            while self.bytes.pop_if(|byte| matches!(byte, 0 | 0x1A)).is_some() {}
            if self.bytes.is_empty() {
                return Ok(false);
            }
        }
        self.count += 1;
        line.number = self.count;
        if memchr::memchr(0, &self.bytes).is_some() {
            refuse!("{}: this is not text; save the file as UTF-8", self.place(self.count));
        }
        if self.bytes.len() >= LONG_LINE_BYTES {
            self.check_room_for_long_line()?;
        }
        line.text.clear();
        line.undecoded = None;
        if let Ok(text) = str::from_utf8(&self.bytes) {
            line.text.push_str(text.trim_start_matches('\u{feff}'));
        } else {
            let encoding = *self.legacy.get_or_insert_with(|| {
                let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                for part in [&self.bytes, &b"\n"[..], self.reader.buffer()] {
                    detector.feed(part, false);
                }
                detector.guess(None, Utf8Detection::Deny)
            });
            line.text.push_str(&encoding.decode(&self.bytes).0);
            line.undecoded = Some(self.bytes.clone());
        }
        Ok(true)
    }

    /// Checks that long lines can be held and split into fields. A format that lifts the limit on a
    /// line's length never splits lines, and checks its own memory.
    fn check_room_for_long_line(&mut self) -> Result<()> {
        self.long_lines += 1;
        if self.long_lines > HELD_LINES || self.line_limit > limits::LINE_BYTES {
            return Ok(());
        }
        let fields = self.bytes.iter().filter(|byte| b",;|\t".contains(byte)).count()
            + self.bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count();
        let bytes = COPIES_OF_A_HELD_LINE * self.bytes.len() + BYTES_A_HELD_FIELD * fields;
        self.growth_of_long_lines.add(bytes, || format!("reading the long lines of {}", self.name))
    }

    /// Reads up to a line end, and returns whether there was one.
    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        loop {
            let buffer =
                self.reader.fill_buf().map_err(|cause| reading_error(&self.name, &cause))?;
            let Some(&first) = buffer.first() else { return Ok(false) };
            let skip = usize::from(self.after_return && first == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[skip..]).map(|at| at + skip);
            if self.bytes.len() + buffer.len() > self.bytes.capacity() {
                // The line may grow to twice its length before the next check, and is then copied.
                memory::check(4 * self.bytes.len() as u64, || format!("reading {}", self.name))?;
            }
            self.bytes.extend_from_slice(&buffer[skip..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            self.bytes_read += used as u64;
            self.check_size(self.bytes_read)?;
            if self.bytes.len() > self.line_limit {
                refuse!(
                    "{}: the line is longer than the limit of {} bytes; is this the right file?",
                    self.place(self.count + 1),
                    grouped(limits::LINE_BYTES as u64)
                );
            } else if end.is_some() {
                return Ok(true);
            }
        }
    }

    fn check_size(&self, bytes: u64) -> Result<()> {
        if bytes > self.byte_limit {
            let limit = grouped(self.byte_limit);
            refuse!(
                "{} is larger than the limit of {limit} bytes; is this the right file?",
                self.name
            );
        }
        Ok(())
    }
}
