//! Keeps one copy of each name or list for good, so that the keys of rows stay small and `Copy`.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::error::{Result, refuse};
use super::limits;
use super::lock::locked;
use super::words::grouped;

/// Nothing is ever freed, so a damaged file must not be able to add values without end.
const MOST_VALUES: u64 = 4 * limits::CELLS;

pub(crate) struct Pool<T: ?Sized + 'static>(Mutex<BTreeSet<&'static T>>);

pub(crate) static NAMES: Pool<str> = Pool::new();

impl<T: ?Sized + Ord + ToOwned> Pool<T>
where
    Box<T>: From<T::Owned>,
{
    pub(crate) const fn new() -> Self {
        Self(Mutex::new(BTreeSet::new()))
    }

    pub(crate) fn keep(&self, value: &T) -> Result<&'static T> {
        let mut kept = locked(&self.0);
        if let Some(known) = kept.get(value) {
            return Ok(known);
        } else if kept.len() as u64 == MOST_VALUES {
            refuse!(
                "there are over {} different values; is this the right column?",
                grouped(MOST_VALUES)
            );
        }
        let new: &'static T = Box::leak(Box::from(value.to_owned()));
        kept.insert(new);
        Ok(new)
    }
}
