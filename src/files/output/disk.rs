//! What differs between file systems and platforms.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Waits until a file is on the disk. Some network shares cannot do that, which is no failure.
pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|cause| if is_refusal(&cause) { Ok(()) } else { Err(cause) })
}

/// Whether an error says that the call is not offered, and not that data were lost.
fn is_refusal(cause: &io::Error) -> bool {
    #[cfg(unix)]
    const CODES: &[i32] = &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    /// Windows' ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    const CODES: &[i32] = &[1, 50];
    matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || cause.raw_os_error().is_some_and(|code| CODES.contains(&code))
}

/// How often a doubtful answer from the file system is asked for.
pub(super) const LOOKS: u32 = 3;

/// Whether something that was true of a file still is. A network share may fail or answer wrongly for
/// a moment, so it counts as false only if most looks say so. A look that fails does not count.
pub(crate) fn still_holds(mut look: impl FnMut() -> io::Result<bool>) -> bool {
    let mut denials = 0;
    for _ in 0..LOOKS {
        match look() {
            Ok(true) => return true,
            Ok(false) => denials += 1,
            Err(_) => {}
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    2 * denials < LOOKS
}

/// Makes a new name survive a power cut. Windows and some shares cannot open or sync a folder.
pub(super) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Gives a draft the group, the owner and the permissions of the file that it will replace, as far
/// as this user and this file system allow.
pub(super) fn copy_access(from: &Metadata, draft: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(draft, None, Some(from.gid()));
        let _ = fchown(draft, Some(from.uid()), None);
    }
    let _ = draft.set_permissions(from.permissions());
}
