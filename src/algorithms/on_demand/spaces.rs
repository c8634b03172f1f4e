//! A set of free spaces, and the search for the cheapest one that fits a rectangle.
//!
//! Spaces are kept in *tiers* by their room: tier i has from 2^i to 2^(i+1) times the least room.
//! Each tier is sorted by width. So the many nearly full containers are never in the way of a tall
//! rectangle, and those that it could fill to the brim are in its own tier or the next.

use super::sorted_list::{Cursor, SortedList, Space};
use crate::model::Rectangle;

/// In a rectangle's own tier and the next, this many spaces are looked at. In the others, only
/// the narrowest that is wide enough can be the cheapest.
const LOOKED_AT: usize = 24;
/// Under some laws, spaces that nothing will ever use pile up. Once there are this many, the half
/// that has gone unused for longest is forgotten.
const MOST_SPACES: usize = 1 << 19;

/// Where a space is kept, until the set next changes, and what it costs.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    tier: usize,
    cursor: Cursor,
    pub(super) cost: i128,
}

#[derive(Default)]
pub(super) struct Spaces {
    tiers: Vec<SortedList>,
    least_room: u64,
    count: usize,
    /// Where a search starts in each tier. It is kept only to spare an allocation.
    starts: Vec<Cursor>,
}

impl Spaces {
    pub(super) fn new(mut all: Vec<Space>, least_room: u64) -> Self {
        if all.len() >= MOST_SPACES {
            all.sort_unstable_by_key(|space| {
                std::cmp::Reverse((space.used_at, space.width, space.room))
            });
            all.truncate(MOST_SPACES / 2);
        }
        // Each tier was in order, and the stable sort is quick on such runs. No two keys are equal.
        all.sort_by_key(|space| (space.width, space.room, space.used_at));
        let mut spaces = Self { tiers: Vec::new(), least_room, count: 0, starts: Vec::new() };
        all.into_iter().for_each(|space| spaces.insert(space));
        spaces
    }

    pub(super) fn is_full(&self) -> bool {
        self.count >= MOST_SPACES
    }

    pub(super) fn take_all(&mut self) -> Vec<Space> {
        let mut all = Vec::with_capacity(std::mem::take(&mut self.count));
        self.tiers.drain(..).for_each(|list| all.extend(list.spaces()));
        all
    }

    /// The logarithm of `room` / `least_room`, without the wait for a division.
    fn tier_of(&self, room: u64) -> usize {
        let room = room.max(self.least_room);
        let most = self.least_room.leading_zeros() - room.leading_zeros();
        most as usize - usize::from(room < self.least_room << most)
    }

    /// Forgets a space that is too small to be worth keeping.
    pub(super) fn insert(&mut self, space: Space) {
        if space.room >= self.least_room && space.width > 0 {
            let tier = self.tier_of(space.room);
            if tier >= self.tiers.len() {
                self.tiers.resize_with(tier + 1, SortedList::default);
            }
            self.tiers[tier].insert(space);
            self.count += 1;
        }
    }

    pub(super) fn get(&self, choice: Choice) -> Space {
        self.tiers[choice.tier].get(choice.cursor)
    }

    pub(super) fn take(&mut self, choice: Choice) -> Space {
        let space = self.get(choice);
        self.tiers[choice.tier].remove(choice.cursor);
        self.count -= 1;
        space
    }

    /// Replaces a space by one of the same width and less room.
    pub(super) fn shrink(&mut self, choice: Choice, rest: Space) {
        let keeps_its_tier = rest.room >> choice.tier >= self.least_room;
        if !(keeps_its_tier && self.tiers[choice.tier].shrink_in_place(choice.cursor, rest)) {
            self.take(choice);
            self.insert(rest);
        }
    }

    /// The cheapest space that is looked at, if it costs at most `limit`. Among equals it is that
    /// of the lowest tier, and then the first.
    ///
    /// The cost is the area that is lost beside the rectangle. But the top `sliver` of a container
    /// would usually stay empty, so whatever the rectangle fills of that is taken off the cost.
    pub(super) fn cheapest(
        &mut self,
        Rectangle { width, height }: Rectangle,
        sliver: u64,
        mut limit: i128,
    ) -> Option<Choice> {
        let area = |width: u64, height: u64| (u128::from(width) * u128::from(height)) as i128;
        let (own_tier, mut cheapest) = (self.tier_of(height), None);
        let lists = self.tiers.get(own_tier..)?;
        // With no test of a cost between them, the CPU works on several of these searches at once.
        self.starts.clear();
        self.starts.extend(lists.iter().map(|list| list.first_from((width, height))));
        // The high tiers come first. One look at each lowers the limit, which shortens the others.
        for (above, (list, &(mut cursor))) in lists.iter().zip(&self.starts).enumerate().rev() {
            let mut limit_here = limit;
            for _ in 0..if above < 2 { LOOKED_AT } else { 1 } {
                let Some((space_width, room)) = list.size_at(cursor) else { break };
                let lost = area(space_width - width, height);
                // Even filled to the brim, neither this space nor a wider one would be cheap enough.
                if lost - area(space_width, sliver.min(height)) > limit_here {
                    break;
                }
                let filled = room.min(sliver) - room.saturating_sub(height).min(sliver);
                let cost = lost - area(space_width, filled);
                if (room >= height) & (cost <= limit_here) {
                    (cheapest, limit, limit_here) = (Some((above, cursor)), cost, cost - 1);
                }
                cursor = list.after(cursor);
            }
        }
        cheapest.map(|(above, cursor)| Choice { tier: own_tier + above, cursor, cost: limit })
    }
}
