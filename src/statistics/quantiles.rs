//! Quantiles in bounded memory.
//!
//! While the values fit, all are kept, and the quantiles are exact. After that they are counted in
//! *bins*. A bin holds the values that agree in all but their last few bits, so it is narrow compared
//! with the values in it. Whenever there are too many bins, one more bit is dropped, which joins them
//! in pairs. In decimal digits, the values 31.24, 31.27 and 58.03 would become the bins 31.2 (twice)
//! and 58.0 (once), and later 31 (twice) and 58 (once).

/// The bits of a float, changed so that integers sort as the floats do.
type SortableBits = i64;

/// Of a float's 52 bits of fraction, the first bins keep 20, and the last keep 4.
const FIRST_DROPPED_BITS: u32 = 32;
const MOST_DROPPED_BITS: u32 = 48;

/// The ends of a 95% interval. With few values, either may be unknown.
pub(crate) type Interval = (Option<f64>, Option<f64>);

#[derive(Clone, Default)]
pub(crate) struct Quantiles {
    /// The values that are not in a bin yet.
    recent: Vec<SortableBits>,
    /// The leading bits that each bin's values share, ascending, with the number of those values.
    bins: Vec<(SortableBits, u64)>,
    dropped_bits: u32,
}

impl Quantiles {
    /// `capacity` bounds the memory: that many recent values, and half as many bins if the widest
    /// bins allow it.
    pub(super) fn add(&mut self, value: f64, capacity: usize) {
        if self.recent.len() >= capacity {
            self.move_recent_to_bins();
            while self.bins.len() > capacity / 2 && self.dropped_bits < MOST_DROPPED_BITS {
                self.widen_bins();
            }
            self.recent.shrink_to(capacity);
            self.bins.shrink_to_fit();
        }
        self.recent.push(reverse_negatives(value.to_bits() as i64));
    }

    fn move_recent_to_bins(&mut self) {
        self.recent.sort_unstable();
        self.bins.extend(self.recent.drain(..).map(|bits| (bits >> self.dropped_bits, 1)));
        self.bins.sort_by_key(|&(bits, _)| bits);
        self.join_equal_bins();
    }

    fn widen_bins(&mut self) {
        let more = if self.dropped_bits == 0 { FIRST_DROPPED_BITS } else { 1 };
        self.dropped_bits += more;
        self.bins.iter_mut().for_each(|(bits, _)| *bits >>= more);
        self.join_equal_bins();
    }

    fn join_equal_bins(&mut self) {
        self.bins.dedup_by(|(later, later_count), (earlier, count)| {
            if later == earlier {
                *count += *later_count;
            }
            later == earlier
        });
    }

    /// The largest relative error of a quantile; zero while they are exact.
    pub(crate) fn error(&self) -> f64 {
        if self.dropped_bits == 0 { 0.0 } else { libm::scalbn(1.0, self.dropped_bits as i32 - 53) }
    }

    /// The quantile at each share, interpolated between neighbours as NumPy does by default.
    pub(crate) fn at<const COUNT: usize>(&self, shares: [f64; COUNT]) -> [f64; COUNT] {
        let mut all = self.clone();
        all.move_recent_to_bins();
        let last_rank = all.bins.iter().map(|(_, count)| count).sum::<u64>() - 1;
        shares.map(|share| {
            let rank = share * last_rank as f64;
            let (below, above) =
                (all.value(rank as u64), all.value(last_rank.min(rank as u64 + 1)));
            below + (above - below) * rank.fract()
        })
    }

    /// The 95% interval of the true quantile at each share. Its ends are two of the values, so it
    /// holds for any law.
    pub(crate) fn intervals<const COUNT: usize>(&self, shares: [f64; COUNT]) -> [Interval; COUNT] {
        let mut all = self.clone();
        all.move_recent_to_bins();
        let count = all.bins.iter().map(|(_, count)| count).sum::<u64>();
        shares.map(|share| {
            let [few, many] = usual_counts_below(count, share);
            (
                few.checked_sub(1).map(|rank| all.value(rank)),
                (many < count).then(|| all.value(many)),
            )
        })
    }

    /// The middle of the bin that holds the value of this rank, from 0. Zero stays exactly zero.
    fn value(&self, rank: u64) -> f64 {
        let mut so_far = 0;
        let reaches_it = |(_, count): &&(SortableBits, u64)| {
            so_far += count;
            so_far > rank
        };
        let &(leading, _) = self.bins.iter().find(reaches_it).expect("the rank is below the count");
        let half_a_bin = if leading == 0 { 0 } else { (1 << self.dropped_bits) / 2 };
        f64::from_bits(reverse_negatives((leading << self.dropped_bits) + half_a_bin) as u64)
    }
}

/// The number of values below a true quantile has a binomial law. These are its 2.5% and 97.5% points.
///
/// Of 100 values, from 40 to 60 lie below the true median. So the median lies between the 40th value
/// and the 61st.
fn usual_counts_below(count: u64, share: f64) -> [u64; 2] {
    // Ten standard deviations hold all the probability that a float can show.
    let (mean, deviation) = (count as f64 * share, (count as f64 * share * (1.0 - share)).sqrt());
    let reach = 10.0 * (deviation + 1.0);
    let counts = (mean - reach) as u64..=count.min((mean + reach) as u64);
    let mut weight = 1.0;
    let weights = Vec::from_iter(counts.clone().map(|below| {
        let ratio_of_next = (count - below) as f64 / (below + 1) as f64 * share / (1.0 - share);
        let next = weight * ratio_of_next;
        std::mem::replace(&mut weight, next)
    }));
    let total: f64 = weights.iter().sum();
    [0.025, 0.975].map(|level| {
        let mut so_far = 0.0;
        let short_of_it = weights.iter().take_while(|&&weight| {
            so_far += weight;
            so_far < level * total
        });
        counts.start() + short_of_it.count() as u64
    })
}

/// The bits of positive floats sort as the floats do, and those of negative ones sort backwards.
/// This turns the negative ones round. Doing it twice changes nothing.
fn reverse_negatives(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

#[cfg(test)]
mod tests {
    use super::Quantiles;

    #[test]
    fn the_counts_below_a_quantile_match_scipy() {
        for (count, share, expected) in [
            (5, 0.5, [0, 5]),
            (6, 0.5, [1, 5]),
            (100, 0.5, [40, 60]),
            (71, 0.95, [63, 71]),
            (72, 0.95, [64, 71]),
            (100_000_000, 0.95, [94_995_728, 95_004_271]),
        ] {
            assert_eq!(super::usual_counts_below(count, share), expected, "{count}");
        }
    }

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
