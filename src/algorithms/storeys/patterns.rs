//! The second planner: a coarse linear program, whose patterns are refined into layers of containers.
//!
//! A storey needs thousands of container widths, and the program can have only hundreds. Rounding
//! widths up to so coarse a grid would waste area in proportion to N. So each size of the program
//! stands for a *band*: widths spread evenly from half a step below it to half a step above. A pattern
//! is then cut into *layers*, in which some containers are narrower than their size and others wider.

use num_integer::Integer;

use super::demand::Demand;
use super::parameters::Refinement;
use crate::algorithms::shared::cutting_stock::{CuttingStock, Solution};

/// The program's grid has at most this many steps for each of its sizes.
const STEPS_A_SIZE: usize = 16;
/// Widths that lie on a grid of up to this many steps are always taken as they are.
const ALWAYS_EXACT: u64 = 256;
/// The points at which a band's demand is compared with an even one.
const POINTS_A_BAND: u32 = 16;

/// A storey's demand as a linear program, with what it takes to turn patterns back into widths.
pub(super) struct CoarseDemand {
    pub(super) stock: CuttingStock,
    /// Whether its sizes are the widths themselves, rounded up, and not bands.
    is_exact: bool,
    /// Containers are a whole number of steps wide, with this many steps across the strip.
    steps: usize,
    strip_width: u64,
    layer_height: f64,
}

impl CoarseDemand {
    /// For a height in each class. Where that is negative, the class has room to spare.
    pub(super) fn new(demand: &Demand, demands: &[f64], refinement: Refinement) -> Self {
        let (classes, strip_width) = (demands.len(), demand.strip_width);
        let used = Vec::from_iter(demand.used_classes());
        // Room to spare serves the narrower classes that follow.
        let (mut needs, mut unmet) = (vec![0.0; classes], 0.0);
        for class in (0..classes).rev() {
            unmet += demands[class];
            if unmet > 0.0 && demand.loads[class] > 0.0 {
                needs[class] = std::mem::take(&mut unmet);
            }
        }
        let own_grid =
            strip_width / used.iter().fold(strip_width, |step, &it| step.gcd(&demand.widths[it]));
        let is_exact = used.len() <= refinement.most_exact || own_grid <= ALWAYS_EXACT;
        let by_size = if is_exact {
            // A multiple of 600 has the halves, the thirds, the eighths and the hundredths.
            let finest = (STEPS_A_SIZE * refinement.most_exact).next_multiple_of(600) as u64;
            // Rounding to the widths' own grid, or to the classes, loses nothing.
            let steps =
                [own_grid, classes as u64].into_iter().find(|&it| it <= finest).unwrap_or(finest);
            let mut by_size = vec![0.0; steps as usize + 1];
            for &class in &used {
                let size = (u128::from(demand.widths[class]) * u128::from(steps))
                    .div_ceil(strip_width.into());
                by_size[size as usize] += needs[class];
            }
            by_size
        } else {
            let bands = refinement.sizes * classes / demand.span().max(classes / STEPS_A_SIZE);
            needs_of_bands(&needs, bands.min(classes), refinement.tolerance)
        };
        let capacity = by_size.len() - 1;
        let (sizes, needs) =
            by_size.into_iter().enumerate().filter(|&(_, need)| need >= 1.0).unzip();
        Self {
            stock: CuttingStock { capacity, sizes, needs },
            is_exact,
            steps: if is_exact { capacity } else { classes },
            strip_width,
            layer_height: refinement.layer_height,
        }
    }

    /// Visits each layer's widths, which fit the strip side by side, and its height.
    pub(super) fn for_each_layer(&self, solution: &Solution, mut visit: impl FnMut(&[u64], u64)) {
        let (mut widths, mut top) = (Vec::new(), 0.5);
        for (items, height) in &solution.patterns {
            let most = if self.is_exact { 1 } else { (height / self.layer_height) as usize };
            let layers = most.saturating_sub(1) | 1;
            for layer in 0..layers {
                // The edges are rounded, and not the widths, so that the errors cannot add up. The
                // same goes for the heights.
                let (mut right, mut left_step) = (0, 0);
                widths.clear();
                for (place, &item) in items.iter().enumerate() {
                    right += self.stock.sizes[item] * layers
                        + rank(place, items.len(), layer, layers)
                        - layers / 2;
                    let whole = (self.stock.capacity * layers) as u128;
                    let step = ((right as u128 * self.steps as u128 + whole / 2) / whole)
                        .min(self.steps as u128);
                    let width =
                        (step - left_step) * u128::from(self.strip_width) / self.steps as u128;
                    widths.extend((width > 0).then_some(width as u64));
                    left_step = step;
                }
                let floor = top as u64;
                top += height.max(0.0) / layers as f64;
                visit(&widths, top as u64 - floor);
            }
        }
    }
}

/// Which of its band's evenly spaced widths, from 0 for the narrowest, a container has in a layer.
///
/// Each `place` of a pattern of `count` takes every rank once, and the ranks of every layer have
/// the same sum. Places go in pairs that rise and fall. If one would be left over, the first three
/// go together, which needs an odd number of `layers`. With five places and five layers:
///
/// | layer | three together | a pair |
/// |---|---|---|
/// | 0 | 0 2 4 | 4 0 |
/// | 1 | 1 3 2 | 3 1 |
/// | 2 | 2 4 0 | 2 2 |
/// | 3 | 3 0 3 | 1 3 |
/// | 4 | 4 1 1 | 0 4 |
fn rank(place: usize, count: usize, layer: usize, layers: usize) -> usize {
    let middle = layers / 2;
    let shifted = (layer + middle) % layers;
    match place {
        1 if count.is_odd() => shifted,
        2 if count.is_odd() => 3 * middle - layer - shifted,
        _ if place.is_even() => layer,
        _ => 2 * middle - layer,
    }
}

/// The height that each band needs, given the height that each class does.
///
/// A band's containers are spread evenly over its widths. If its demand leans to the wide side, the
/// narrow containers would find too few rectangles. So the band keeps the greatest even supply that
/// has no more than `tolerance` to spare below any width, and the rest moves to the next wider band.
/// Band 0 is left empty: those narrowest rectangles are for the greedy planner.
fn needs_of_bands(needs: &[f64], bands: usize, tolerance: f64) -> Vec<f64> {
    let mut below = Vec::with_capacity(needs.len());
    let total = needs.iter().fold(0.0, |sum, need| {
        below.push(sum);
        sum + need
    });
    // A class's need is spread over half a class to each side of its width, as a band's is.
    let up_to = |band: f64| {
        let at = (band / bands as f64 * needs.len() as f64 - 0.5).clamp(0.0, needs.len() as f64);
        let class = (at as usize).min(needs.len() - 1);
        below[class] + (at - class as f64) * needs[class]
    };
    let (mut by_band, mut moved) = (vec![0.0; bands + 1], 0.0);
    for (band, need) in by_band.iter_mut().enumerate().skip(1) {
        let start = band as f64 - 0.5;
        let (before, after) = (up_to(start), up_to(start + 1.0));
        let shares = (1..=POINTS_A_BAND).map(|point| f64::from(point) / f64::from(POINTS_A_BAND));
        let evenly = shares.map(|share| (up_to(start + share) - before + tolerance) / share);
        let kept =
            if after < total { evenly.fold(after - before, f64::min) } else { after - before };
        (*need, moved) = (moved + kept, after - before - kept);
    }
    by_band
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn every_place_takes_every_rank_and_every_layer_has_the_same_sum() {
        for (count, layers) in itertools::iproduct!(2..8, [1, 3, 5, 11]) {
            for at in 0..count {
                assert!(
                    (0..layers).map(|layer| rank(at, count, layer, layers)).sorted().eq(0..layers)
                );
            }
            for layer in 0..layers {
                let sum: usize = (0..count).map(|at| rank(at, count, layer, layers)).sum();
                assert_eq!(sum, count * (layers / 2));
            }
        }
    }

    #[test]
    fn a_band_that_leans_to_its_wide_side_moves_on() {
        // Band 1 covers the classes from the 3rd to the 7th, and band 2 those from the 8th on.
        let bands = |needs: [f64; 10]| {
            needs_of_bands(&needs, 2, 0.0).iter().map(|it| it.round()).collect_vec()
        };
        assert_eq!(bands([9.0, 9.0, 2.0, 2.0, 2.0, 2.0, 2.0, 1.0, 1.0, 1.0]), [0.0, 10.0, 3.0]);
        assert_eq!(bands([0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 1.0, 1.0, 1.0]), [0.0, 5.0, 13.0]);
    }
}
