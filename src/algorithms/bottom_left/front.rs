//! The best of some pairs of numbers: those that no other pair reaches or passes in both.

/// The pairs are sorted by their first number. Their second numbers therefore fall.
#[derive(Default)]
pub(super) struct Front(Vec<(u64, u64)>);

impl Front {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Whether some pair is at least as large as this one in both numbers.
    pub(super) fn covers(&self, (first, second): (u64, u64)) -> bool {
        let large_enough = self.0.partition_point(|pair| pair.0 < first);
        self.0.get(large_enough).is_some_and(|pair| pair.1 >= second)
    }

    /// Returns false if the pair was covered already.
    pub(super) fn add(&mut self, pair: (u64, u64)) -> bool {
        if self.covers(pair) {
            return false;
        }
        let end = self.0.partition_point(|other| other.0 <= pair.0);
        let start = self.0[..end].partition_point(|other| other.1 > pair.1);
        if end == start + 1 {
            self.0[start] = pair;
        } else {
            self.0.splice(start..end, [pair]);
        }
        true
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|&pair| _ = self.add(pair));
    }
}
