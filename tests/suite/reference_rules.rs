//! The other algorithms on a grid of unit squares, written from their descriptions alone.
//! Each returns every rectangle's strip from 1, x and y.

use std::cmp::Reverse;

use msp_sim::Rectangle;

pub type Place = (u32, f64, f64);

pub fn bottom_left(rectangles: &[Rectangle], strip_width: u64, k: usize) -> Vec<Place> {
    let total: u64 = rectangles.iter().map(|it| it.height).sum();
    let mut rows = vec![vec![0u64; total as usize]; k];
    let place = |&Rectangle { width, height }: &Rectangle| {
        let places = (0..).flat_map(|y| {
            (0..k).flat_map(move |strip| (0..=strip_width - width).map(move |x| (y, strip, x)))
        });
        let mask = |x: u64| ((1u64 << width) - 1) << x;
        let is_free = |&(y, strip, x): &(usize, usize, u64)| {
            rows[strip][y..][..height as usize].iter().all(|row| row & mask(x) == 0)
        };
        let (y, strip, x) = places.into_iter().find(is_free).unwrap();
        rows[strip][y..][..height as usize].iter_mut().for_each(|row| *row |= mask(x));
        (strip as u32 + 1, x as f64, y as f64)
    };
    rectangles.iter().map(place).collect()
}

pub fn best_fit(rectangles: &[Rectangle], strip_width: u64, k: usize) -> Vec<Place> {
    let mut tops = vec![vec![0u64; strip_width as usize]; k];
    let mut places = vec![None; rectangles.len()];
    while places.contains(&None) {
        let columns = tops
            .iter()
            .enumerate()
            .flat_map(|(strip, tops)| tops.iter().enumerate().map(move |(x, &y)| (y, strip, x)));
        let (y, strip, start) = columns.min().unwrap();
        let tops = &mut tops[strip];
        let end = start + tops[start..].iter().take_while(|&&top| top == y).count();
        let [left, right] =
            [start.wrapping_sub(1), end].map(|x| tops.get(x).copied().unwrap_or(u64::MAX));
        let fitting = (0..rectangles.len())
            .filter(|&at| places[at].is_none() && rectangles[at].width as usize <= end - start);
        let Some(chosen) =
            fitting.max_by_key(|&at| (rectangles[at].width, rectangles[at].height, Reverse(at)))
        else {
            tops[start..end].fill(left.min(right));
            continue;
        };
        let Rectangle { width, height } = rectangles[chosen];
        let x = if left >= right { start } else { end - width as usize };
        tops[x..][..width as usize].fill(y + height);
        places[chosen] = Some((strip as u32 + 1, x as f64, y as f64));
    }
    places.into_iter().flatten().collect()
}

pub fn two_stacks(rectangles: &[Rectangle], strip_width: u64, k: u64) -> Vec<Place> {
    let mut order: Vec<usize> = (0..rectangles.len()).collect();
    order.sort_by_key(|&at| (rectangles[at].width, rectangles[at].height));
    let (wide, narrow): (Vec<_>, Vec<_>) =
        order.into_iter().partition(|&at| 2 * rectangles[at].width > strip_width);
    let (mut corners, mut left) = (vec![(0, 0); rectangles.len()], 0);
    for &at in wide.iter().rev() {
        corners[at] = (0, left);
        left += rectangles[at].height;
    }
    let clears = |lift: &u64| {
        let mut y = *lift;
        narrow.iter().all(|&at| {
            let blocks = |&other: &usize| {
                rectangles[other].width + rectangles[at].width > strip_width
                    && corners[other].1 + rectangles[other].height > y
            };
            let is_clear = !wide.iter().any(blocks);
            y += rectangles[at].height;
            is_clear
        })
    };
    let mut right = (0..).find(clears).unwrap();
    for at in narrow {
        let (x, column) = if left <= right {
            (0, &mut left)
        } else {
            (strip_width - rectangles[at].width, &mut right)
        };
        corners[at] = (x, *column);
        *column += rectangles[at].height;
    }
    let length = left.max(right);
    corners
        .into_iter()
        .map(|(x, y)| ((y * k / length) as u32 + 1, x as f64, (y * k % length) as f64 / k as f64))
        .collect()
}
