//! The parameters of `storeys`, as formulas in N and k. A change here changes seeded rows.
//!
//! They were fitted by experiment. The `libm` crate makes them alike on every platform.

/// More classes than this would take over 400 MB.
const MOST_CLASSES: f64 = 2.2e6;

/// Heights are multiples of the law's typical height, which is 1 for uniform heights.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    /// About how many classes widths are rounded up to.
    pub(super) classes: u64,
    /// T: the rectangles that remain when the second storey is planned.
    pub(super) second_storey_at: u64,
    /// The rectangles that remain when nearly full containers start to go first.
    pub(super) endgame_at: u64,
    /// The rectangles that the first storey is planned for.
    pub(super) first_storey_for: f64,
    /// The least height of a group.
    pub(super) least_height: f64,
    /// How much wider than a rectangle a nearly full container may be, as a share of the strip.
    pub(super) reach: f64,
    /// The room that a container is expected to leave unused.
    pub(super) sliver: f64,
    /// The height of the first storey's full-width margin.
    pub(super) first_margin: f64,
    /// The height of the second storey's margin, divided by the square root of the number of
    /// rectangles that this storey is planned for.
    pub(super) second_margin: f64,
}

impl Parameters {
    pub(super) fn new(n: u64, k: u64) -> Self {
        let (size, strips) = (n as f64, k as f64);
        let power = |exponent| libm::pow(size, exponent);
        // Past N = 1e7 a longer endgame fills containers so well that the second storey can wait, and
        // less room need be set aside. It costs time, so this factor stops at 2.
        let patience = libm::pow((size / 1e7).clamp(1.0, 100.0), 0.15);
        // The second storey must be some rectangles high in every strip.
        let last = (1.35 * power(0.7) / patience + 4.0 * strips).min(0.9 * size);
        let endgame = last * (1.0 + 0.45 * power(0.08) * libm::pow(patience, 2.7));
        // One overflow costs up to k, and the last rectangles' load scatters like √T. So the margin
        // is the point of a normal tail that balances the two, and nothing where k is small.
        let second_margin = (0.42 + 0.6 * libm::log(strips / last.sqrt())).max(0.0).sqrt();
        Self {
            classes: (1.22 * power(0.59) * patience.sqrt()).min(MOST_CLASSES) as u64 + 1,
            second_storey_at: last as u64,
            endgame_at: (endgame as u64).min(n),
            first_storey_for: size - 0.42 * last,
            least_height: 0.55 * power(0.24),
            reach: 1.1 * power(-1.0 / 3.0),
            sliver: 0.008 / (patience * patience) + 0.014 * second_margin,
            first_margin: 0.11 * size.sqrt(),
            second_margin,
        }
    }
}
