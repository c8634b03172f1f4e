//! Converts whole numbers below 2^52 to floats and back, in a way that every vector unit has.

/// In the binade that starts here, a float's fraction is the whole number that was added.
const OFFSET: f64 = (1u64 << 52) as f64;

#[inline(always)]
pub(crate) fn to_float(whole: u64) -> f64 {
    f64::from_bits(OFFSET.to_bits() | whole) - OFFSET
}

/// Rounds to the nearest.
#[inline(always)]
pub(crate) fn to_whole(float: f64) -> u64 {
    (float + OFFSET).to_bits() ^ OFFSET.to_bits()
}
