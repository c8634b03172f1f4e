//! The order of arrival.

use std::cmp::Reverse;

use msp_sim::{Algorithm, Engine, Law, Order, Plan, Rectangle, Rule, Setup, Sweep, Trial};

use crate::support::{Folder, answer_of, column, fixture, numbers, report_of, rows_of};

/// Sorts with each rectangle's position in its key, and so owes nothing to a stable sort.
fn sorted_plainly(rectangles: &[Rectangle], order: &str) -> Vec<Rectangle> {
    let (side, direction) = order.split_once('-').unwrap();
    let size = |it: Rectangle| match side {
        "width" => u128::from(it.width),
        "height" => u128::from(it.height),
        _ => u128::from(it.width) * u128::from(it.height),
    };
    let mut positions = Vec::from_iter(0..rectangles.len());
    match direction {
        "up" => positions.sort_unstable_by_key(|&at| (size(rectangles[at]), at)),
        _ => positions.sort_unstable_by_key(|&at| (Reverse(size(rectangles[at])), at)),
    }
    positions.into_iter().map(|at| rectangles[at]).collect()
}

#[test]
fn a_row_is_the_checked_packing_of_its_rectangles_sorted_by_other_means() {
    let few = [Algorithm::A, Algorithm::Trushnikov, Algorithm::Storeys];
    let many = Algorithm::ALL.iter().copied().filter(|&it| it != Algorithm::Search);
    let law = |name: &str| name.parse::<Law>().unwrap();
    for (n, widths, heights, algorithms) in [
        (1, "uniform", "uniform", many.clone().collect()),
        (300, "uniform", "uniform", many.collect()),
        (20_000, "uniform", "uniform", few.to_vec()),
        // Most sizes have equals here, whose order must be kept.
        (9000, "grid:700", "grid:900", vec![Algorithm::A, Algorithm::Shelf]),
        (9000, "power:30", "grid:3", vec![Algorithm::A]),
    ] {
        let plan = Plan::builder().n([n]).k([Rule::fixed(1), Rule::SQRT]).algorithms(algorithms);
        let plan = plan.widths([law(widths)]).heights([law(heights)]).orders(Order::ALL.to_vec());
        let trial = Trial { seed: 1, n, trial: 0 };
        let (scale, drawn) = trial.rectangles_of(law(widths), law(heights));
        let (drawn, mut areas) = (Vec::from_iter(drawn), Vec::new());
        let check = |row: &msp_sim::Row| {
            let (cell, mut arranged) = (row.cell, drawn.clone());
            cell.order().arrange(&mut arranged, trial);
            if cell.order().name().contains('-') {
                assert!(arranged == sorted_plainly(&drawn, cell.order().name()), "{cell}");
            }
            let packing =
                Setup::new(cell.algorithm(), n, cell.k(), None)?.pack(&arranged, scale)?;
            assert_eq!(row.outcome, packing.outcome(), "{cell}");
            areas.push(row.outcome.area);
            Ok(())
        };
        Sweep::new(plan.trials(1).build().unwrap()).for_each(check).unwrap();
        assert!(areas.len() >= 16 && areas.iter().all(|&area| area == areas[0]));
    }
}

#[test]
#[cfg(unix)]
fn a_sweep_a_packed_trial_and_a_packed_file_agree_with_a_file_that_is_sorted_already() {
    let folder = Folder::new();
    folder.write("tower.sh", fixture("format-3/tower.sh"));
    let (trial, flags) = (
        "--n 90 --widths grid:8 --heights grid:4",
        "--k 2 --algo a,bottom-left,on-demand,tower --program tower=sh~tower.sh",
    );
    let given = folder.ok(&format!("pack {trial} --out -")).out;
    folder.write("given.csv", &given);
    let sizes = numbers(&given, "width").into_iter().zip(numbers(&given, "height"));
    let given = Vec::from_iter(
        sizes.map(|(w, h)| Rectangle { width: (8.0 * w) as u64, height: (4.0 * h) as u64 }),
    );
    let wastes = |source: &str| {
        let figures = folder.ok(&format!("pack {source} {flags} --format json")).json();
        Vec::from_iter(figures.as_array().unwrap().iter().map(|it| it["s_sp"].as_f64().unwrap()))
    };
    for order in Order::ALL {
        let rows =
            folder.ok(&format!("sweep {trial} {flags} --order {order} --trials 1 -q --out -"));
        let swept = numbers(&rows.out, "s_sp");
        assert_eq!(wastes(&format!("{trial} --order {order}")), swept, "{order}");
        assert_eq!(wastes(&format!("given.csv --order {order}")), swept, "{order}");
        if order.name().contains('-') {
            let line =
                |it: &Rectangle| format!("{},{}\n", it.width as f64 / 8.0, it.height as f64 / 4.0);
            let lines = String::from_iter(sorted_plainly(&given, order.name()).iter().map(line));
            folder.write("sorted.csv", format!("width,height\n{lines}"));
            assert_eq!(wastes("sorted.csv"), swept, "{order}");
        }
    }
}

#[test]
fn a_rectangle_keeps_its_id_and_the_seed_fixes_a_shuffle() {
    let folder = Folder::new();
    folder.write("a.csv", "w,h,copies\n3,1,1\n9,1,1\n1,2,2\n3,5,1\n2,1,20\n");
    let placements = |flags: &str| {
        folder
            .ok(&format!("pack a.csv --strip-width 4 --skip-oversize --algo shelf --out - {flags}"))
            .out
    };
    let sorted = placements("--order width-down");
    assert_eq!(column(&sorted, "id")[..3], ["1", "5", "6"]);
    assert_eq!(numbers(&sorted, "height")[..3], [1.0, 5.0, 1.0]);

    let ids = |flags: &str| numbers(&placements(flags), "id");
    let mut shuffled = ids("--order shuffled");
    assert_eq!(shuffled, ids("--order shuffled --seed 1 --trial 0"));
    assert!(
        ["--seed 2", "--trial 1"]
            .iter()
            .all(|it| ids(&format!("--order shuffled {it}")) != shuffled)
    );
    shuffled.sort_by(f64::total_cmp);
    assert_eq!(shuffled, ids(""));
}

#[test]
fn every_permutation_is_as_likely() {
    let mut counts = std::collections::BTreeMap::new();
    for trial in 0..24_000 {
        let mut four = [1, 2, 3, 4].map(|width| Rectangle { width, height: 1 });
        Order::Shuffled.arrange(&mut four, Trial { seed: 1, n: 4, trial });
        *counts.entry(four.map(|it| it.width)).or_insert(0) += 1;
    }
    // Four standard deviations.
    assert!(counts.len() == 24 && counts.values().all(|count| (876..=1124).contains(count)));
}

#[test]
fn a_file_grows_by_an_order_and_resumes_and_merges() {
    let (folder, plain) = (Folder::new(), "--n 10,100 --k 1,2 --algo a,a1,shelf --trials 2");
    assert_eq!(rows_of(&format!("{plain} --order given")), rows_of(plain));
    let wide = format!("{plain} --order shuffled,given,AREA_UP");
    let whole = rows_of(&wide);
    folder.ok(&format!("sweep {plain} --out a.csv"));
    folder.ok(&format!("sweep {wide} --out a.csv")).says(&["Reused 24 rows"]);
    assert!(folder.read("a.csv") == whole && folder.read("a.run.toml").contains("version = 5"));
    folder.refuses(&format!("sweep {plain} --out a.csv"), &["the plan has no order area-up"]);
    folder.keep_rows("a.csv", 27);
    folder.ok("resume a.csv --threads 3");
    assert_eq!(folder.read("a.csv"), whole);
    for shard in 1..=2 {
        folder.ok(&format!("sweep {wide} --shard {shard}/2 --out {shard}.csv"));
    }
    assert_eq!(folder.ok("merge 2.csv 1.csv --out -").out, whole);
    folder.ok(&format!("sweep {plain} --out b.csv"));
    folder.ok(&format!("sweep {plain} --order area-up,shuffled --out c.csv"));
    folder.ok("merge b.csv c.csv --out d.csv");
    folder.ok("resume d.csv").says(&["Reused 72 rows"]);
}

#[test]
fn the_answer_says_who_wins_in_each_order_and_the_paper_speaks_of_the_given_one() {
    let rows =
        rows_of("--n 500 --k 1 --algo a,bottom-left --order given,width-up,area-down --trials 30");
    let answer = answer_of(&rows, "");
    for part in [
        "and the order given, width-up or area-down, with 30 trials",
        "in the order given or width-up, Algorithm A wins",
        "in the order area-down, Bottom-left wins",
        "In the order given, a heuristic",
    ] {
        assert!(answer.contains(part), "{answer}");
    }
    let report = report_of(&rows, "--series a --baseline order=given");
    for series in report["series"].as_array().unwrap() {
        let (is_given, cell) = (series["order"] == "given", &series["cells"][0]);
        assert_eq!(series["claims"].as_array().unwrap().is_empty(), !is_given);
        assert_eq!(cell["waste_limit"].is_f64(), is_given);
        assert_eq!(cell["ratio_pairs"] == 30, !is_given);
    }
}

#[test]
fn what_an_order_cannot_do_is_refused() {
    let folder = Folder::new();
    folder.write("a.csv", "w,h\n1,1\n");
    for (arguments, parts) in [
        ("sweep --order width", ["unknown order", "`width-up`"]),
        (
            "sweep --order given,area-up --engine leap",
            ["cannot put them in order", "--engine direct"],
        ),
        ("sweep --order shuffled --n 2e8", ["takes N up to 1e8, not 2e8", "--n"]),
        ("pack --order shuffled --n 2e8", ["takes N up to 1e8, not 2e8", "--n"]),
        ("pack --n 9 --order all", ["one order", "sweep"]),
        ("pack --n 9 --order width-up --timeline t.csv", ["--timeline", "order"]),
        ("pack a.csv --order width-up --seed 2", ["--seed", "--order shuffled"]),
    ] {
        folder.refuses(arguments, &parts);
    }
    let leap = Plan::builder().engine(Engine::Leap).orders([Order::Shuffled]).build();
    assert!(leap.err().unwrap().to_string().contains("`engine` direct"));
}
