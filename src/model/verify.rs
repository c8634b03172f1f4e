//! An exact check of a packing that knows nothing of how it was built.

use std::collections::BTreeMap;

use super::misplacement::{Checked, Misplacement, blame};
use super::placement::{ExactPlacement, HIGHEST_Y, Packing};
use super::rectangle::Rectangle;
use crate::support::error::{Error, Result};

/// Rectangles whose edges are looked up together, so that their cache misses overlap.
const GATHERED: usize = 256;

/// The indices of two rectangles that overlap, the earlier one first.
type Pair = (usize, usize);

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
pub(crate) fn check_packing(rectangles: &[Rectangle], mut packing: Packing) -> Result<Checked> {
    let Packing { problem, outcome, placements, denominators, .. } = &packing;
    let wall = |strip| {
        u128::from(problem.width_of(strip))
            * u128::from(problem.strips.span)
            * u128::from(denominators.x)
    };
    let is_outside = |(at, size): (&ExactPlacement, &Rectangle)| {
        u64::from(at.strip) >= problem.k()
            || at.x + u128::from(size.width) * u128::from(denominators.x) > wall(at.strip)
            || at.y >= HIGHEST_Y.saturating_mul(denominators.y.into())
    };
    let outside = placements.iter().zip(rectangles).position(is_outside);
    if let Some(pair) = first_overlap(rectangles, &packing, outside.unwrap_or(placements.len())) {
        return Ok(Misplacement::overlap(packing, rectangles, pair));
    } else if let Some(index) = outside {
        let corner = placements[index].into();
        packing.placements.truncate(index);
        return Ok(Misplacement::outside(packing, rectangles[index], corner));
    }
    let top = |(at, size): (&ExactPlacement, &Rectangle)| {
        at.y + u128::from(size.height) * u128::from(denominators.y)
    };
    let highest = placements.iter().zip(rectangles).map(top).max();
    match highest.map(|top| problem.scale.height(top, denominators.y)) {
        Some(height) if height != outcome.height => {
            let fault = format!("the rectangles reach {height}, not {}", outcome.height);
            Err(Error::Failure(blame(problem, &fault)))
        }
        _ => Ok(Checked::Sound(packing)),
    }
}

/// Like [`any_overlap`], but the later of the two is the first rectangle that was put on another.
/// That is the move to mend, since any overlap after it may only follow from it.
fn first_overlap(rectangles: &[Rectangle], packing: &Packing, count: usize) -> Option<Pair> {
    let mut pair = any_overlap(rectangles, packing, count)?;
    // Bisect: the first `sound` rectangles have no overlap. Mostly the first try settles it.
    let (mut sound, mut tried) = (0, pair.1);
    while sound < pair.1 {
        match any_overlap(rectangles, packing, tried) {
            Some(earlier_pair) => pair = earlier_pair,
            None => sound = tried,
        }
        tried = (sound + 1).midpoint(pair.1);
    }
    Some(pair)
}

/// Looks among the first `count` rectangles. It sweeps up each strip in O(N log N) time.
fn any_overlap(rectangles: &[Rectangle], packing: &Packing, count: usize) -> Option<Pair> {
    let Packing { placements, denominators, .. } = packing;
    let corners = placements[..count].iter().enumerate();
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
    for next in order.chunks(GATHERED).flat_map(|some| Vec::from_iter(some.iter().map(edges))) {
        while let Some((&left, under)) = uncovered.range(..next.right).next_back()
            && under.right > next.left
        {
            if under.strip == next.strip && under.top > next.bottom {
                return Some((under.index.min(next.index), under.index.max(next.index)));
            } else if left == next.left {
                break;
            }
            // It ends below the line of the sweep, so it can meet no later rectangle.
            uncovered.remove(&left);
        }
        uncovered.insert(next.left, next);
    }
    None
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::algorithms::{Algorithm, Setup};
    use crate::model::scale::Scale;

    #[test]
    fn it_finds_the_first_overlap_exactly_when_some_pair_has_one() {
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
            let placements = &packing.placements;
            let starts_before_end = |a: usize, b: usize| {
                placements[a].strip == placements[b].strip
                    && placements[a].x < placements[b].x + u128::from(sizes[b].width)
                    && placements[a].y < placements[b].y + u128::from(sizes[b].height)
            };
            let overlap = |a, b| starts_before_end(a, b) && starts_before_end(b, a);
            let expected = (0..7).find(|&later| (0..later).any(|earlier| overlap(earlier, later)));
            let found = first_overlap(&sizes, &packing, 7);
            assert_eq!(found.map(|(_, later)| later), expected);
            assert!(found.is_none_or(|(earlier, later)| overlap(earlier, later)));
            overlapping += u32::from(expected.is_some());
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
            check_packing(&rectangles, spoilt).and_then(Checked::sound).unwrap_err().to_string()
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
