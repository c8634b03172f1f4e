//! What every layer shares: errors, limits, progress and words.

pub(crate) mod bits;
pub(crate) mod command;
pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod events;
pub(crate) mod hash;
pub(crate) mod limits;
pub(crate) mod lock;
pub(crate) mod memory;
pub(crate) mod monitor;
pub(crate) mod pool;
pub(crate) mod products;
pub(crate) mod text;
pub(crate) mod words;
