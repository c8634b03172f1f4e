//! A wrong forecast of N.

use msp_sim::{Algorithm, Engine, Kernel, Scale, Setup, Trial};

use crate::support::{Folder, mean, numbers, rows_of};

#[test]
fn algorithm_a_wastes_a_quarter_of_the_error() {
    for (forecast, engine) in [(0.8, "direct"), (1.2, "direct"), (0.9, "leap"), (2.0, "leap")] {
        let rows = rows_of(&format!(
            "--n 1e6 --k 1 --trials 5 --engine {engine} --param forecast={forecast}"
        ));
        let expected = f64::abs(1.0 - forecast) * 1e6 / 4.0;
        assert!((mean(&numbers(&rows, "s_sp")) / expected - 1.0).abs() < 0.04, "{rows}");
        assert_eq!(numbers(&rows, "d")[0], 2000.0);
    }
}

#[test]
fn the_tuned_loops_give_the_checked_packing() {
    use Algorithm::*;
    for algorithm in [A, A1, Trushnikov, Storeys, Shelf] {
        for (n, k) in [(1, 1), (7, 2), (900, 5), (50_000, 3)] {
            let (plain, all) = (
                Setup::new(algorithm, n, k, None).unwrap(),
                Vec::from_iter(Trial { seed: 3, n, trial: 0 }.rectangles()),
            );
            for forecast in [0.01, 0.5, 0.97, 1.04, 30.0] {
                let setup = plain.with_parameter("forecast", forecast).unwrap();
                let packed = setup.pack(&all, Scale::RANDOM).unwrap().outcome();
                for kernel in Kernel::available() {
                    assert_eq!(
                        setup.simulate(3, 0, Engine::Direct, kernel).unwrap(),
                        packed,
                        "{setup:?}"
                    );
                }
                assert!(
                    n < 900
                        || forecast > 0.6
                        || packed != plain.pack(&all, Scale::RANDOM).unwrap().outcome()
                );
            }
        }
    }
}

#[test]
fn it_is_as_if_that_many_were_to_come() {
    let all = Vec::from_iter(Trial { seed: 1, n: 3000, trial: 0 }.rectangles());
    for algorithm in [Algorithm::A, Algorithm::Storeys, Algorithm::StoreysLp, Algorithm::Shelf] {
        let setup = |n| Setup::new(algorithm, n, 2, Some(80)).unwrap();
        let told_more = setup(1000)
            .with_parameter("forecast", 3.0)
            .unwrap()
            .pack(&all[..1000], Scale::RANDOM)
            .unwrap();
        assert!(
            told_more.placements().eq(setup(3000)
                .pack(&all, Scale::RANDOM)
                .unwrap()
                .placements()
                .take(1000))
        );
    }
}

#[test]
fn the_papers_claims_apply_only_at_1() {
    let folder = Folder::new();
    folder.ok("sweep --n 1e3..1e5 --k 1 --algo a,a1,on-demand --param forecast=0.5,1 --trials 20 --out a.csv");
    let report = folder.ok("report a.csv --format json").json();
    let (right, wrong) = (&report["series"][0], &report["series"][1]);
    assert!(
        right["claims"][0].is_object()
            && wrong["claims"][0].is_null()
            && wrong["cells"][0]["overflow_limit"].is_null()
    );
    assert_eq!(
        (&wrong["verdict"], report["series"].as_array().unwrap().len()),
        (&"exceeds".into(), 5)
    );
    assert!(!folder.run("report a.csv --check").err.contains("forecast"));
    folder.refuses(
        "sweep --algo on-demand --param forecast=2",
        &["no chosen algorithm", "`storeys`"],
    );
    folder.refuses("sweep --n 1e12 --algo storeys --param forecast=2", &["lower the forecast"]);
}
