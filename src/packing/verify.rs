//! An exact check of a packing that knows nothing of how it was built.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::placement::Arrangement;
use super::problem::{Problem, Strips};
use crate::stream::Rectangle;

/// Sweeps up each strip, holding the rectangles that cross the line, in O(N log N) time.
pub(super) fn check(
    problem: &Problem,
    rectangles: &[Rectangle],
    Arrangement { outcome, placements, denominators, .. }: &Arrangement,
) -> Result<(), String> {
    let Strips { count: strips, span } = problem.strips;
    let wall = u128::from(problem.strip_width()) * u128::from(span) * u128::from(denominators.x);

    let corners = placements.iter().enumerate();
    let mut order: Vec<_> = corners.map(|(index, at)| (at.strip, at.y, index)).collect();
    order.sort_unstable();
    let mut crossing = BTreeMap::new();
    let mut endings = BinaryHeap::new();
    let mut highest = None;
    for (strip, bottom, index) in order {
        while let Some(&Reverse((ending, left))) = endings.peek()
            && ending <= (strip, bottom)
        {
            crossing.remove(&left);
            endings.pop();
        }
        let left = placements[index].x;
        let right = left + u128::from(rectangles[index].width) * u128::from(denominators.x);
        let top = bottom + u128::from(rectangles[index].height) * u128::from(denominators.y);
        if right > wall || u64::from(strip) >= strips {
            return Err(format!("rectangle {} lies outside the strips", index + 1));
        }
        if let Some((_, &(edge, other))) = crossing.range(..right).next_back()
            && edge > left
        {
            return Err(format!("rectangles {} and {} overlap", other + 1, index + 1));
        }
        crossing.insert(left, (right, index));
        endings.push(Reverse(((strip, top), left)));
        highest = highest.max(Some(top));
    }
    match highest.map(|top| problem.scale.height(top, denominators.y)) {
        Some(height) if height != outcome.height => {
            Err(format!("the rectangles reach {height}, not {}", outcome.height))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Algorithm, Scale, Setup};

    #[test]
    fn each_kind_of_fault_is_caught() {
        let rectangles = [Rectangle { width: 5, height: 4 }; 3];
        let setup = Setup::new(Algorithm::Shelf, 3, 1, None).unwrap();
        let good = setup.pack(&rectangles, Scale::new(10, 4).unwrap()).unwrap();
        let fault = |spoil: fn(&mut Arrangement)| {
            let mut arrangement = good.arrangement.clone();
            spoil(&mut arrangement);
            check(&good.problem, &rectangles, &arrangement).unwrap_err()
        };
        assert!(fault(|packing| packing.placements[1].x -= 1).contains("1 and 2 overlap"));
        assert!(fault(|packing| packing.placements[2].y -= 1).contains("1 and 3 overlap"));
        assert!(fault(|packing| packing.placements[1].x += 1).contains("2 lies outside"));
        assert!(fault(|packing| packing.placements[2].strip = 1).contains("3 lies outside"));
        assert!(fault(|packing| packing.placements[2].y += 1).contains("reach 9, not 8"));
    }
}
