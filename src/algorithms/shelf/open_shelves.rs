//! The shelves of one height that have room, ordered for best fit: fullest, then oldest.
//!
//! Most of them are slivers that few rectangles fit. So they are kept in bands of free width, and a
//! shelf that enters a band is put in order only when a search reaches that band.

use std::collections::BTreeSet;

const INDEX_BITS: u32 = 32;
/// A band that has no more shelves than this is scanned, and never put in order.
const SCANNED: usize = 512;

/// A shelf's free width in the high bits, and its index in the low ones. So keys sort fullest
/// first, and then oldest first.
type ShelfKey = u128;

#[derive(Clone, Default)]
struct Band {
    unordered: Vec<ShelfKey>,
    ordered: BTreeSet<ShelfKey>,
}

impl Band {
    fn take_least_from(&mut self, least: ShelfKey) -> Option<ShelfKey> {
        if let [only] = self.unordered[..]
            && self.ordered.is_empty()
        {
            return self.unordered.pop_if(|_| only >= least);
        } else if self.unordered.len() > SCANNED || !self.ordered.is_empty() {
            self.ordered.extend(self.unordered.drain(..));
            return self.ordered.extract_if(least.., |_| true).next();
        }
        // A key below `least` wraps round, and loses to any other.
        let excesses = self.unordered.iter().map(|key| key.wrapping_sub(least));
        let (at, _) = excesses.enumerate().min_by_key(|&(_, excess)| excess)?;
        (self.unordered[at] >= least).then(|| self.unordered.swap_remove(at))
    }

    fn is_empty(&self) -> bool {
        self.unordered.is_empty() && self.ordered.is_empty()
    }
}

pub(super) struct OpenShelves {
    bands: Vec<Band>,
    /// One bit for each band that holds a shelf.
    occupied: Vec<u64>,
    shift: u32,
}

impl OpenShelves {
    /// `expected` is roughly the number of rectangles that will come.
    pub(super) fn new(strip_width: u64, expected: u64) -> Self {
        let band_bits = (expected.max(1).ilog2() * 2 / 3 + 3).min(13);
        let shift = strip_width.ilog2().saturating_sub(band_bits);
        let count = (strip_width >> shift) as usize + 1;
        Self { bands: vec![Band::default(); count], occupied: vec![0; count.div_ceil(64)], shift }
    }

    pub(super) fn clear(&mut self) {
        for band in &mut self.bands {
            band.unordered.clear();
            band.ordered.clear();
        }
        self.occupied.fill(0);
    }

    pub(super) fn insert(&mut self, free: u64, index: u32) {
        let band = (free >> self.shift) as usize;
        self.bands[band].unordered.push(ShelfKey::from(free) << INDEX_BITS | ShelfKey::from(index));
        self.occupied[band / 64] |= 1 << (band % 64);
    }

    /// Removes the best shelf for `width`, and returns its free width and its index.
    pub(super) fn take_best(&mut self, width: u64) -> Option<(u64, u32)> {
        let mut from = (width >> self.shift) as usize;
        loop {
            let band = self.first_occupied(from)?;
            if let Some(key) = self.bands[band].take_least_from(ShelfKey::from(width) << INDEX_BITS)
            {
                self.occupied[band / 64] ^= u64::from(self.bands[band].is_empty()) << (band % 64);
                return Some(((key >> INDEX_BITS) as u64, key as u32));
            }
            from = band + 1;
        }
    }

    fn first_occupied(&self, from: usize) -> Option<usize> {
        let mut word = from / 64;
        let mut bits = self.occupied.get(word)? & (u64::MAX << (from % 64));
        while bits == 0 {
            word += 1;
            bits = *self.occupied.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }
}
