//! Lays out one storey of containers: given layers, and greedily for given demands. Heights are
//! whole steps.

use std::collections::BinaryHeap;

/// A container, or a gap that may become one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Space {
    pub(super) width: u64,
    /// From the storey's floor, as if all the strips were stacked.
    pub(super) y: u64,
    pub(super) x: u64,
    pub(super) height: u64,
}

/// A stack of full-width regions, cut into containers and gaps.
pub(super) struct Stack {
    strip_width: u64,
    /// No container or gap is lower than this.
    unit: u64,
    /// The least height of a group. A group is also never split into containers that are lower than
    /// this.
    least: u64,
    pub(super) height: u64,
    /// Equal containers that stand side by side: the leftmost, and their number.
    rows: Vec<(Space, u64)>,
    /// The gaps that are wide enough for the latest group, narrowest last, and the others.
    wide_gaps: Vec<Space>,
    narrow_gaps: BinaryHeap<Space>,
}

impl Stack {
    pub(super) fn new(strip_width: u64, unit: u64, least: u64) -> Self {
        let (rows, wide_gaps, narrow_gaps) = Default::default();
        Self { strip_width, unit, least, height: 0, rows, wide_gaps, narrow_gaps }
    }

    /// Meets demands, each a width and a height, which must come widest first. A demand that is
    /// not met already becomes a group. Whatever that has to spare serves the narrower demands
    /// that follow, and so does a negative demand.
    pub(super) fn meet(&mut self, demands: impl Iterator<Item = (u64, f64)>) {
        let mut unmet = 0.0;
        for (width, demand) in demands {
            unmet += demand;
            if 2.0 * unmet >= self.unit as f64 {
                unmet -= self.add_group(width, ((unmet + 0.5) as u64).max(self.least)) as f64;
            }
        }
    }

    /// Supplies containers of one width, and returns their total height, which is near `wanted`.
    ///
    /// Each comes from the narrowest gap that is wide enough, or else from a new full-width region.
    /// Take a group 3 wide and 30 high, and a gap 7 wide and 10 high. Two containers stand abreast
    /// in the gap and supply 20, and leave a gap 1 wide. The other 10 come from the next gap.
    fn add_group(&mut self, width: u64, wanted: u64) -> u64 {
        while let Some(&gap) = self.narrow_gaps.peek().filter(|gap| gap.width >= width) {
            self.wide_gaps.push(gap);
            self.narrow_gaps.pop();
        }
        let mut supplied = 0;
        while 2 * supplied + self.unit <= 2 * wanted {
            let height = wanted - supplied;
            let gap = self.wide_gaps.pop();
            let room = gap.map_or(self.strip_width, |gap| gap.width);
            let abreast =
                if room < 2 * width { 1 } else { (room / width).min(height / self.least).max(1) };
            let mut each = height.div_ceil(abreast).max(self.unit);
            let gap = gap.unwrap_or_else(|| self.open_region(each));
            if gap.height < each + self.unit {
                each = gap.height;
            } else {
                self.wide_gaps.push(Space { y: gap.y + each, height: gap.height - each, ..gap });
            }
            self.rows.push((Space { width, height: each, ..gap }, abreast));
            let beside = Space {
                width: gap.width - abreast * width,
                x: gap.x + abreast * width,
                height: each,
                ..gap
            };
            if beside.width >= width {
                self.wide_gaps.push(beside);
            } else if beside.width > 0 {
                self.narrow_gaps.push(beside);
            }
            supplied += abreast * each;
        }
        supplied
    }

    /// Opens a region for containers of these widths, side by side. It must come before `meet`.
    pub(super) fn add_layer(&mut self, widths: &[u64], height: u64) {
        let mut gap = self.open_region(height);
        for equals in widths.chunk_by(|a, b| a == b) {
            let (width, abreast) = (equals[0], equals.len() as u64);
            self.rows.push((Space { width, ..gap }, abreast));
            (gap.x, gap.width) = (gap.x + abreast * width, gap.width - abreast * width);
        }
        self.narrow_gaps.extend((gap.width > 0).then_some(gap));
    }

    fn open_region(&mut self, height: u64) -> Space {
        self.height += height;
        Space { width: self.strip_width, x: 0, y: self.height - height, height }
    }

    /// Tops the stack up with a full-width container to `strips` times `strip_height`.
    /// The gaps that are left become containers too.
    pub(super) fn finish(mut self, strips: u64, strip_height: u64) -> Storey {
        let rest = strips * strip_height - self.height;
        let margin = (rest > 0).then(|| self.open_region(rest));
        let Self { mut rows, wide_gaps, narrow_gaps, .. } = self;
        let gaps = wide_gaps.into_iter().chain(narrow_gaps).chain(margin);
        rows.extend(gaps.map(|gap| (gap, 1)));
        Storey { rows, strip_height }
    }
}

/// A finished stack. It is far smaller than the list of its containers may be.
pub(super) struct Storey {
    rows: Vec<(Space, u64)>,
    pub(super) strip_height: u64,
}

impl Storey {
    pub(super) fn container_count(&self) -> u64 {
        let count = |(space, abreast): &(Space, u64)| {
            let strips = self.strips_crossed(space);
            abreast.saturating_mul(strips.end - strips.start)
        };
        self.rows.iter().map(count).fold(0, u64::saturating_add)
    }

    /// Visits every container, split wherever it crosses the end of a strip.
    pub(super) fn for_each_container(&self, mut visit: impl FnMut(Space)) {
        for &(space, abreast) in self.rows.iter().rev() {
            for strip in self.strips_crossed(&space) {
                let y = space.y.max(strip * self.strip_height);
                let top = (space.y + space.height).min((strip + 1) * self.strip_height);
                for at in 0..abreast {
                    visit(Space { x: space.x + at * space.width, y, height: top - y, ..space });
                }
            }
        }
    }

    fn strips_crossed(&self, space: &Space) -> std::ops::Range<u64> {
        space.y / self.strip_height..(space.y + space.height).div_ceil(self.strip_height)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn stack(strip_width: u64, groups: &[(u64, u64)]) -> Stack {
        let mut stack = Stack::new(strip_width, 2, 4);
        stack.meet(groups.iter().map(|&(width, height)| (width, height as f64)));
        stack
    }

    fn cut(stack: Stack, strips: u64, strip_height: u64) -> Vec<Space> {
        let (storey, mut containers) = (stack.finish(strips, strip_height), Vec::new());
        storey.for_each_container(|container| containers.push(container));
        assert_eq!(storey.container_count(), containers.len() as u64);
        containers
    }

    #[test]
    fn a_surplus_serves_narrower_demands_only() {
        let demands = [(9, 1.0), (8, 2.0), (7, -20.0), (6, 30.0), (5, 6.2), (4, 6.4), (3, 0.0)];
        let mut stack = Stack::new(9, 1, 4);
        stack.meet(demands.into_iter());
        let groups = stack.rows.iter().map(|(container, _)| (container.width, container.height));
        assert_eq!(Vec::from_iter(groups), [(9, 4), (6, 9), (5, 6), (4, 6), (4, 1)]);
    }

    #[test]
    fn even_demands_give_the_pairs_of_algorithm_a() {
        let mut containers = cut(stack(5, &[(4, 6), (3, 6), (2, 6), (1, 6)]), 2, 6);
        containers.sort();
        let pairs = [(1, 0, 4), (2, 6, 3), (3, 6, 0), (4, 0, 0)];
        assert_eq!(containers, pairs.map(|(width, y, x)| Space { width, y, x, height: 6 }));
    }

    #[test]
    fn narrow_groups_stand_side_by_side() {
        assert_eq!(stack(9, &[(3, 30)]).height, 10);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn containers_tile_the_strips_and_meet_every_demand(
            mut wanted in prop::collection::vec((1..=12u64, 1..40u64), 1..15),
            strips in 1..6u64,
        ) {
            wanted.sort_by(|a, b| b.cmp(a));
            let stack = stack(12, &wanted);
            let strip_height = stack.height.div_ceil(strips);
            let containers = cut(stack, strips, strip_height);
            let mut covers = vec![[0; 12]; (strips * strip_height) as usize];
            for &Space { width, y, x, height } in &containers {
                assert_eq!(y / strip_height, (y + height - 1) / strip_height);
                (y..y + height).for_each(|y| (x..x + width).for_each(|x| covers[y as usize][x as usize] += 1));
            }
            assert!(covers.iter().all(|row| *row == [1; 12]));
            for least in 1..=12 {
                let supply: u64 = containers.iter().filter(|it| it.width >= least).map(|it| it.height).sum();
                assert!(supply >= wanted.iter().filter(|it| it.0 >= least).map(|it| it.1).sum());
            }
        }
    }
}
