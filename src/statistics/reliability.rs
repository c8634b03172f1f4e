//! Whether a cell's interval can be trusted to cover about 95%.
//!
//! Student's interval misses more often when the values have a long tail. A small sample that lacks
//! the tail looks symmetric, and is just the one that misses. So the skewness is taken from the whole
//! series, and counts as known only once that has enough trials.

use super::moments::Moments;

const LEAST_TRIALS: u64 = 10;
const LEAST_TRIALS_OF_THE_SERIES: u64 = 100;
/// A cell needs this many trials for each unit of squared skewness.
const TRIALS_FOR_SKEW: f64 = 25.0;

/// A sample mostly understates a long tail. So advice on trials expects the skewness that has been
/// seen to rise by this factor, and then by this step.
const SKEW_FACTOR: f64 = 1.25;
const SKEW_STEP: f64 = 0.5;
/// A few trials may show no tail at all, so the advice is never below this.
const LEAST_ADVISED: u64 = 200;

/// One answer for each cell of a series.
pub(crate) fn reliable_intervals(cells: &[Moments]) -> Vec<bool> {
    let total: u64 = cells.iter().map(|cell| cell.count).sum();
    let of_series =
        cells.iter().map(|cell| cell.skewness() * cell.count as f64).sum::<f64>() / total as f64;
    let is_reliable = |cell: &Moments| {
        let skewness = of_series.abs().max(cell.skewness().abs());
        total >= LEAST_TRIALS_OF_THE_SERIES
            && cell.count >= LEAST_TRIALS
            && cell.count as f64 >= TRIALS_FOR_SKEW * skewness * skewness
    };
    cells.iter().map(is_reliable).collect()
}

/// A round number of trials in each cell with which all the intervals of a series are likely to be trusted.
pub(crate) fn trials_to_trust(cells: &[Moments]) -> u64 {
    let seen = cells.iter().map(|cell| cell.skewness().abs()).fold(0.0, f64::max);
    let skewness = SKEW_FACTOR * seen + SKEW_STEP;
    let least = ((TRIALS_FOR_SKEW * skewness * skewness) as u64).max(LEAST_ADVISED);
    least.next_multiple_of(10u64.pow(least.ilog10()))
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;
    use crate::algorithms::{Algorithm, Setup};
    use crate::plan::Plan;
    use crate::random::Kernel;
    use crate::statistics::pairing::Pairs;
    use crate::statistics::ratio::Ratio;
    use crate::workload::Engine;

    fn wastes(algorithm: Algorithm, n: u64, k: u64) -> Vec<f64> {
        let setup = Setup::new(algorithm, n, k, None).unwrap();
        (0..30_000)
            .into_par_iter()
            .map(|trial| setup.simulate(1, trial, Engine::Direct, Kernel::default()).unwrap().s_sp)
            .collect()
    }

    fn moments(values: impl IntoIterator<Item = f64>) -> Moments {
        let mut moments = Moments::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }

    #[test]
    fn the_advised_trials_mostly_remove_the_mark() {
        for (n, k) in [(1000, 1), (10_000, 100)] {
            let all = wastes(Algorithm::Storeys, n, k);
            for trials in [10, 30] {
                let is_removed = |run: &&[f64]| {
                    let advice = trials_to_trust(&[moments(run[..trials].iter().copied())]);
                    reliable_intervals(&[moments(run.iter().copied().take(advice as usize))])[0]
                };
                // Runs overlap, but no two begin with the same trials.
                let runs = Vec::from_iter(all.windows(2000).step_by(100));
                let share =
                    runs.iter().filter(|run| is_removed(run)).count() as f64 / runs.len() as f64;
                println!("N {n}, k {k}, {} runs of {trials}: removed in {share:.3}", runs.len());
                assert!(share > 0.9);
            }
        }
    }

    #[test]
    fn intervals_cover_about_95_percent_unless_they_are_marked() {
        let plan = Plan::builder().build().unwrap();
        let (mut trusted, mut trusted_and_right) = (0, 0);
        for (n, k) in [(1000, 1), (10_000, 100)] {
            let (ours, theirs) = (wastes(Algorithm::Storeys, n, k), wastes(Algorithm::A, n, k));
            let [truth, their_truth] =
                [&ours, &theirs].map(|all| moments(all.iter().copied()).mean().unwrap());
            for trials in [10, 30, 100, 300] {
                let (mut counts, runs) = ([0; 4], ours.len() / trials);
                for (x, y) in ours.chunks(trials).zip(theirs.chunks(trials)) {
                    let wastes = [x, y].map(|it| moments(it.iter().copied()));
                    let differences = moments(x.iter().zip(y).map(|(x, y)| x - y));
                    let ratio = Ratio::of(
                        wastes[0],
                        wastes[1],
                        &Pairs { differences, values: wastes, ..Pairs::with(plan.stored.cells[0]) },
                    );
                    let covers =
                        (wastes[0].interval().0..=wastes[0].interval().1).contains(&Some(truth));
                    let ratio_covers = ratio
                        .interval
                        .is_some_and(|(low, high)| (low..=high).contains(&(truth / their_truth)));
                    let is_trusted = reliable_intervals(&wastes[..1])[0];
                    for (count, holds) in counts.iter_mut().zip([
                        covers,
                        ratio_covers,
                        is_trusted,
                        is_trusted && covers,
                    ]) {
                        *count += usize::from(holds);
                    }
                }
                let [mean, ratio, unmarked, _] = counts.map(|count| count as f64 / runs as f64);
                println!(
                    "N {n}, k {k}, {runs} runs of {trials}: mean {mean:.3}, ratio {ratio:.3}, unmarked {unmarked:.3}, of which {} of {} cover",
                    counts[3], counts[2]
                );
                assert!(mean > 0.91 || unmarked < 0.1);
                assert!(k > 1 || trials > 100 || (0.92..0.98).contains(&ratio));
                (trusted, trusted_and_right) = (trusted + counts[2], trusted_and_right + counts[3]);
            }
        }
        assert!(
            trusted > 200 && trusted_and_right as f64 > 0.92 * trusted as f64,
            "{trusted_and_right} of {trusted}"
        );
    }
}
