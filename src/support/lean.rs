//! Sorting and collecting that add little to the build.
//!
//! The standard sorts are compiled anew for each closure, and so is the sort inside `collect` for
//! a `BTreeMap` or a `BTreeSet`. Each copy is about 10 KB of code. All the sorts here share one,
//! which makes them slower, so they are for code that does not run for every rectangle or row.
//! They are all stable.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (a, b) in swaps_that_sort(items.len(), &|a, b| compare(&items[a], &items[b])) {
        items.swap(a, b);
    }
}

pub(crate) fn sort_by_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    sort(&mut items);
    items
}

pub(crate) fn sorted_by_key<T, Key: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> Key,
) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    sort_by_key(&mut items, key);
    items
}

/// In order, with the first of any that are equal.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = sorted(items);
    items.dedup();
    items
}

pub(crate) fn set<T: Ord>(items: impl IntoIterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    set.extend(items);
    set
}

/// A key that comes twice keeps its last value.
pub(crate) fn map<Key: Ord, T>(entries: impl IntoIterator<Item = (Key, T)>) -> BTreeMap<Key, T> {
    let mut map = BTreeMap::new();
    map.extend(entries);
    map
}

/// For the items c, a, b, the places should get the items 1, 2, 0. That is one cycle, and the
/// swaps (0, 1) and (1, 2) go round it.
fn swaps_that_sort(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<(usize, usize)> {
    let (mut sources, mut swaps) = (Vec::from_iter(0..count), Vec::new());
    sources.sort_by(|&a, &b| compare(a, b));
    for start in 0..count {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    #[test]
    fn every_short_list_is_sorted_as_the_standard_stable_sort_does() {
        for length in 0..=6 {
            for keys in itertools::repeat_n(0..4, length).multi_cartesian_product() {
                let mut items = Vec::from_iter(keys.into_iter().enumerate());
                let sorted = super::sorted_by_key(items.clone(), |&(_, key)| key);
                items.sort_by_key(|&(_, key)| key);
                assert_eq!(sorted, items);
            }
        }
    }
}
