//! What can become of a rectangle, and its colour.

use crate::model::Slot;

/// The fates of rectangles, in colours that differ in lightness too. One without a colour takes
/// the algorithm's.
pub(super) const FATES: [(&str, &str); 11] = [
    ("own container", "#9fd0ee"),
    ("spilled", "#f0b429"),
    ("overflow, type 1", "#d55e00"),
    ("overflow, type 2", "#7b3294"),
    ("on a shelf", "#9fd0ee"),
    ("wide stack", "#9fd0ee"),
    ("narrow stack", "#f0b429"),
    ("half-width columns", "#009e73"),
    ("placed", ""),
    ("first storey", "#9fd0ee"),
    ("second storey", "#f0b429"),
];

/// The first fates are those of the paper's algorithms.
pub(super) const PAPERS_FATES: usize = 4;

/// A position in [`FATES`].
pub(super) fn fate(slot: Slot) -> usize {
    match slot {
        Slot::Container { spilled, .. } => usize::from(spilled),
        Slot::Overflow1 => 2,
        Slot::Overflow2 => 3,
        Slot::Shelf(_) => 4,
        Slot::Wide => 5,
        Slot::Narrow => 6,
        Slot::Column(_) => 7,
        Slot::Free => 8,
        Slot::Storey { storey, .. } => 8 + usize::from(storey),
    }
}
