//! Writing files without ever leaving the user with less than they had.

mod disk;
mod lock;
mod paths;
mod replacement;
mod temporary;

pub(crate) use disk::{still_holds, sync_file};
pub(crate) use lock::{Locked, is_locked, refuse_if_locked};
pub(crate) use paths::{
    check_distinct, csv_cause, folder_of, is_pipe_like, is_standard, is_stdout, open_pipe_like,
    same_file,
};
pub(crate) use replacement::{Replacement, write_atomically};
pub(crate) use temporary::{Temporary, remove_temporary_files};
