//! An algorithm that is another program, in any language. `docs/guides/own-algorithm.md` has the
//! protocol.

mod caller;
mod dialogue;
mod process;
mod program;
mod registration;
mod stderr;
mod trial;
mod version;

pub(crate) use process::stop_all_programs;
pub use program::Program;
pub(crate) use program::ProgramOptions;
pub(crate) use registration::{register_program, registered_programs};
pub(crate) use version::{ProgramVersion, split_command};
