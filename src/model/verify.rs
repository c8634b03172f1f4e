//! An exact check of a packing that knows nothing of how it was built.

use std::collections::BTreeMap;

use super::placement::Packing;
use super::problem::Strips;
use super::rectangle::Rectangle;
use crate::support::error::Error;

/// Rectangles whose edges are looked up together, so that their cache misses overlap.
const GATHERED: usize = 256;

#[derive(Clone, Copy)]
struct Edges {
    index: usize,
    strip: u32,
    left: u128,
    right: u128,
    bottom: u128,
    top: u128,
}

/// Blames any fault on the algorithm.
pub(crate) fn check_packing(rectangles: &[Rectangle], packing: &Packing) -> Result<(), Error> {
    let algorithm = packing.problem.algorithm;
    check(rectangles, packing)
        .map_err(|fault| Error::Failure(format!("{fault}; this is a bug in `{algorithm}`")))
}

/// Sweeps up each strip in O(N log N) time.
fn check(
    rectangles: &[Rectangle],
    Packing { problem, outcome, placements, denominators, .. }: &Packing,
) -> Result<(), String> {
    let Strips { count: strips, span, .. } = problem.strips;
    let wall =
        |strip| u128::from(problem.width_of(strip)) * u128::from(span) * u128::from(denominators.x);

    let corners = placements.iter().enumerate();
    let mut order: Vec<_> = corners.map(|(index, at)| (at.strip, at.y, index)).collect();
    order.sort_unstable();
    let edges = |&(strip, bottom, index): &(u32, u128, usize)| {
        let (left, Rectangle { width, height }) = (placements[index].x, rectangles[index]);
        let right = left + u128::from(width) * u128::from(denominators.x);
        let top = bottom + u128::from(height) * u128::from(denominators.y);
        Edges { index, strip, left, right, bottom, top }
    };
    // By left edge, the rectangles that nothing stands over yet. No two share an x.
    let mut uncovered = BTreeMap::<u128, Edges>::new();
    let mut highest = None;
    for next in order.chunks(GATHERED).flat_map(|some| Vec::from_iter(some.iter().map(edges))) {
        if u64::from(next.strip) >= strips || next.right > wall(next.strip) {
            return Err(format!("rectangle {} lies outside the strips", next.index + 1));
        }
        while let Some((&left, under)) = uncovered.range(..next.right).next_back()
            && under.right > next.left
        {
            if under.strip == next.strip && under.top > next.bottom {
                return Err(format!(
                    "rectangles {} and {} overlap",
                    under.index + 1,
                    next.index + 1
                ));
            } else if left == next.left {
                break;
            }
            // It ends below the line of the sweep, so it can meet no later rectangle.
            uncovered.remove(&left);
        }
        uncovered.insert(next.left, next);
        highest = highest.max(Some(next.top));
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
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::algorithms::{Algorithm, Setup};
    use crate::model::scale::Scale;

    #[test]
    fn it_finds_an_overlap_exactly_when_some_pair_has_one() {
        let mut generator = rand_pcg::Pcg64Dxsm::seed_from_u64(1);
        let mut below = |bound: u64| generator.next_u64() % bound;
        let (setup, mut overlapping) = (Setup::new(Algorithm::Shelf, 7, 2, None).unwrap(), 0);
        for _ in 0..20_000 {
            let sizes = [(); 7].map(|()| Rectangle { width: 1 + below(4), height: 1 + below(4) });
            let mut packing = setup.pack(&sizes, Scale::new(10, 4).unwrap()).unwrap();
            let Packing { placements, denominators, .. } = &mut packing;
            (denominators.x, denominators.y) = (1, 1);
            for at in placements.iter_mut() {
                (at.strip, at.x, at.y) = (below(2) as u32, below(7).into(), below(12).into());
            }
            let starts_before_end = |a: usize, b: usize| {
                placements[a].strip == placements[b].strip
                    && placements[a].x < placements[b].x + u128::from(sizes[b].width)
                    && placements[a].y < placements[b].y + u128::from(sizes[b].height)
            };
            let expected =
                (0..7).any(|a| (0..a).any(|b| starts_before_end(a, b) && starts_before_end(b, a)));
            let found = check(&sizes, &packing);
            assert_eq!(found.is_err_and(|fault| fault.contains("overlap")), expected);
            overlapping += u32::from(expected);
        }
        assert!((4000..16_000).contains(&overlapping));
    }

    #[test]
    fn each_kind_of_fault_is_caught() {
        let rectangles = [Rectangle { width: 5, height: 4 }; 3];
        let setup = Setup::new(Algorithm::Shelf, 3, 1, None).unwrap();
        let good = setup.pack(&rectangles, Scale::new(10, 4).unwrap()).unwrap();
        let fault = |spoil: fn(&mut Packing)| {
            let mut spoilt = good.clone();
            spoil(&mut spoilt);
            check(&rectangles, &spoilt).unwrap_err()
        };
        assert!(fault(|packing| packing.placements[1].x -= 1).contains("1 and 2 overlap"));
        assert!(fault(|packing| packing.placements[2].y -= 1).contains("1 and 3 overlap"));
        assert!(fault(|packing| packing.placements[1].x += 1).contains("2 lies outside"));
        assert!(fault(|packing| packing.placements[2].strip = 1).contains("3 lies outside"));
        assert!(
            fault(|packing| packing.problem = packing.problem.with_strips(&[9.0, 10.0]).unwrap())
                .contains("2 lies outside")
        );
        assert!(fault(|packing| packing.placements[2].y += 1).contains("reach 9, not 8"));
    }
}
