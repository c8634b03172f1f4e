//! The hash of a program's code, which is the first part of its version.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::support::error::{Error, Result};
use crate::support::hash::Fnv;

/// Frozen: a hash of a command, in which each file's content stands in place of its name. So a script
/// can be moved, or run on another machine, and is still the same program.
pub(super) fn code_hash(words: &[String]) -> Result<u64> {
    let mut files: Vec<Option<PathBuf>> = words.iter().map(|word| named_file(word)).collect();
    // In `python3 mine.py` the script is the algorithm. In a bare `mine`, the executable is.
    if files.iter().all(Option::is_none) {
        files[0] = on_the_path(&words[0]);
    }
    let mut hash = Fnv::default();
    for (word, file) in words.iter().zip(files) {
        let Some(file) = file else {
            hash.add(word.as_bytes());
            hash.add(&[0]);
            continue;
        };
        hash.add(word.strip_suffix(&*file.to_string_lossy()).unwrap_or("").as_bytes());
        add_content(&mut hash, &file).map_err(|cause| Error::reading(file.display(), &cause))?;
    }
    Ok(hash.0)
}

/// The file that a word names, as in `mine.py` or `--model=weights.bin`.
pub(super) fn named_file(word: &str) -> Option<PathBuf> {
    let names = [Some(word), word.split_once('=').map(|(_, value)| value)];
    names.into_iter().flatten().map(PathBuf::from).find(|path| path.is_file())
}

pub(super) fn on_the_path(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    let in_folder = |folder: PathBuf| [folder.join(name), folder.join(format!("{name}.exe"))];
    std::env::split_paths(&folders).flat_map(in_folder).find(|path| path.is_file())
}

fn add_content(hash: &mut Fnv, path: &Path) -> std::io::Result<()> {
    let (mut file, mut buffer) = (File::open(path)?, vec![0; 1 << 16]);
    hash.add(&file.metadata()?.len().to_le_bytes());
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(()),
            count => hash.add(&buffer[..count]),
        }
    }
}

/// Splits as a POSIX shell would, except that on Windows a backslash outside single quotes is part
/// of a path.
pub(crate) fn split_command(
    command: &str,
) -> std::result::Result<Vec<String>, shell_words::ParseError> {
    if !cfg!(windows) {
        return shell_words::split(command);
    }
    let parts = command.split('\'').enumerate().map(|(index, part)| {
        if index % 2 == 0 { part.replace('\\', "\\\\") } else { part.to_owned() }
    });
    shell_words::split(&itertools::join(parts, "'"))
}
