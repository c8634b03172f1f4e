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

/// Where a space is kept, until the set next changes.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    tier: usize,
    cursor: Cursor,
}

#[derive(Default)]
pub(super) struct Spaces {
    tiers: Vec<SortedList>,
    least_room: u64,
    count: usize,
}

impl Spaces {
    pub(super) fn new(mut all: Vec<Space>, least_room: u64) -> Self {
        if all.len() >= MOST_SPACES {
            all.sort_unstable_by_key(|space| {
                std::cmp::Reverse((space.used_at, space.width, space.room))
            });
            all.truncate(MOST_SPACES / 2);
        }
        all.sort_unstable_by_key(|space| (space.width, space.room, space.used_at));
        let mut spaces = Self { tiers: Vec::new(), least_room, count: 0 };
        all.into_iter().for_each(|space| spaces.insert(space));
        spaces
    }

    pub(super) fn is_full(&self) -> bool {
        self.count >= MOST_SPACES
    }

    pub(super) fn take_all(&mut self) -> Vec<Space> {
        let mut all = Vec::with_capacity(std::mem::take(&mut self.count));
        all.extend(self.tiers.drain(..).flat_map(SortedList::into_spaces));
        all
    }

    fn tier_of(&self, room: u64) -> usize {
        (room / self.least_room).max(1).ilog2() as usize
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
        self.count -= 1;
        self.tiers[choice.tier].remove(choice.cursor)
    }

    /// The cheapest space that is looked at, if it costs at most `limit`; among equals, the first.
    ///
    /// The cost is the area that is lost beside the rectangle. But the top `sliver` of a container
    /// would usually stay empty, so whatever the rectangle fills of that is taken off the cost.
    pub(super) fn cheapest(
        &self,
        Rectangle { width, height }: Rectangle,
        sliver: u64,
        mut limit: i128,
    ) -> Option<Choice> {
        let area = |width: u64, height: u64| (u128::from(width) * u128::from(height)) as i128;
        let (own_tier, mut cheapest) = (self.tier_of(height), None);
        for (tier, list) in self.tiers.iter().enumerate().skip(own_tier) {
            let mut to_look_at = if tier < own_tier + 2 { LOOKED_AT } else { 1 };
            list.visit_from((width, height), |cursor, (space_width, room)| {
                let lost = area(space_width - width, height);
                // Even filled to the brim, neither this space nor a wider one would be cheap enough.
                if lost - area(space_width, sliver.min(height)) > limit {
                    return false;
                }
                if room >= height {
                    let cost =
                        lost - area(space_width, room.min(sliver) - (room - height).min(sliver));
                    if cost <= limit {
                        (cheapest, limit) = (Some(Choice { tier, cursor }), cost - 1);
                    }
                }
                to_look_at -= 1;
                to_look_at > 0
            });
        }
        cheapest
    }
}
