//! A large CSV file in blocks of whole rows, so that several threads can parse it.

use std::io::Read;
use std::path::Path;

use memchr::{memchr, memchr_iter, memrchr2};

use super::decode::{Source, decoded, open_source, reading_error};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::grouped;

pub(crate) struct Blocks {
    /// The file's name in messages.
    pub(crate) name: String,
    /// About how many bytes a block has.
    pub(crate) size: usize,
    /// The lines in the blocks so far, and the bytes that they have in the file.
    pub(crate) ended_lines: u64,
    pub(crate) ended_bytes: u64,
    source: Source,
    /// What has been read, and is in no block yet.
    rest: Vec<u8>,
    is_at_end: bool,
}

pub(crate) struct Block {
    /// Every line ends in LF, whatever it ends in in the file.
    pub(crate) text: Vec<u8>,
    pub(crate) first_line: u64,
    pub(crate) lines: u64,
}

impl Blocks {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (name, source) = open_source(path)?;
        Self::new(name, source)
    }

    pub(crate) fn new(name: String, source: Box<dyn Read>) -> Result<Self> {
        Ok(Self {
            source: decoded(&name, source)?,
            name,
            size: 1 << 16,
            ended_lines: 0,
            ended_bytes: 0,
            rest: Vec::new(),
            is_at_end: false,
        })
    }

    /// `None` once no line with a line end is left.
    pub(crate) fn next(&mut self) -> Result<Option<Block>> {
        loop {
            if !self.is_at_end {
                self.rest.reserve_exact(self.size);
                let read = self.source.by_ref().take(self.size as u64).read_to_end(&mut self.rest);
                let count = read.map_err(|cause| reading_error(&self.name, &cause))?;
                self.is_at_end = count < self.size;
            }
            // A CR that is the last byte so far may yet be followed by its LF.
            let is_held_back = !self.is_at_end && self.rest.ends_with(b"\r");
            let length = length_of_rows(&self.rest[..self.rest.len() - usize::from(is_held_back)]);
            if length > 0 {
                let rest = self.rest.split_off(length);
                let text = with_line_feeds(std::mem::replace(&mut self.rest, rest));
                let lines = memchr_iter(b'\n', &text).count() as u64;
                let block = Block { text, first_line: self.ended_lines + 1, lines };
                self.ended_lines += lines;
                self.ended_bytes += length as u64;
                return Ok(Some(block));
            } else if self.is_at_end {
                return Ok(None);
            } else if self.rest.len() > limits::LINE_BYTES {
                refuse!(
                    "{}, line {}: the line is longer than the limit of {} bytes; is this the right file?",
                    self.name,
                    self.ended_lines + 1,
                    grouped(limits::LINE_BYTES as u64)
                );
            }
        }
    }

    /// After the last block: takes what follows the last line end, and gives it one.
    pub(crate) fn last_line(&mut self) -> Option<Block> {
        let mut text = std::mem::take(&mut self.rest);
        if text.is_empty() {
            return None;
        }
        // A crash can leave zeros at the end of a file, and old editors a Ctrl-Z.
        while text.pop_if(|byte| matches!(byte, 0 | 0x1A)).is_some() {}
        text.push(b'\n');
        Some(Block { text, first_line: self.ended_lines + 1, lines: 1 })
    }
}

impl Block {
    /// Takes away the first lines, and returns them.
    pub(crate) fn take_lines(&mut self, count: u64) -> Vec<u8> {
        let last_end = memchr_iter(b'\n', &self.text).take(count as usize).last();
        self.first_line += count;
        self.lines -= count;
        self.text.drain(..last_end.map_or(0, |end| end + 1)).collect()
    }
}

/// The length of a text up to its last line end outside quotes, or 0 if it has no line end.
///
/// Quotes come in pairs, so a line end is outside them if an even number stand before it. A stray
/// quote can leave no such line end, and then the last one serves.
fn length_of_rows(text: &[u8]) -> usize {
    let end_before = |end: usize| memrchr2(b'\n', b'\r', &text[..end]).map_or(0, |at| at + 1);
    let last_end = end_before(text.len());
    let mut end = last_end;
    let mut quotes = memchr_iter(b'"', &text[..end]).count();
    while quotes % 2 == 1 {
        let earlier_end = end_before(end - 1);
        quotes -= memchr_iter(b'"', &text[earlier_end..end]).count();
        end = earlier_end;
    }
    if end > 0 { end } else { last_end }
}

fn with_line_feeds(text: Vec<u8>) -> Vec<u8> {
    if memchr(b'\r', &text).is_none() {
        return text;
    }
    let mut changed = Vec::with_capacity(text.len());
    let mut start = 0;
    for at in memchr_iter(b'\r', &text) {
        changed.extend_from_slice(&text[start..at]);
        if text.get(at + 1) != Some(&b'\n') {
            changed.push(b'\n');
        }
        start = at + 1;
    }
    changed.extend_from_slice(&text[start..]);
    changed
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn blocks_of_any_size_hold_whole_rows_and_count_their_lines() {
        let rows = "a,1\n\"b\nc\",2\n\nd,\"3\"\n".repeat(9);
        for line_end in ["\n", "\r\n", "\r"] {
            let file = rows.replace('\n', line_end) + "cut\0\0";
            for size in 12..file.len() + 2 {
                let mut blocks =
                    Blocks::new("".into(), Box::new(Cursor::new(file.clone()))).unwrap();
                blocks.size = size;
                let mut joined = String::new();
                while let Some(block) = blocks.next().unwrap() {
                    assert_eq!(block.first_line, joined.lines().count() as u64 + 1);
                    joined += str::from_utf8(&block.text).unwrap();
                    assert_eq!(joined.matches('"').count() % 2, 0, "{size}");
                }
                assert_eq!((&joined, blocks.ended_bytes), (&rows, file.len() as u64 - 5));
                assert_eq!(blocks.last_line().unwrap().text, b"cut\n");
            }
        }
    }
}
