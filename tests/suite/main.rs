//! The library and the binary, used from outside.

mod bad_input;
mod constants;
mod help;
mod merge;
mod pack;
mod packing;
mod reference;
mod report;
mod resume;
mod saved_forms;
#[cfg(unix)]
mod signals;
mod stored;
mod support;
mod svg;
mod sweep;
