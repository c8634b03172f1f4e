//! A B-tree of holes, in which each node has a summary that lets a search pass it by.
//!
//! Removing or lowering a hole leaves the summaries as they are, so they may promise too much. A search that
//! enters a node in vain makes its summary exact again.

use super::hole::Hole;

/// A node with more entries than this is split in two.
const MOST_ENTRIES: usize = 24;

/// An order of holes, and the summary of a node that serves one kind of search in that order.
pub(super) trait Summary: Default {
    type Key: Ord + Copy;
    type Query;

    /// No two holes share a key. A hole's top is no part of it.
    fn key(hole: &Hole) -> Self::Key;

    fn matches(hole: &Hole, query: &Self::Query) -> bool;

    fn clear(&mut self);

    fn add(&mut self, hole: &Hole);

    fn add_all(&mut self, other: &Self);

    /// False only if none of the holes that were added matches.
    fn may_match(&self, query: &Self::Query) -> bool;
}

pub(super) struct HoleTree<S: Summary> {
    summary: S,
    entries: Entries<S>,
}

enum Entries<S: Summary> {
    Holes(Vec<Hole>),
    /// Each child comes with a key that is at most the key of any hole in it. The first child's key
    /// is not kept true, since no search needs it.
    Children(Vec<(S::Key, HoleTree<S>)>),
}

impl<S: Summary> HoleTree<S> {
    pub(super) fn new() -> Self {
        Self::of(Entries::Holes(Vec::new()))
    }

    fn of(entries: Entries<S>) -> Self {
        let mut node = Self { summary: S::default(), entries };
        node.summarise();
        node
    }

    fn summarise(&mut self) {
        self.summary.clear();
        match &self.entries {
            Entries::Holes(holes) => holes.iter().for_each(|hole| self.summary.add(hole)),
            Entries::Children(children) => {
                children.iter().for_each(|(_, child)| self.summary.add_all(&child.summary))
            }
        }
    }

    pub(super) fn insert(&mut self, hole: Hole) {
        if let Some(upper) = self.insert_below(hole) {
            let lower = (upper.0, std::mem::replace(self, Self::new()));
            *self = Self::of(Entries::Children(vec![lower, upper]));
        }
    }

    /// Returns the upper half of this node, if it had to be split.
    fn insert_below(&mut self, hole: Hole) -> Option<(S::Key, Self)> {
        self.summary.add(&hole);
        let key = S::key(&hole);
        let (first_key, upper) = match &mut self.entries {
            Entries::Holes(holes) => {
                holes.insert(Self::place_of(holes, key), hole);
                let upper = upper_half(holes)?;
                (S::key(&upper[0]), Entries::Holes(upper))
            }
            Entries::Children(children) => {
                let at = Self::child_for(children, key);
                let half = children[at].1.insert_below(hole)?;
                children.insert(at + 1, half);
                let upper = upper_half(children)?;
                (upper[0].0, Entries::Children(upper))
            }
        };
        self.summarise();
        Some((first_key, Self::of(upper)))
    }

    /// Puts `hole` in place of the taller one with the same key.
    pub(super) fn lower_top(&mut self, hole: Hole) {
        match &mut self.entries {
            Entries::Holes(holes) => {
                let at = Self::place_of(holes, S::key(&hole));
                holes[at] = hole;
            }
            Entries::Children(children) => {
                let at = Self::child_for(children, S::key(&hole));
                children[at].1.lower_top(hole);
            }
        }
    }

    /// Removes the hole with the key of this one. Returns whether the node is now empty.
    pub(super) fn remove(&mut self, hole: &Hole) -> bool {
        let is_empty = match &mut self.entries {
            Entries::Holes(holes) => {
                holes.remove(Self::place_of(holes, S::key(hole)));
                holes.is_empty()
            }
            Entries::Children(children) => {
                let at = Self::child_for(children, S::key(hole));
                if children[at].1.remove(hole) {
                    children.remove(at);
                }
                children.is_empty()
            }
        };
        if is_empty && matches!(self.entries, Entries::Children(_)) {
            *self = Self::new();
        }
        is_empty
    }

    fn place_of(holes: &[Hole], key: S::Key) -> usize {
        holes.partition_point(|other| S::key(other) < key)
    }

    fn child_for(children: &[(S::Key, Self)], key: S::Key) -> usize {
        children[1..].partition_point(|(first, _)| *first <= key)
    }

    /// Shows the matching holes to `visit`, in order, for as long as it returns true.
    /// Returns `None` if there were none, and otherwise its last answer.
    pub(super) fn search(
        &mut self,
        query: &S::Query,
        visit: &mut impl FnMut(Hole) -> bool,
    ) -> Option<bool> {
        if !self.summary.may_match(query) {
            return None;
        }
        let mut answer = None;
        let mut stops = |found: Option<bool>| {
            answer = found.or(answer);
            found == Some(false)
        };
        match &mut self.entries {
            Entries::Holes(holes) => {
                holes.iter().any(|&hole| stops(S::matches(&hole, query).then(|| visit(hole))))
            }
            Entries::Children(children) => {
                children.iter_mut().any(|(_, child)| stops(child.search(query, visit)))
            }
        };
        if answer.is_none() {
            self.summarise();
        }
        answer
    }
}

fn upper_half<T>(entries: &mut Vec<T>) -> Option<Vec<T>> {
    let upper = (entries.len() > MOST_ENTRIES).then(|| entries.split_off(entries.len() / 2))?;
    entries.shrink_to_fit();
    Some(upper)
}
