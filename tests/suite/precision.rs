//! `sweep --precision`.

use crate::support::{Folder, mean_and_error, numbers, rows_of};

#[test]
fn it_is_met_without_waste_or_bias_and_its_intervals_cover() {
    let (truth, truth_error) =
        mean_and_error(&numbers(&rows_of("--n 100 --trials 3e5 --seed 0"), "s_sp"));
    let (folder, seeds) = (Folder::new(), 300);
    let (mut met, mut covered, mut means, mut excesses) = (0, 0, Vec::new(), Vec::new());
    for seed in 1..=seeds {
        let ran = folder
            .ok(&format!("sweep --n 100 --precision 1% --seed {seed} --threads 1 -q --out -"));
        let (mean, error) = mean_and_error(&numbers(&ran.out, "s_sp"));
        let width = 1.963 * error / mean / 0.01;
        assert!((width - 1.0).abs() < 0.002 || ran.err.contains("is missed") == (width > 1.0));
        met += u32::from(width <= 1.0);
        covered += u32::from((mean - truth).abs() <= 1.963 * error);
        means.push(mean);
        excesses.push(width.powi(-2));
    }
    let ((mean, error), (excess, _)) = (mean_and_error(&means), mean_and_error(&excesses));
    println!(
        "of {seeds}: met {met}, covered {covered}; {excess:.2} times the trials needed; bias {:.4} ± {error:.4}",
        mean - truth
    );
    assert!(met >= 290 && (276..=294).contains(&covered) && excess < 1.45);
    assert!((mean - truth).abs() < 3.0 * error.hypot(truth_error));
}

#[test]
fn threads_cuts_shards_and_tightening_change_no_byte() {
    let (folder, cells) = (Folder::new(), "--n 30,300 --k 1,sqrt --algo a,shelf");
    let mut rows = 0;
    for precision in ["9%", "5%", "4.9%", "4.8%", "3%"] {
        folder.ok(&format!("sweep {cells} --precision {precision} --out a.csv"));
        assert_eq!(
            folder.read("a.csv"),
            rows_of(&format!("{cells} --precision {precision} --threads 5"))
        );
        assert!(std::mem::replace(&mut rows, folder.read("a.csv").lines().count()) <= rows);
    }
    let whole = folder.read("a.csv");
    folder.write("a.csv", &whole[..whole.len() / 3]);
    assert!(!folder.ok("resume a.csv").err.contains("pilot"));
    assert_eq!(folder.read("a.csv"), whole);
    for shard in 1..=3 {
        folder
            .ok(&format!("sweep {cells} --precision 3% --shard {shard}/3 --out {shard}.csv"))
            .says(&["estimated time"]);
    }
    assert!(!folder.ok("merge 3.csv 1.csv 2.csv --out all.csv").err.contains("warning"));
    assert!(
        folder.read("all.csv") == whole && folder.ok("status all.csv").out.contains("complete")
    );
    folder.ok(&format!("sweep {cells} --precision 9% --out a.csv")).says(&["; 0 to compute"]);
    assert_eq!(folder.read("a.csv"), whole);
}

#[test]
fn a_file_grows_to_a_precision_and_keeps_its_surplus() {
    let folder = Folder::new();
    folder.ok("sweep --n 10,1e4 --k sqrt --trials 150 --out a.csv");
    folder.ok("sweep --n 10,1e4 --k sqrt --precision 5% --out a.csv").says(&["Reused 300 rows"]);
    let precise = rows_of("--n 10 --precision 5%");
    assert!(
        precise.lines().count() > 151 && rows_of("--n 1e4 --precision 5%").lines().count() < 151
    );
    let surplus = rows_of("--n 1e4 --trials 150");
    assert_eq!(folder.read("a.csv"), precise + surplus.split_once('\n').unwrap().1);
    assert!(folder.ok("status a.csv").out.contains("complete"));
    folder.ok("resume a.csv").says(&["; 0 to compute"]);
}

#[test]
fn a_cap_is_kept_and_its_miss_is_reported() {
    let ran = Folder::new().ok("sweep --n 100 --precision 0.1% --trials 50 -q --out -");
    assert_eq!(ran.says(&["±0.1% is missed", "raise the cap"]).out, rows_of("--n 100 --trials 50"));
    Folder::new().refuses("sweep --precision 0.005", &["percent sign"]);
    Folder::new()
        .refuses("sweep --n 1 --precision 0.001% --out a.csv", &["past the limit", "--trials"]);
}

#[test]
fn the_first_pilot_guesses_the_rows_of_its_own_shard() {
    for shard in ["1/1", "2/4"] {
        let folder = Folder::new();
        let ran = folder.ok(&format!("sweep --n 1e3 --precision 2% --shard {shard} --out a.csv"));
        let guess = ran.err.split_once("suggests about ").unwrap().1.split_once(" rows").unwrap().0;
        let guess: f64 = guess.replace(',', "").parse().unwrap();
        let rows = folder.read("a.csv").lines().count() as f64;
        assert!((0.5..2.0).contains(&(guess / rows)), "{guess} for {rows}");
    }
}
