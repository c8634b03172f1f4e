//! The skyline rule that turns an order into a packing.
//!
//! The lowest gap takes the first rectangle of the best score among those that fit under the
//! ceiling. Filling the gap's width scores, and so does ending level with a neighbour; a wall counts
//! as a neighbour that reaches the ceiling.

use super::order::Order;
use crate::algorithms::shared::skyline::{Gap, Skyline, WALL};
use crate::model::{Position, Problem};
use crate::support::bits::ones;

/// The work that is counted for each gap. Looking up sizes is counted on top of this, and so is
/// scanning the order, at 1 for each word of 64 rectangles.
const WORK_A_GAP: u64 = 8;

pub(super) struct Filler {
    skyline: Skyline,
    /// One bit for each place in the order.
    unplaced: Vec<u64>,
    pub(super) work: u64,
}

impl Filler {
    pub(super) fn new(problem: &Problem) -> Self {
        let skyline = Skyline::new(problem);
        Self { skyline, unplaced: Vec::new(), work: 0 }
    }

    /// The area that does not fit under `ceiling`.
    pub(super) fn fill_below(&mut self, order: &Order, ceiling: u64) -> u128 {
        self.start(order);
        self.fill(order, ceiling, false, |_, _| ());
        let places = |(word, &bits): (usize, &u64)| ones(bits).map(move |at| 64 * word + at);
        self.unplaced.iter().enumerate().flat_map(places).map(|place| order.at(place).area()).sum()
    }

    /// A whole packing, in arrival order, in which a rectangle passes the ceiling only if it must.
    pub(super) fn complete(&mut self, order: &Order, ceiling: u64) -> Vec<Position> {
        let mut positions = vec![Position::default(); order.len()];
        self.start(order);
        self.fill(order, ceiling, false, |place, position| {
            positions[order.arrival_index(place)] = position
        });
        if self.unplaced.iter().any(|&bits| bits != 0) {
            self.start(order);
            self.fill(order, ceiling, true, |place, position| {
                positions[order.arrival_index(place)] = position
            });
        }
        positions
    }

    fn start(&mut self, order: &Order) {
        self.skyline.clear();
        self.unplaced.clear();
        self.unplaced.extend_from_slice(order.widths.at_most(u64::MAX));
    }

    #[inline(always)]
    fn fill(
        &mut self,
        order: &Order,
        ceiling: u64,
        may_pass: bool,
        mut record: impl FnMut(usize, Position),
    ) {
        let mut left = order.len();
        while left > 0 {
            let gap = self.skyline.lowest();
            let headroom = ceiling.saturating_sub(gap.y);
            let rises = [gap.left_rise, gap.right_rise]
                .map(|rise| if rise == WALL { headroom } else { rise });
            let chosen = self.choose(order, gap, headroom, rises);
            let Some(place) =
                chosen.or_else(|| may_pass.then(|| self.choose(order, gap, WALL, rises))?)
            else {
                if gap.left_rise.min(gap.right_rise) == WALL || (headroom == 0 && !may_pass) {
                    // Every other gap is at least as high, and no wider than a strip.
                    return;
                }
                self.skyline.raise(gap);
                continue;
            };
            let rectangle = order.at(place);
            let at_left = rectangle.height == rises[0]
                || (rectangle.height != rises[1] && gap.left_rise >= gap.right_rise);
            record(place, self.skyline.place(gap, rectangle, at_left));
            self.unplaced[place / 64] &= !(1 << (place % 64));
            left -= 1;
        }
    }

    #[inline(always)]
    fn choose(
        &mut self,
        Order { widths, heights, .. }: &Order,
        gap: Gap,
        headroom: u64,
        rises: [u64; 2],
    ) -> Option<usize> {
        let words = self.unplaced.len();
        self.work +=
            WORK_A_GAP + words as u64 + (widths.search_steps() + 2 * heights.search_steps()) / 3;
        let (narrow_enough, narrower) =
            (&widths.at_most(gap.width)[..words], &widths.at_most(gap.width - 1)[..words]);
        let low_enough = &heights.at_most(headroom)[..words];
        let [left, right] = rises.map(|rise| {
            [&heights.at_most(rise)[..words], &heights.at_most(rise.saturating_sub(1))[..words]]
        });
        let (mut best_score, mut best_place) = (0, 0);
        for word in 0..words {
            let fitting = self.unplaced[word] & narrow_enough[word] & low_enough[word];
            let (fills, left, right) =
                (!narrower[word], left[0][word] & !left[1][word], right[0][word] & !right[1][word]);
            let scores = [
                fitting,
                fitting & (fills | left | right),
                fitting & fills & (left | right),
                fitting & fills & left & right,
            ];
            let score = scores.iter().filter(|&&bits| bits != 0).count();
            if score > best_score {
                (best_score, best_place) =
                    (score, 64 * word + scores[score - 1].trailing_zeros() as usize);
            }
        }
        (best_score > 0).then_some(best_place)
    }
}
