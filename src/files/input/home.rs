//! The `~` of a path that no shell has seen.

use std::path::PathBuf;

/// A shell expands `~/` only at the start of a word, and so not in `cdf:~/beta.csv`.
pub(crate) fn in_home(path: &str) -> PathBuf {
    let expanded = path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    expanded.unwrap_or(path.into())
}
