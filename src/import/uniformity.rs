//! Tells when sizes are far from the uniform ones that the containers are built for.

use crate::model::{Rectangle, Scale};

/// Describes a departure that is both large and beyond chance at about the 1% level.
pub(super) fn departure(rectangles: &[Rectangle], scale: &Scale) -> Option<String> {
    let count = rectangles.len() as f64;
    let shares = |side: fn(&Rectangle) -> u64, whole: u64| -> Vec<f64> {
        rectangles.iter().map(|rectangle| side(rectangle) as f64 / whole as f64).collect()
    };
    let widths = shares(|rectangle| rectangle.width, scale.strip_width);
    let heights = shares(|rectangle| rectangle.height, scale.max_height);
    let mean_area =
        widths.iter().zip(&heights).map(|(width, height)| width * height).sum::<f64>() / count;

    for (name, sizes) in [("widths", widths), ("heights", heights)] {
        let distance = kolmogorov_distance(sizes);
        if distance > (1.63 / count.sqrt()).max(0.05) {
            return Some(format!(
                "the {name} are far from uniform (Kolmogorov distance {distance:.2})"
            ));
        }
    }
    // Each side can be uniform while the two go together. A uniform area has deviation 0.22.
    let far = (mean_area - 0.25).abs() > (2.58 * 0.22 / count.sqrt()).max(0.025);
    far.then(|| {
        format!("the sizes are far from uniform (mean scaled area {mean_area:.2}, not 0.25)")
    })
}

fn kolmogorov_distance(mut shares: Vec<f64>) -> f64 {
    shares.sort_unstable_by(f64::total_cmp);
    let step = 1.0 / shares.len() as f64;
    let gap =
        |(rank, share): (usize, &f64)| (share - (rank as f64 + 0.5) * step).abs() + step / 2.0;
    shares.iter().enumerate().map(gap).fold(0.0, f64::max)
}
