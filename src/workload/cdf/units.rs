//! Chooses the units of a table's sizes, so that its jumps are whole numbers of them.
//!
//! Ten widths of 0.1 must fit the strip exactly, and would not if each were rounded up to a power of
//! two's grid. So jumps at 0.1 and 0.25 give a strip of 20 units, or of a multiple of 20.

use num_integer::Integer;

use super::rows::CdfRow;
use crate::workload::sample::{fine_units, most_exact_units};

/// A size this near to a fraction is taken for it. A spreadsheet saves 1/3 with 15 digits.
const NEAR: f64 = 1e-15;

/// The units in a size of 1, for draws of `bits` bits. Frozen: it decides stored rows.
pub(super) fn units_in_one(rows: &[CdfRow], bits: u32) -> u64 {
    let (most, fine) = (most_exact_units(bits), fine_units(bits));
    let rises = || rows.windows(2).filter(|pair| pair[0].probability < pair[1].probability);
    let is_jump = |pair: &&[CdfRow]| pair[0].size == pair[1].size;
    let common = rises().filter(is_jump).try_fold(1, |common: u64, jump| {
        Some(common.lcm(&denominator(jump[0].size, most)?)).filter(|&it| it <= most)
    });
    match common {
        Some(common) if rises().all(|pair| is_jump(&pair)) => common,
        // The sizes between the jumps need a fine grid too.
        Some(common) if !common.is_power_of_two() => most / common * common,
        _ => fine,
    }
}

/// A size in units. One that is nearly whole is made so.
pub(super) fn in_units(size: f64, whole: u64) -> f64 {
    let units = size * whole as f64;
    let is_whole = (units - units.round()).abs() <= 2.0 * NEAR * whole as f64;
    if is_whole { units.round() } else { units }
}

/// The denominator, up to `most`, of a fraction that `size` is near to. It follows the continued
/// fraction: 0.3 = 1/(3 + 1/3) gives 0/1, 1/3 and then 3/10.
fn denominator(size: f64, most: u64) -> Option<u64> {
    const ONE: u128 = 1 << 100;
    let (mut top, mut bottom) = ((size * ONE as f64) as u128, ONE);
    let (mut earlier, mut latest) = ((0, 1), (1, 0));
    while bottom > 0 {
        let term = top / bottom;
        (earlier, latest) = (latest, (term * latest.0 + earlier.0, term * latest.1 + earlier.1));
        if latest.1 > u128::from(most) {
            break;
        } else if latest.0 > 0 && (latest.0 as f64 / latest.1 as f64 - size).abs() <= NEAR {
            return Some(latest.1 as u64);
        }
        (top, bottom) = (bottom, top % bottom);
    }
    None
}
