//! An exact check of a packing that knows nothing of how it was built.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::Packing;
use crate::error::{Error, Result};
use crate::stream::Rectangle;

/// Sweeps up each strip, holding the rectangles that cross the line, in O(N log N) time.
pub(super) fn check(packing: &Packing, rectangles: &[Rectangle]) -> Result<()> {
    let fault = |what: String| Err(Error::Failure(format!("{what}; this is a bug in msp-sim")));
    let parts = packing.setup.parts();
    let (strips, span) = packing.setup.strips();
    let wall = u128::from(packing.scale.strip_width) * u128::from(span) * u128::from(parts.x);

    let corners = packing.spots.iter().enumerate();
    let mut order: Vec<_> = corners.map(|(index, spot)| (spot.strip, spot.y, index)).collect();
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
        let left = packing.spots[index].x;
        let right = left + u128::from(rectangles[index].width) * u128::from(parts.x);
        let top = bottom + u128::from(rectangles[index].height) * u128::from(parts.y);
        if right > wall || u64::from(strip) >= strips {
            return fault(format!("rectangle {} lies outside the strips", index + 1));
        }
        if let Some((_, &(edge, other))) = crossing.range(..right).next_back()
            && edge > left
        {
            return fault(format!("rectangles {} and {} overlap", other + 1, index + 1));
        }
        crossing.insert(left, (right, index));
        endings.push(Reverse(((strip, top), left)));
        highest = highest.max(Some(top));
    }
    match highest.map(|top| packing.scale.height(top, parts.y)) {
        Some(height) if height != packing.outcome.height => {
            fault(format!("the rectangles reach {height}, not {}", packing.outcome.height))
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
        let fault = |spoil: fn(&mut Packing)| {
            let mut packing = good.clone();
            spoil(&mut packing);
            check(&packing, &rectangles).unwrap_err().to_string()
        };
        assert!(fault(|packing| packing.spots[1].x -= 1).contains("1 and 2 overlap"));
        assert!(fault(|packing| packing.spots[2].y -= 1).contains("1 and 3 overlap"));
        assert!(fault(|packing| packing.spots[1].x += 1).contains("2 lies outside"));
        assert!(fault(|packing| packing.spots[2].strip = 1).contains("3 lies outside"));
        assert!(fault(|packing| packing.spots[2].y += 1).contains("reach 9, not 8"));
    }
}
