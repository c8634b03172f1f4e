//! The thing that is packed.

/// A rectangle, in whole units of a [`Scale`](crate::Scale).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rectangle {
    /// The extent across the strip.
    pub width: u64,
    /// The extent along the strip.
    pub height: u64,
}

impl Rectangle {
    /// The width times the height, in square units.
    #[inline(always)]
    pub fn area(self) -> u128 {
        u128::from(self.width) * u128::from(self.height)
    }
}
