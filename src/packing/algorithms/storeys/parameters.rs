//! Parameters.

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<std::collections::HashMap<String, f64>> =
        std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    *all.get(name).unwrap_or(&default)
}

/// Heights are in the paper's unit, and widths in strips.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    pub(super) classes: u64,
    /// T: the rectangles that remain when the second storey is planned.
    pub(super) last: u64,
    /// The rectangles that remain when nearly full containers start to be preferred.
    pub(super) endgame: u64,
    /// M: the rectangles that the first storey is planned for.
    pub(super) first_storey: f64,
    pub(super) least_height: [f64; 2],
    pub(super) reach: f64,
    pub(super) sliver: f64,
    pub(super) first_margin: f64,
    pub(super) margin: f64,
    pub(super) extra: f64,
}

impl Parameters {
    pub(super) fn new(n: u64, k: u64) -> Self {
        let (size, strips) = (n as f64, k as f64);
        let power = |exponent| libm::pow(size, exponent);
        let base = knob("T", 0.9) * 1000.0 * libm::pow(size / 19307.0, knob("Te", 0.7));
        let last = (base * if k * k > base as u64 / 5 { knob("Tk", 0.7) } else { 1.0 }
            + knob("Tl", 6.0) * strips)
            .min(size * 0.9);
        let least = 3.33 * libm::pow(size / 1e4, knob("ue", 0.25));
        let margin =
            (knob("m2", 0.42) + knob("mk", 0.5) * libm::log(strips / last.sqrt())).max(0.0).sqrt();
        Self {
            classes: (knob("d", 3.0) * libm::pow(size / 1e4, knob("de", 0.125)) * size.sqrt())
                as u64
                + 1,
            last: last as u64,
            endgame: ((last * (1.0 + knob("E", 1.3))) as u64).min(n),
            first_storey: size - knob("M", 0.38) * last,
            least_height: [least * knob("u1", 1.0), least * knob("u", 1.4)],
            reach: knob("s", 1.1) * power(-1.0 / 3.0),
            sliver: knob("v", 0.02),
            first_margin: knob("m1", 0.13) * size.sqrt(),
            margin,
            extra: knob("x", 0.0),
        }
    }
}
