//! Reads files as people save them, and writes files without losing any.

pub(crate) mod input;
pub(crate) mod output;
