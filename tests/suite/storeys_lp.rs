//! `storeys-lp` is as good as it is said to be. `storeys.rs` checks that it is online and exact.

use crate::support::{Folder, column, mean, numbers, rows_of};

/// The mean waste over √N of each of some algorithms, on the same rectangles.
fn constants<const COUNT: usize>(algorithms: [&str; COUNT], plan: &str) -> [f64; COUNT] {
    let rows = rows_of(&format!("--algo {} --seed 2026 {plan}", algorithms.join(",")));
    algorithms.map(|algo| {
        let wastes = column(&rows, "algo").into_iter().zip(numbers(&rows, "s_sp"));
        let own = Vec::from_iter(wastes.filter(|it| it.0 == algo).map(|it| it.1));
        mean(&own) / numbers(&rows, "n")[0].sqrt()
    })
}

#[test]
fn it_stays_near_the_bound_and_is_no_worse_than_storeys() {
    for (k, most) in [("1", 0.45), ("sqrt", 0.9)] {
        for law in [
            "uniform:0:0.1",
            "uniform:0.1:0.7",
            "uniform:0.2:0.3",
            "uniform:0.3:0.6",
            "power:2",
            "grid:7",
        ] {
            let plan = format!("--n 1e5 --k {k} --trials 12 --widths {law}");
            let [greedy, lp, bound] = constants(["storeys", "storeys-lp", "lp-bound"], &plan);
            assert!(
                lp >= bound && lp - bound < most && lp < greedy + 0.05,
                "{plan}: {lp}, {greedy}, {bound}"
            );
        }
    }
}

#[test]
fn few_widths_are_combined_exactly() {
    let folder = Folder::new();
    // Two of the widest fit abreast, but only 3 + 3 + 4 leaves no gap.
    for (scale, strip) in [(1, 10), (1_000_003, 10_000_030)] {
        folder
            .write("jobs.csv", format!("w,h,copies\n{},1,4000\n{},1,2000\n", 3 * scale, 4 * scale));
        let packed = folder.ok(&format!(
            "pack jobs.csv --strip-width {strip} --algo storeys,storeys-lp,lp-bound --order shuffled --format json"
        ));
        let [greedy, lp, bound] = [0, 1, 2].map(|at| packed.json()[at]["height"].as_f64().unwrap());
        assert!(bound == 2000.0 && lp < 2030.0 && greedy > 2300.0, "{lp}, {greedy}, {bound}");
    }
}

#[test]
fn it_is_storeys_where_a_program_cannot_gain() {
    for plan in
        ["--k 1,sqrt", "--k 1,sqrt --widths uniform:0.6:0.9", "--k n/2 --widths uniform:0.2:0.4"]
    {
        let [greedy, lp] =
            constants(["storeys", "storeys-lp"], &format!("--n 3000 --trials 3 {plan}"));
        assert_eq!(greedy, lp, "{plan}");
    }
}

#[test]
fn a_row_does_not_depend_on_threads_or_on_what_was_solved_before() {
    let plan = "--trials 3 --algo storeys-lp,lp-bound";
    let alone = rows_of(&format!("{plan} --n 2e4 --k 3 --widths uniform:0.25:0.5 --threads 1"));
    let among = rows_of(&format!(
        "{plan},storeys --n 500,19999,2e4 --k 1,3 --widths uniform:0.25:0.5,uniform:0.2:0.5 --threads 4"
    ));
    assert!(alone.lines().all(|row| among.lines().any(|other| other == row)));
}

#[test]
fn unequal_strips_and_the_leap_are_refused() {
    for algo in ["storeys-lp", "lp-bound"] {
        Folder::new().refuses(&format!("sweep --n 9 --algo {algo} --strips 1,2"), &[algo, "equal"]);
        Folder::new().refuses(&format!("sweep --n 9 --algo {algo} --engine leap"), &[algo, "leap"]);
    }
}
