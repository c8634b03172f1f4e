//! Every estimate of memory against the real peak.

use rayon::prelude::*;

use super::*;
use crate::algorithms::registry::Algorithm;
use crate::workload::{Sample, Sizes, hold, memory_to_hold};

/// Tables of a fixed size, which the spare memory of `memory::check` covers.
const OVERHEAD: u64 = 1 << 20;

fn distributions() -> Vec<(&'static str, Distribution)> {
    let laws = [
        "uniform",
        "uniform:0:0.001/uniform",
        "uniform:0:0.1/uniform",
        "uniform:0.49:0.51/uniform",
        "uniform:0.6:0.9/uniform:0.999:1",
        "power:2/power:20",
        "power:100/grid:1",
        "grid:2/grid:1",
    ];
    let of_law =
        |name: &'static str| (name, name.parse::<Sizes>().unwrap().distribution(&[]).unwrap());
    let sizes = [(1, 9), (499_999, 3), (500_001, 3), (999_999, 9)];
    let sample =
        Sample::new("sample", &sizes.map(|(width, height)| Rectangle { width, height }), 1_000_000);
    laws.map(of_law)
        .into_iter()
        .chain([("sample", Distribution::Sample(sample.unwrap()))])
        .collect()
}

fn sizes_for(algorithm: Algorithm) -> &'static [(u64, u64)] {
    match algorithm {
        Algorithm::Search => &[(12, 2)],
        Algorithm::BottomLeft | Algorithm::Admissible => &[(30_000, 1), (30_000, 3000)],
        Algorithm::LowerBound => &[(3_000_000, 1), (1000, 100_000)],
        Algorithm::LpBound => &[(30_000, 1)],
        Algorithm::StoreysLp => &[(50_000, 1), (200_000, 447)],
        _ => &[(200_000, 1), (200_000, 447), (20_000, 20_000), (100, 100_000)],
    }
}

#[test]
fn no_algorithm_holds_more_than_its_estimate_or_far_less() {
    let check = |(name, distribution): &(&str, Distribution)| {
        let mut faults = Vec::new();
        for &algorithm in Algorithm::ALL {
            for &(n, k) in sizes_for(algorithm) {
                let setup = Setup::new(algorithm, n, k, Some(4 * n.isqrt())).unwrap();
                let (trial, scale) = (Trial { seed: 1, n, trial: 0 }, distribution.scale());
                let draws = Draws::new(trial, distribution);
                let mut compare = |what, estimate: u64, run: &dyn Fn()| {
                    let peak = allocation_counter::measure(run).bytes_max;
                    if peak > estimate + OVERHEAD || estimate > 8 * peak + (256 << 20) {
                        faults.push(format!(
                            "{what} {algorithm} {name} {n} {k}: {peak} for {estimate}"
                        ));
                    }
                };
                compare("sweep", setup.trial_memory(distribution), &|| {
                    setup.simulate_draws(&draws, Progress::UNHEARD).unwrap();
                });
                let orders: &[Order] = match algorithm {
                    Algorithm::A if k == 1 => &[Order::WidthUp, Order::Shuffled],
                    // This order calls for the second storey soonest.
                    Algorithm::Storeys | Algorithm::StoreysLp if k == 1 => &[Order::WidthDown],
                    _ => &[],
                };
                for &order in orders {
                    let estimate = setup.trial_memory(distribution) + memory_to_hold(order, n);
                    compare(order.name(), estimate, &|| {
                        let held = hold(order, &draws, Progress::UNHEARD).unwrap();
                        let draws = Draws { held: held.as_deref(), ..draws };
                        setup.simulate_draws(&draws, Progress::UNHEARD).unwrap();
                    });
                }
                if n <= 200_000 && k != 447 {
                    let (all, law) = (draws.collect().unwrap(), Some(distribution));
                    compare("pack", setup.packing_memory(scale, law), &|| {
                        setup
                            .pack_from(&all, scale, law, 0, Progress::UNHEARD)
                            .unwrap()
                            .sound()
                            .unwrap();
                    });
                }
            }
        }
        faults
    };
    let faults: Vec<_> = distributions().par_iter().flat_map(check).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
