//! A number of trials for each N, and `resume --trials`.

use crate::support::{Folder, column, rows_of};

#[test]
fn each_n_gets_the_rows_of_a_sweep_of_its_own() {
    let whole = rows_of("--n 10..1e3 --k 1,2 --trials 5,3,1");
    let parts = [("10", 5), ("100", 3), ("1e3", 1)]
        .map(|(n, trials)| rows_of(&format!("--n {n} --k 1,2 --trials {trials}")));
    assert!(whole.lines().skip(1).eq(parts.iter().flat_map(|rows| rows.lines().skip(1))));
    // The list follows N as it is typed.
    assert_eq!(rows_of("--n 1e3,10,100 --k 1,2 --trials 1,5,3"), whole);

    let folder = Folder::new();
    for trials in ["[5, 3, 1]", "\"5, 3, 1\""] {
        folder.write("c.toml", format!("n = \"10..1e3\"\nk = [1, 2]\ntrials = {trials}"));
        assert_eq!(folder.ok("sweep --config c.toml --out -").out, whole);
    }
    folder.refuses("sweep --config c.toml --n 10,100", &["trials", "3 numbers", "2 values"]);
}

#[test]
fn a_list_of_equal_numbers_is_the_plain_plan() {
    let [listed, plain] = ["7,7", "7"].map(|trials| {
        let folder = Folder::new();
        let path = folder.ok(&format!("sweep --n 10,100 --trials {trials} -q")).out;
        (folder.plan_of(path.trim()), path)
    });
    assert_eq!(listed, plain);
}

#[test]
fn thousands_are_not_taken_for_a_list() {
    let folder = Folder::new();
    folder.refuses("sweep --n 10,100 --trials 1,000", &["--trials", "not thousands"]);
    folder.refuses("sweep --n 10 --trials 1,500", &["--trials", "without a comma"]);
    folder.refuses("sweep --n 10,100 --trials 5,0", &["--trials"]);
    folder.ok("sweep --n 10,100 --trials 1,500 --out -").says(&["`1,500` is read as two values"]);
}

#[test]
fn shards_merge_into_the_whole_and_grow() {
    let folder = Folder::new();
    for trials in ["7,4,2", "9,4,5"] {
        let plan = format!("--n 10..1e3 --k 1,2 --trials {trials}");
        for shard in 1..=3 {
            folder.ok(&format!("sweep {plan} --shard {shard}/3 --out {shard}.csv"));
        }
        assert_eq!(folder.ok("merge 1.csv 2.csv 3.csv --out all.csv").warnings(), 0);
        assert_eq!(folder.read("all.csv"), rows_of(&plan));
        assert_eq!(folder.ok("sweep --config all.run.toml --out -").out, rows_of(&plan));
    }
}

#[test]
fn resume_raises_the_trials_and_never_lowers_them() {
    let folder = Folder::new();
    folder.ok("sweep --n 10..1e3 --k 1,2 --seed 3 --trials 6,3,1 --out a.csv");
    for (asked, result) in [("4", "6,4,4"), ("1,5,4", "6,5,4"), ("2", "6,5,4"), ("8", "8")] {
        folder.ok(&format!("resume a.csv --trials {asked}")).says(&["Reused"]);
        let whole = rows_of(&format!("--n 10..1e3 --k 1,2 --seed 3 --trials {result}"));
        assert_eq!(folder.read("a.csv"), whole);
        assert_eq!(folder.ok("sweep --config a.run.toml --out -").out, whole);
    }
    folder.refuses("resume a.csv --trials 9,9", &["--trials", "3 values"]);
    folder.refuses(
        "sweep --n 10..1e3 --k 1,2 --seed 3 --trials 9,7,9 --out a.csv",
        &["only 7 trials"],
    );
}

#[test]
fn with_a_precision_the_list_is_a_cap_for_each_n() {
    let folder = Folder::new();
    let trials = || column(&folder.ok("report a.csv --format csv").out, "trials").join(",");
    folder.ok("sweep --n 10,100 --precision 1% --trials 20,12 --out a.csv");
    assert_eq!(trials(), "20,12");
    folder.ok("resume a.csv --trials 15");
    assert_eq!(trials(), "20,15");
    folder.ok("sweep --n 10 --precision 10% --out b.csv");
    folder.refuses("resume b.csv --trials 400", &["--trials", "tighter --precision"]);
}
