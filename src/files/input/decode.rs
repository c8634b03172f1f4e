//! Undoes a file's compression and its UTF-16, going by its first bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use crate::support::error::{Error, Result, refuse};

pub(super) type Source = Box<dyn Read>;

const GZIP_START: [u8; 2] = [0x1F, 0x8B];

/// Whether a path leads to a regular file that starts with these bytes, as they are stored.
pub(crate) fn file_starts_with(path: &Path, expected: &[u8]) -> bool {
    let mut start = vec![0; expected.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == expected
}

pub(crate) fn is_gzipped(path: &Path) -> bool {
    file_starts_with(path, &GZIP_START)
}

/// A file as it is stored, or standard input for `-`, with its name in messages.
pub(super) fn open_source(path: &Path) -> Result<(String, Source)> {
    if path == Path::new("-") {
        return Ok(("standard input".into(), Box::new(io::stdin())));
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| Error::reading(&name, &cause))?;
    Ok((name, Box::new(file)))
}

/// The first `count` bytes, and a source that still starts with them.
pub(super) fn peek(name: &str, mut source: Source, count: u64) -> Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source
        .by_ref()
        .take(count)
        .read_to_end(&mut start)
        .map_err(|cause| reading_error(name, &cause))?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

pub(super) fn decoded(name: &str, source: Source) -> Result<Source> {
    let (mut start, mut source) = peek(name, source, 4)?;
    if start.starts_with(&GZIP_START) {
        (start, source) =
            peek(name, Box::new(Gzip(Some(GzDecoder::new(BufReader::new(source))))), 4)?;
    }
    let utf16 = match start[..] {
        [b'P', b'K', 3, 4] | [0xD0, 0xCF, 0x11, 0xE0] => {
            refuse!("{name} is a workbook or an archive, not text; save it as CSV")
        }
        [0x1F, 0x8B, ..] => refuse!("{name} is compressed twice; unpack it"),
        [0xFD, b'7', b'z', b'X'] | [0x28, 0xB5, 0x2F, 0xFD] | [b'B', b'Z', b'h', b'1'..=b'9'] => {
            refuse!("{name} is compressed, but not with gzip; unpack it, or pipe it in")
        }
        [0xFF, 0xFE, ..] | [1..=255, 0, _, 0] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, _] => UTF_16BE,
        _ => return Ok(source),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(utf16)).build(source)))
}

/// An error that does not come from the system comes from the decompressor.
pub(super) fn reading_error(name: &str, cause: &io::Error) -> Error {
    match cause.raw_os_error() {
        Some(_) => Error::reading(name, cause),
        None => Error::Input(format!(
            "{name} is a damaged or incomplete gzip file ({cause}); fetch it again"
        )),
    }
}

/// The members of a gzip file, one after another. Like gzip itself, it allows zeros after them,
/// with which tapes and some archivers pad a file. It is `None` once the file has ended.
struct Gzip(Option<GzDecoder<BufReader<Source>>>);

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}
