//! The parameters of `storeys` and `storeys-lp`, as formulas in N and k. A change here changes seeded rows.
//!
//! They were fitted by experiment. The `libm` crate makes them alike on every platform.

/// More classes than this would take over 400 MB.
pub(super) const MOST_CLASSES: f64 = 2.2e6;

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
    /// The rectangles that the second storey is planned for, beyond those that remain.
    pub(super) extra_rectangles: f64,
    /// Whether these are the parameters of `storeys-lp`.
    pub(super) is_lp: bool,
}

/// How finely a storey is planned by the linear program.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refinement {
    /// About how many sizes the program has.
    pub(super) sizes: usize,
    /// Up to this many classes are its sizes themselves.
    pub(super) most_exact: usize,
    /// The least height of a layer.
    pub(super) layer_height: f64,
    /// The height by which a band's narrow containers may exceed their demand.
    pub(super) tolerance: f64,
}

impl Parameters {
    pub(super) fn new(n: u64, k: u64) -> Self {
        Self::with_earlier_second_storey(n, k, 0.0)
    }

    /// Those of `storeys-lp`, for a law whose rectangles stand `abreast` on average.
    pub(super) fn of_lp(n: u64, k: u64, abreast: f64) -> Self {
        // The end of each strip cuts through a whole row of containers, and each of them then
        // leaves a sliver. The usual parameters allow for two abreast.
        let crowding = (abreast / 2.0).max(1.0);
        let further_cuts = k as f64 * (crowding - 1.0);
        let usual = Self::with_earlier_second_storey(n, k, 16.0 * further_cuts);
        Self {
            // Spare room for narrow rectangles is cheap, and their overflow is dear.
            sliver: usual.sliver + 0.1 * libm::log(crowding),
            second_margin: usual.second_margin.max(libm::log(crowding).min(0.2)),
            extra_rectangles: 0.3 * further_cuts,
            is_lp: true,
            ..usual
        }
    }

    /// For a storey that is to hold some `rectangles`, of `n` in all.
    pub(super) fn refinement(&self, rectangles: f64, n: u64) -> Refinement {
        // The grid's error grows like the rectangles over the square of its steps, so this keeps it
        // in proportion to their square root.
        let sizes = |count: f64| (4.3 * count.sqrt().sqrt()) as usize + 8;
        Refinement {
            sizes: sizes(rectangles).min(600),
            most_exact: sizes(n as f64).min(256),
            layer_height: rectangles / (4 * self.classes) as f64,
            tolerance: 0.01 * rectangles.sqrt(),
        }
    }

    /// T is raised by `earlier` rectangles.
    fn with_earlier_second_storey(n: u64, k: u64, earlier: f64) -> Self {
        let (size, strips) = (n as f64, k as f64);
        let power = |exponent| libm::pow(size, exponent);
        // Past N = 1e7 a longer endgame fills containers so well that the second storey can wait, and
        // less room need be set aside. It costs time, so this factor stops at 2.
        let patience = libm::pow((size / 1e7).clamp(1.0, 100.0), 0.15);
        // The second storey must be some rectangles high in every strip.
        let last = (1.35 * power(0.7) / patience + 4.0 * strips + earlier).min(0.9 * size);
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
            extra_rectangles: 0.0,
            is_lp: false,
        }
    }
}
