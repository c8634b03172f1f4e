//! Quantiles in bounded memory: exact while the values fit, and of rounded values after that.

/// Values in the order of their numbers, as integers.
type Key = i64;

/// Of a float's 52 bits of fraction, rounding first keeps 20, and never fewer than 4.
const FIRST_DROPPED_BITS: u32 = 32;
const MOST_DROPPED_BITS: u32 = 48;

#[derive(Clone, Default)]
pub(super) struct Quantiles {
    recent: Vec<Key>,
    /// Older values without their lowest `dropped_bits`, ascending, each with its count.
    bins: Vec<(Key, u64)>,
    dropped_bits: u32,
}

/// Flipping the magnitude of a negative float orders the bits; doing it twice undoes it.
fn flip(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

impl Quantiles {
    /// Holds no more than `capacity` values, and half as many bins or sixteen to a power of two.
    pub(super) fn add(&mut self, value: f64, capacity: usize) {
        if self.recent.len() >= capacity {
            self.absorb_recent();
            while self.bins.len() > capacity / 2 && self.dropped_bits < MOST_DROPPED_BITS {
                let bits = if self.dropped_bits == 0 { FIRST_DROPPED_BITS } else { 1 };
                self.dropped_bits += bits;
                self.bins.iter_mut().for_each(|(key, _)| *key >>= bits);
                self.join_equal_bins();
            }
            self.recent.shrink_to(capacity);
        }
        self.recent.push(flip(value.to_bits() as i64));
    }

    fn absorb_recent(&mut self) {
        self.recent.sort_unstable();
        self.bins.extend(self.recent.drain(..).map(|key| (key >> self.dropped_bits, 1)));
        self.bins.sort_by_key(|&(key, _)| key);
        self.join_equal_bins();
    }

    fn join_equal_bins(&mut self) {
        self.bins.dedup_by(|later, earlier| {
            let equal = later.0 == earlier.0;
            earlier.1 += if equal { later.1 } else { 0 };
            equal
        });
    }

    /// The largest relative error of a quantile; zero while they are exact.
    pub(super) fn error(&self) -> f64 {
        if self.dropped_bits == 0 { 0.0 } else { libm::scalbn(1.0, self.dropped_bits as i32 - 53) }
    }

    /// The quantile at each share, interpolated between neighbours as NumPy does by default.
    pub(super) fn at<const COUNT: usize>(&self, shares: [f64; COUNT]) -> [f64; COUNT] {
        let mut all = self.clone();
        all.absorb_recent();
        let mut count = 0;
        for (_, up_to_here) in &mut all.bins {
            count += *up_to_here;
            *up_to_here = count;
        }
        let value = |rank: u64| {
            let key = all.bins[all.bins.partition_point(|&(_, end)| end <= rank.min(count - 1))].0;
            let middle = if key == 0 { 0 } else { (1u64 << self.dropped_bits >> 1) as i64 };
            f64::from_bits(flip((key << self.dropped_bits) + middle) as u64)
        };
        shares.map(|share| {
            let rank = share * (count - 1) as f64;
            let (below, above) = (value(rank as u64), value(rank as u64 + 1));
            below + (above - below) * rank.fract()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Quantiles;

    #[test]
    fn rounded_quantiles_are_within_their_stated_error() {
        let values = (0..50_001u64).map(|index| (index * 7919 % 50_001) as f64 * 0.37 - 100.0);
        let shares = [0.0, 0.05, 0.5, 0.99];
        for (capacity, worst) in [(60_000, 0.0), (4096, 0.01), (64, 1.0 / 32.0)] {
            let mut quantiles = Quantiles::default();
            values.clone().for_each(|value| quantiles.add(value, capacity));
            assert!(
                quantiles.recent.len() <= capacity
                    && quantiles.bins.len() <= (capacity / 2).max(16 * 30)
            );
            assert!(quantiles.error() <= worst, "{}", quantiles.error());
            for (share, found) in shares.iter().zip(quantiles.at(shares)) {
                let exact = share * 50_000.0 * 0.37 - 100.0;
                assert!(
                    (found / exact - 1.0).abs() <= quantiles.error() + 1e-12,
                    "{found} {exact}"
                );
            }
        }
    }
}
