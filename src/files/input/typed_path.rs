//! Where a path leads that no shell has seen, such as one in a config.

use std::path::{Path, PathBuf};

use crate::support::error::{Result, refuse};

/// A relative path starts from `folder`, which is that of its config, or empty for a flag.
///
/// A shell expands `~/` only at the start of a word, and so not in `cdf:~/beta.csv`.
pub(crate) fn typed_path(path: &str, folder: &Path) -> PathBuf {
    if let Some(rest) = path.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(rest);
    }
    if path == "-" { path.into() } else { folder.join(path) }
}

/// The same for a file that is to be read. If a config's folder lacks it, the error gives the rule.
pub(crate) fn typed_input(path: &str, folder: &Path) -> Result<PathBuf> {
    let found = typed_path(path, folder);
    if found != typed_path(path, Path::new("")) && !found.exists() {
        refuse!(
            "there is no file {}; a path in a config starts from the config's folder, so make it relative to that",
            found.display()
        );
    }
    Ok(found)
}
