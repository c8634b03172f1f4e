//! Rows whose seed was rounded by another program count once, and independent rows are all kept.

use crate::support::{Folder, rows_of};

const SEED: &str = "1758000000123456789";

fn trials(folder: &Folder, files: &str) -> (u64, usize) {
    let ran = folder.ok(&format!("report {files} --format json"));
    let cells = ran.json()["series"][0]["cells"].as_array().unwrap().clone();
    (cells.iter().map(|cell| cell["trials"].as_u64().unwrap()).sum(), ran.warnings())
}

/// With 15 digits in every number, as R's `write.csv` saves it.
fn as_r_saves(rows: &str) -> String {
    let round = |cell: &str| match cell.parse::<f64>() {
        Ok(number) if cell.len() > 15 => format!("{number:.14e}"),
        _ => cell.to_owned(),
    };
    rows.lines().map(|line| Vec::from_iter(line.split(',').map(round)).join(",") + "\n").collect()
}

#[test]
fn a_copy_with_a_rounded_seed_counts_once() {
    for (plan, count) in [
        ("--n 10,100 --trials 20", 40),
        ("--n 100 --trials 1", 1),
        ("--n 2 --k 1 --trials 30 --widths grid:2 --heights grid:1", 30),
    ] {
        let (folder, rows) = (Folder::new(), rows_of(&format!("{plan} --seed {SEED}")));
        folder.write("a.csv", &rows);
        folder.write("r.csv", as_r_saves(&rows));
        assert_eq!(trials(&folder, "r.csv"), (count, 0));
        for files in ["a.csv r.csv", "r.csv a.csv"] {
            assert_eq!(trials(&folder, files), (count, 1), "{plan}");
            let merged = folder.ok(&format!("merge {files} --out -")).says(&[SEED, "a copy"]);
            assert_eq!(merged.out, rows);
        }
    }
}

#[test]
fn a_copy_keeps_the_trials_that_the_original_lacks() {
    let (folder, plan) = (Folder::new(), format!("--n 100 --seed {SEED}"));
    folder.write("a.csv", rows_of(&format!("{plan} --trials 5")));
    folder.write("r.csv", as_r_saves(&rows_of(&format!("{plan} --trials 8"))));
    assert_eq!(trials(&folder, "a.csv r.csv"), (8, 1));
}

#[test]
fn a_seed_may_be_rounded_in_any_way_and_only_a_part_copied() {
    let (folder, rows) = (Folder::new(), rows_of(&format!("--n 100 --trials 300 --seed {SEED}")));
    folder.write("a.csv", &rows);
    let late = rows.split_inclusive('\n').enumerate().filter(|(line, _)| !(1..280).contains(line));
    let late = String::from_iter(late.map(|(_, row)| row));
    for rounded in ["1.758E+18", "1758000000123456768", "1.7580000001234568e+18"] {
        folder.write("b.csv", late.replace(SEED, rounded));
        assert_eq!(trials(&folder, "b.csv a.csv"), (300, 1), "{rounded}");
    }
}

#[test]
fn rows_that_agree_by_chance_or_by_law_all_count() {
    let rounded = "1758000000123460000";
    for (sizes, seeds, count) in [
        ("--widths grid:1 --heights grid:1", [SEED, rounded], 20),
        ("--widths grid:2 --heights grid:1", [SEED, rounded], 200),
        ("--widths grid:2 --heights grid:1", ["1", "2"], 200),
        ("", [SEED, rounded], 20),
    ] {
        let folder = Folder::new();
        for (name, seed) in ["a.csv", "b.csv"].into_iter().zip(seeds) {
            folder.write(
                name,
                rows_of(&format!("--n 2 --k 1 {sizes} --trials {count} --seed {seed}")),
            );
        }
        assert_eq!(trials(&folder, "a.csv b.csv"), (2 * count, 0), "{sizes}");
    }
    let folder = Folder::new();
    let names = (1..=20).map(|seed| {
        let plan = format!("--n 1 --trials 1 --widths grid:2 --heights grid:1 --seed {seed}");
        folder.write(&format!("{seed}.csv"), rows_of(&plan));
        format!("{seed}.csv ")
    });
    assert_eq!(trials(&folder, &String::from_iter(names)), (20, 0));
}

#[test]
fn neighbouring_seeds_are_no_copies_although_all_areas_are_equal() {
    for sample in ["w,h\n0.2,0.6\n0.6,0.2\n0.4,0.3\n", "w,h\n0.3,0.7\n"] {
        let folder = Folder::new();
        folder.write("s.csv", sample);
        for last in 0..2 {
            let seed = format!("175800000000{last}");
            folder.ok(&format!(
                "sweep --n 100 --trials 5 --sample s.csv --seed {seed} -o {last}.csv"
            ));
        }
        assert_eq!(trials(&folder, "0.csv 1.csv"), (10, 0), "{sample}");
    }
}
