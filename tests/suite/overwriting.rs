//! Which files an output may replace. `test_plot.py` does the same for figures, which need Python.

use std::io::Read;

use crate::support::{Folder, fixture, gzipped, rows_of};

/// Every output of every command: the command that writes it, the file that this makes, and the
/// same output as the release of format 3 wrote it.
const OUTPUTS: [(&str, &str, &str); 14] = [
    ("sweep --n 10 --trials 2 --out made", "made", "trials.csv"),
    ("sweep --n 10 --trials 2 --out made", "made.run.toml", "trials.run.toml"),
    ("merge in.csv --out made", "made", "trials.csv"),
    ("merge in.csv --out made", "made.run.toml", "trials.run.toml"),
    ("pack --n 9 --out made", "made", "placements.csv"),
    ("pack --n 9 --svg made", "made", "picture.svg"),
    ("pack --n 9 --html made", "made", "replay.html"),
    ("pack --n 9 --timeline made", "made", "timeline.csv"),
    ("report in.csv --format table --out made", "made", "report.txt"),
    ("report in.csv --format markdown --out made", "made", "report.md"),
    ("report in.csv --format latex --out made", "made", "report.tex"),
    ("report in.csv --format csv --out made", "made", "report.csv"),
    ("report in.csv --format json --out made", "made", "report.json"),
    ("report in.csv --format html --only answer --out made", "made", "report.html"),
];

/// Each begins as some output does.
const PEOPLES_FILES: [&str; 10] = [
    "## Answer\n\nDear referee, thank you for your remarks.\n",
    "Answer\n──────\n\nAt N = 1e7 I would expect less.\n",
    "algo,engine,notes\na,direct,mine\n",
    "id,width,height\n1,2,3\n",
    "remaining,full_containers,mine\n1,2,3\n",
    "n = [10]\ntrials = 2\n",
    "{\n  \"series\": [\"Dark\", \"Severance\"]\n}\n",
    "% A report\n\\section{Mine}\n",
    "<svg xmlns=\"http://www.w3.org/2000/svg\"></svg>\n",
    "<!DOCTYPE html>\n<body class=\"report\">\n",
];

fn with_results() -> Folder {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 2 --out in.csv");
    folder
}

fn released(name: &str) -> String {
    fixture(&format!("format-3/outputs/{name}"))
}

#[test]
fn every_output_replaces_its_own_kind_and_nothing_else() {
    let fresh = OUTPUTS.map(|(command, file, _)| {
        let folder = with_results();
        folder.ok(command);
        folder.read(file)
    });
    for ((command, file, kind), ours) in OUTPUTS.iter().zip(&fresh) {
        let folder = with_results();
        let of_kinds = |is_ours: bool| {
            let chosen = OUTPUTS.iter().zip(&fresh).filter(|(it, _)| (it.2 == *kind) == is_ours);
            Vec::from_iter(chosen.flat_map(|(it, today)| [released(it.2), today.clone()]))
        };
        for foreign in of_kinds(false).into_iter().chain(PEOPLES_FILES.map(String::from)) {
            folder.write(file, foreign);
            folder.refuses(command, &[file]);
        }
        folder.ok(&format!("{command} --force"));
        assert_eq!(folder.read(file), *ours, "{command}");

        for earlier in of_kinds(true).into_iter().chain([String::new()]) {
            let folder = with_results();
            folder.write(file, earlier);
            folder.ok(command);
            assert_eq!(folder.read(file), *ours, "{command}");
        }
    }
}

#[test]
fn the_walk_has_every_flag_that_names_an_output() {
    let folder = Folder::new();
    let inputs = ["--config", "--sample"];
    for command in ["sweep", "resume", "status", "merge", "report", "pack"] {
        let help = folder.ok(&format!("{command} --help")).out;
        let words = Vec::from_iter(help.split_whitespace());
        let flags =
            words.windows(2).filter(|it| it[0].starts_with("--") && it[1].contains("<FILE"));
        for flag in flags.map(|pair| pair[0]).filter(|flag| !inputs.contains(flag)) {
            let uses_it = |line: &str| line.starts_with(command) && line.contains(flag);
            assert!(OUTPUTS.iter().any(|output| uses_it(output.0)), "{command} {flag}");
        }
    }
}

#[test]
fn an_empty_report_replaces_no_other_file() {
    let (folder, command) = (Folder::new(), "report in.csv --only parameters --out notes.md");
    folder.write("in.csv", rows_of("--n 10 --trials 1"));
    assert_eq!(folder.ok("report in.csv --only parameters --format md").out.trim(), "");
    folder.write("notes.md", "My notes\n");
    folder.refuses(command, &["notes.md exists", "--force"]);
    folder.ok(&format!("{command} --force"));
    folder.ok(command);
}

#[test]
fn an_old_report_with_a_persons_words_in_it_is_theirs() {
    let folder = with_results();
    folder.write("x.md", released("report.md") + "\nI find this surprising.\n");
    folder.refuses("report in.csv --out x.md", &["x.md exists"]);
}

#[test]
fn no_input_is_replaced_even_by_force() {
    let folder = with_results();
    folder.write("jobs.csv", "w,h\n0.5,1\n");
    folder.write("c.toml", "n = 10\n");
    folder.write("tower.sh", "echo online; cat >/dev/null\n");
    folder.shell("ln -s jobs.csv link.csv; ln in.csv hard.csv").exits(0);
    for command in [
        "sweep --n 9 --program t=sh~tower.sh --out tower.sh",
        "sweep --n 9 --sample jobs.csv --out link.csv",
        "sweep --config c.toml --out c.toml",
        "pack --n 9 --program t=sh~tower.sh --algo t --svg tower.sh",
        "pack jobs.csv --out ./jobs.csv",
        "pack --n 9 --sample jobs.csv --html jobs.csv",
        "report in.csv --out hard.csv",
        "report in.csv --out in.run.toml",
        "merge in.csv --out in.run.toml",
    ] {
        folder.refuses(&format!("{command} --force"), &["is also an input"]);
    }
    folder.refuses("pack --n 9 --out p --svg ./p --force", &["the same place"]);
}

#[test]
fn the_gate_comes_before_the_work() {
    let folder = Folder::new();
    folder.write("mine", "My notes\n");
    folder.write("damaged.csv", "no rows");
    for command in ["pack damaged.csv --svg", "report damaged.csv --out", "merge damaged.csv --out"]
    {
        folder.refuses(&format!("{command} mine"), &["mine exists"]);
    }
    folder.write("u.run.toml", "My notes\n");
    folder.refuses("sweep --n 1e13 --precision 1% --out u.csv", &["u.run.toml exists"]);
    folder.ok("sweep --out u.csv --dry-run").says(&["would be refused", "u.run.toml exists"]);
}

#[test]
fn a_name_that_belies_its_content_brings_a_warning() {
    let folder = with_results();
    for (command, said) in [
        ("sweep --n 9 --out z.csv.gz", ".gz file, but it will hold plain CSV"),
        ("sweep --n 9 --out z.parquet", ".parquet file, but it will hold plain CSV"),
        ("merge in.csv --out m.xlsx", ".xlsx file, but it will hold plain CSV"),
        ("pack --n 9 --svg p.PDF", ".pdf file, but it will hold SVG"),
        ("report in.csv --format json --out r.csv", ".csv file, but it will hold JSON"),
    ] {
        assert_eq!(folder.ok(command).says(&[said]).warnings(), 1);
    }
    for command in ["sweep --n 9 --out f0.5", "sweep --n 9 --out z.dat", "report in.csv --out r.md"]
    {
        assert_eq!(folder.ok(command).warnings(), 0, "{command}");
    }
}

#[test]
fn a_gzipped_file_stays_gzipped() {
    let folder = Folder::new();
    folder.write("f.csv.gz", gzipped(rows_of("--n 10 --trials 2").as_bytes()));
    folder.write("more.csv", rows_of("--n 20 --trials 2"));
    folder.refuses("sweep --n 10 --trials 3 --out f.csv.gz", &["is gzipped"]);
    assert_eq!(folder.ok("merge f.csv.gz more.csv --out f.csv.gz").warnings(), 0);
    let (file, mut rows) = (std::fs::File::open(folder.path("f.csv.gz")).unwrap(), String::new());
    flate2::read::GzDecoder::new(file).read_to_string(&mut rows).unwrap();
    assert_eq!(rows, rows_of("--n 10,20 --trials 2"));
}
