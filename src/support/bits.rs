//! Sets of small numbers, held as the bits of a word.

/// The places of the bits that are set, from the lowest: 1 and 3 for `0b1010`.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
