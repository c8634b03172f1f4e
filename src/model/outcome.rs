//! The measurements of a finished packing.

use super::scale::{Scale, product};

/// The measurements of one packing, each the float nearest to its exact value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The waste S_sp: the area of the strips up to `height`, less `area`.
    pub s_sp: f64,
    /// The top of the highest rectangle.
    pub height: f64,
    /// The area of all rectangles.
    pub area: f64,
    /// What missed the containers, for the algorithms that have them.
    pub overflow: Option<Overflow>,
}

/// The rectangles that missed their containers (§3.2).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overflow {
    /// The total height of those that found every wide-enough container full.
    pub h1: f64,
    /// The total height of those wider than the widest container.
    pub h2: f64,
    /// The number of rectangles in `h1`.
    pub n1: u64,
    /// The number of rectangles in `h2`.
    pub n2: u64,
    /// H: how far the highest of them reaches above the containers.
    pub height: f64,
    /// The area of the containers, less the area packed inside them.
    pub container_waste: f64,
    /// The position, from 1, of the first rectangle whose own container lacked room.
    pub first_spill: Option<u64>,
    /// The free area in the containers: the sum of each one's width times the height left in it.
    /// Only a row that release 0.1 stored lacks it.
    pub empty_room: Option<f64>,
}

/// A finished random trial.
pub(crate) struct Simulated {
    pub(crate) outcome: Outcome,
    /// A container filled during the leap, so the trial ran directly instead.
    pub(crate) leap_abandoned: bool,
}

impl From<Outcome> for Simulated {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, leap_abandoned: false }
    }
}

impl Outcome {
    pub(crate) const ZERO: Self = Self { s_sp: 0.0, height: 0.0, area: 0.0, overflow: None };

    /// The outcome of packing `area` into `strips` strips, up to `top / denominator` units.
    pub(crate) fn new(scale: &Scale, strips: u64, top: u128, denominator: u64, area: u128) -> Self {
        let enclosed = product(top, strips) * u128::from(scale.strip_width);
        Self {
            s_sp: scale.area(enclosed - product(area, denominator), denominator),
            height: scale.height(top, denominator),
            area: scale.area(area.into(), 1),
            ..Self::ZERO
        }
    }
}
