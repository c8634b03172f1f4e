//! Plain packers and a plain overlap check, which share nothing with the library's.

use msp_sim::{Placement, Rectangle, Slot};

#[derive(Default)]
pub struct Packed {
    /// Strip, x, y and slot.
    pub places: Vec<(u32, f64, f64, Slot)>,
    pub height: f64,
    pub area: f64,
    pub overflow_heights: [u64; 2],
    pub overflow_counts: [u64; 2],
    pub tallest_pile: u64,
    pub container_waste: f64,
    pub first_spill: Option<u64>,
}

/// `unit` is the rectangle that the paper calls 1 × 1. Results are in the rectangles' own units.
/// There are `k` strips, each `span` unit strips wide.
pub fn containers(
    rectangles: &[Rectangle],
    unit: Rectangle,
    (k, span): (u64, u64),
    d: u64,
) -> Packed {
    let (n, m) = (rectangles.len() as u64, d / (2 * k * span));
    let region = (n * unit.height) as f64 / (2 * d) as f64;
    let mut fills = vec![0; d as usize + 1];
    let mut piles = vec![0; k as usize];
    let (mut area, mut inside) = (0, 0);
    let mut packed = Packed::default();
    for (position, &Rectangle { width, height }) in (1..).zip(rectangles) {
        let own = (width * (d + 1)).div_ceil(unit.width);
        let has_room = |&i: &u64| (fills[i as usize] + height) * 2 * d <= n * unit.height;
        let chosen = (own..=d).find(has_room);
        if own <= d && chosen != Some(own) {
            packed.first_spill.get_or_insert(position);
        }
        area += u128::from(width) * u128::from(height);
        let place = if let Some(i) = chosen {
            let left = i.min(d + 1 - i);
            let (column, indent) = ((left - 1) / m, if i == left { 0 } else { left });
            let x = ((column % span * (d + 1) + indent) * unit.width) as f64 / (d + 1) as f64;
            let y = ((left - 1) % m) as f64 * region + fills[i as usize] as f64;
            fills[i as usize] += height;
            inside += u128::from(width) * u128::from(height);
            let slot = Slot::Container { number: i as u32, spilled: i != own };
            ((column / span + 1) as u32, x, y, slot)
        } else {
            let lowest = (0..piles.len()).min_by_key(|&strip| piles[strip]).unwrap();
            let y = m as f64 * region + piles[lowest] as f64;
            piles[lowest] += height;
            let kind = usize::from(own > d);
            packed.overflow_heights[kind] += height;
            packed.overflow_counts[kind] += 1;
            (lowest as u32 + 1, 0.0, y, [Slot::Overflow1, Slot::Overflow2][kind])
        };
        packed.height = packed.height.max(place.2 + height as f64);
        packed.places.push(place);
    }
    Packed {
        area: area as f64,
        tallest_pile: piles.into_iter().max().unwrap(),
        container_waste: n as f64 * unit.width as f64 * unit.height as f64 / 4.0 - inside as f64,
        ..packed
    }
}

/// The shelf of each rectangle under best fit, numbered in order of opening.
pub fn shelves(rectangles: &[Rectangle], unit: Rectangle) -> Vec<Slot> {
    let r = (rectangles.len() as f64).cbrt().round() as u64;
    let (mut classes, mut opened) = (vec![Vec::<(u64, u32)>::new(); r as usize + 1], 0);
    let place = |&Rectangle { width, height }: &Rectangle| {
        let class = &mut classes[(height * r).div_ceil(unit.height) as usize];
        if let Some((free, number)) = class.iter_mut().filter(|(free, _)| *free >= width).min() {
            *free -= width;
            return Slot::Shelf(*number);
        }
        opened += 1;
        class.push((unit.width - width, opened));
        Slot::Shelf(opened)
    };
    rectangles.iter().map(place).collect()
}

/// A placed rectangle: its strip, then x, y, width and height.
pub type Block = (u32, [f64; 4]);

pub fn block(placement: Placement, (width, height): (f64, f64)) -> Block {
    (placement.strip, [placement.x, placement.y, width, height])
}

/// Compares every pair. The slack allows only for the rounding of positions to floats.
pub fn fault(blocks: &[Block], strips: u64, strip_width: f64) -> Option<String> {
    let before = |end: f64, start: f64| end <= start + 1e-13 * end;
    for (index, &(strip, [x, y, width, height])) in blocks.iter().enumerate() {
        let in_a_strip = (1..=strips).contains(&strip.into());
        if !in_a_strip || x < 0.0 || y < 0.0 || !before(x + width, strip_width) {
            return Some(format!("{index} is outside"));
        }
        for (other, &(its_strip, [left, bottom, across, up])) in blocks[..index].iter().enumerate()
        {
            let beside = before(x + width, left) || before(left + across, x);
            let stacked = before(y + height, bottom) || before(bottom + up, y);
            if strip == its_strip && !beside && !stacked {
                return Some(format!("{other} and {index} overlap"));
            }
        }
    }
    None
}

#[test]
fn the_overlap_check_can_fail() {
    let beside_one = |block| fault(&[(1, [0.0, 0.0, 0.5, 1.0]), block], 2, 1.0);
    assert_eq!(beside_one((1, [0.5, 0.0, 0.5, 1.0])), None);
    assert_eq!(beside_one((2, [0.0, 0.0, 0.5, 1.0])), None);
    assert_eq!(beside_one((1, [0.499, 0.999, 0.5, 1.0])).unwrap(), "0 and 1 overlap");
    assert_eq!(beside_one((1, [0.501, 0.0, 0.5, 1.0])).unwrap(), "1 is outside");
    assert_eq!(beside_one((3, [0.0, 0.0, 0.5, 1.0])).unwrap(), "1 is outside");
}
