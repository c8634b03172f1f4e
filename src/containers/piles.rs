//! Piles side by side, where each addition goes on the lowest, and among equals on the first.
//!
//! The piles play a knockout tournament, which the lowest wins. After an addition only the winner's
//! matches are replayed. Their places are known beforehand, so this has no branch to mispredict.

use crate::model::Scale;

/// A pile in one word. The high bits hold its height above `base`, and the low bits its number. So
/// comparing two words finds the lower pile, and among equals the first.
type Pile = u64;

pub(crate) struct Piles {
    count: usize,
    number_bits: u32,
    /// Once no pile is empty: the winner, then the loser of each match. Match m is played between
    /// the winners of matches 2m and 2m + 1, and pile p enters as if it had won match `count` + p.
    ///
    /// Until then: the piles that hold something. The next empty one is the lowest, so these need
    /// no order, and a short trial never pays for one.
    piles: Vec<Pile>,
    base: u128,
    tallest: u128,
}

impl Piles {
    pub(crate) fn new(count: u64) -> Self {
        let (piles, number_bits) =
            (Vec::with_capacity(count.min(1024) as usize), count.next_power_of_two().ilog2());
        debug_assert!(number_bits + Scale::MAX_HEIGHT_BITS <= Pile::BITS);
        Self { count: count as usize, number_bits, piles, base: 0, tallest: 0 }
    }

    /// Returns the pile, from 0, and its height before the addition.
    #[inline]
    pub(crate) fn add(&mut self, height: u64) -> (u32, u128) {
        let (growth, started) = (height << self.number_bits, self.piles.len());
        let (number, below) = if started < self.count {
            self.piles.push(growth + started as u64);
            if started + 1 == self.count {
                self.hold_tournament();
            }
            (started, 0)
        } else {
            if self.piles[0].checked_add(growth).is_none() {
                self.raise_base();
            }
            let lowest = self.piles[0];
            let number = (lowest & ((1 << self.number_bits) - 1)) as usize;
            let (mut winner, mut at) = (lowest + growth, (self.count + number) / 2);
            while at > 0 {
                let other = self.piles[at];
                (self.piles[at], winner, at) = (winner.max(other), winner.min(other), at / 2);
            }
            self.piles[0] = winner;
            (number, self.base + u128::from(lowest >> self.number_bits))
        };
        self.tallest = self.tallest.max(below + u128::from(height));
        (number as u32, below)
    }

    pub(crate) fn tallest(&self) -> u128 {
        self.tallest
    }

    fn hold_tournament(&mut self) {
        let mut winners = self.piles.repeat(2);
        for at in (1..self.count).rev() {
            let (a, b) = (winners[2 * at], winners[2 * at + 1]);
            (winners[at], self.piles[at]) = (a.min(b), a.max(b));
        }
        self.piles[0] = winners[1];
    }

    /// No pile is more than one addition above the lowest, so all then fit in a word again.
    #[cold]
    fn raise_base(&mut self) {
        let rise = self.piles[0] >> self.number_bits;
        self.piles.iter_mut().for_each(|pile| *pile -= rise << self.number_bits);
        self.base += u128::from(rise);
    }
}

#[cfg(test)]
mod tests {
    use super::Piles;

    #[test]
    fn additions_go_where_a_scan_puts_them_however_tall_the_piles_grow() {
        for (count, unit) in [(1, 1), (2, 1), (7, 1), (64, 1), (100, 1), (5, 1 << 37)] {
            // As if there were millions of piles, so that the base must rise.
            let mut piles = Piles { number_bits: 24, ..Piles::new(count) };
            let mut plain = vec![0u128; count as usize];
            for step in 0..2000u64 {
                let height = (step * step % 7 + 1) * unit;
                let lowest = (0..plain.len()).min_by_key(|&pile| plain[pile]).unwrap();
                assert_eq!(piles.add(height), (lowest as u32, plain[lowest]));
                plain[lowest] += u128::from(height);
                assert_eq!(Some(&piles.tallest()), plain.iter().max());
            }
        }
    }
}
