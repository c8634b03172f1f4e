//! Splits points of a grid into products: groups that hold every combination of their values.
//!
//! A product can be named by one list for each dimension, as a sweep's flags do. The points
//! (1, x), (1, y), (2, x), (2, y) and (3, x) give the products {1, 2} × {x, y} and {3} × {x}.

use std::collections::{BTreeMap, BTreeSet};

/// `coordinates` must give each point a list of its own, and all the lists one length.
///
/// Each point starts as a product. Then, for one dimension after another, products that agree in
/// all the other dimensions are joined. That finds a whole grid, though not always the fewest groups.
pub(crate) fn products<Point, Value: Ord>(
    points: impl IntoIterator<Item = Point>,
    coordinates: impl Fn(&Point) -> Vec<Value>,
) -> Vec<Vec<Point>> {
    let alone = |point| {
        let sides = coordinates(&point).into_iter().map(|value| vec![value]);
        (Vec::from_iter(sides), vec![point])
    };
    let mut groups = Vec::from_iter(points.into_iter().map(alone));
    for dimension in 0..groups.first().map_or(0, |(sides, _)| sides.len()) {
        let mut joined = BTreeMap::<_, (BTreeSet<Value>, Vec<Point>)>::new();
        for (mut sides, points) in groups {
            let values = std::mem::take(&mut sides[dimension]);
            let (all_values, all_points) = joined.entry(sides).or_default();
            all_values.extend(values);
            all_points.extend(points);
        }
        let restore = |(mut sides, (values, points)): (Vec<_>, _)| {
            sides[dimension] = Vec::from_iter(values);
            (sides, points)
        };
        groups = joined.into_iter().map(restore).collect();
    }
    groups.into_iter().map(|(_, points)| points).collect()
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::products;

    #[test]
    fn every_part_of_a_grid_is_split_into_whole_products() {
        let grid = Vec::from_iter(iproduct!(0..2, 0..3, 0..2).map(|(x, y, z)| vec![x, y, z]));
        for chosen in grid.iter().powerset() {
            let groups = products(chosen.clone(), |point| point.to_vec());
            for group in &groups {
                let values = |at: usize| group.iter().map(|point| point[at]).unique().count();
                assert_eq!(group.len(), values(0) * values(1) * values(2), "{chosen:?}");
            }
            assert!(groups.len() == 1 || chosen.len() < grid.len());
            assert_eq!(Vec::from_iter(groups.concat().into_iter().sorted()), chosen);
        }
    }
}
