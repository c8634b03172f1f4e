//! Writing files without ever leaving the user with less than they had.

mod disk;
mod file_format;
mod gate;
mod lock;
mod paths;
mod replacement;
mod temporary;
mod written;

pub(crate) use disk::{still_holds, sync_file};
pub(crate) use file_format::FileFormat;
pub(crate) use gate::{Gate, is_missing_or_empty};
pub(crate) use lock::{Locked, is_locked, note_in_lock};
pub(crate) use paths::{
    csv_cause, folder_of, is_pipe_like, is_read_as, is_standard, is_stdout, open_pipe_like,
    same_file,
};
pub(crate) use replacement::{Replacement, write_atomically};
pub(crate) use temporary::{Temporary, remove_temporary_files};
