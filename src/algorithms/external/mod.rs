//! An algorithm that is another program, in any language. `docs/guides/own-algorithm.md` has the
//! protocol.

mod caller;
mod code_hash;
mod dialogue;
mod launcher;
mod process;
mod program;
mod registration;
mod stderr;
mod trial;

pub(crate) use code_hash::split_command;
pub(crate) use launcher::ProgramOptions;
pub(crate) use process::stop_all_programs;
pub(crate) use program::Program;
pub(crate) use registration::{register_program, registered_programs};
