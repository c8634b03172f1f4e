//! Which files an output may replace. `test_plot.py` does the same for figures, which need Python.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::signals::Running;
use crate::support::{Folder, fixture, gunzipped, gzipped, rows_of};

/// Every output that is replaced whole. Each writes the file `made`, and `#` stands for a number
/// that changes its content.
const OUTPUTS: [&str; 10] = [
    "pack --n 1#0 --out made",
    "pack --n 1#0 --svg made",
    "pack --n 1#0 --html made",
    "pack --n 1#0 --timeline made",
    "report #.csv --format table --out made",
    "report #.csv --format markdown --out made",
    "report #.csv --format latex --out made",
    "report #.csv --format csv --out made",
    "report #.csv --format json --out made",
    "report #.csv --format html --only answer --out made",
];
/// These write the results file `made`, and `made.run.toml`.
const STORING: [&str; 2] = ["sweep --n 10 --trials 2 --out made", "merge in.csv --out made"];

fn with_results() -> Folder {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 2 --out in.csv");
    folder.write("1.csv", folder.read("in.csv"));
    folder.write("2.csv", rows_of("--n 20 --trials 2"));
    folder
}

fn in_two_forms(command: &str) -> [String; 2] {
    ["1", "2"].map(|number| command.replace('#', number))
}

#[test]
fn an_output_replaces_what_msp_sim_wrote_until_one_byte_is_edited() {
    for [first, second] in OUTPUTS.map(in_two_forms) {
        let folder = with_results();
        folder.write("made", "");
        folder.ok(&first);
        let earlier = folder.read("made");
        folder.ok(&second);
        let ours = folder.read("made");
        assert_ne!(ours, earlier, "{second}");

        let mut flipped = ours.clone().into_bytes();
        flipped[ours.len() / 2] ^= 1;
        for edited in [flipped, format!("{ours}My note\n").into(), "My notes\n".into(), "\n".into()]
        {
            folder.write("made", edited);
            folder.refuses(&second, &["made exists", "--force"]);
        }
        folder.ok(&format!("{second} --force"));
        assert_eq!(folder.read("made"), ours);

        // A copy of any earlier output is no one's work either.
        folder.write("made", earlier);
        folder.ok(&second);
    }
}

#[test]
fn without_the_record_only_the_same_bytes_are_replaced() {
    for [first, second] in OUTPUTS.map(in_two_forms) {
        let folder = with_results();
        // No folder can be made here, even by root.
        std::fs::write(folder.cache().join("msp-sim"), "").unwrap();
        for _ in 0..2 {
            assert_eq!(folder.ok(&first).warnings(), 0);
        }
        folder.refuses(&second, &["made exists", "--force"]);
    }
}

#[test]
fn one_refused_output_stops_them_all_and_long_work_says_so_early() {
    let folder = Folder::new();
    folder.write("mine.svg", "My notes\n");
    folder.refuses("pack --n 9 --out p.csv --svg mine.svg", &["mine.svg exists"]);

    let mut pack = folder.command("pack --n 2e4 --algo search --param effort=1000 --svg mine.svg");
    let mut running = Running(pack.stderr(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(running.0.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("mine.svg exists, and will be refused")));
}

#[test]
fn no_output_replaces_a_results_file_or_a_run_toml() {
    let folder = with_results();
    folder.ok("merge in.csv --out merged.csv");
    for stored in ["in.csv", "in.run.toml", "merged.csv", "merged.run.toml"] {
        for command in ["pack --n 9 --out", "report 2.csv --format csv --out"] {
            folder.refuses(&format!("{command} {stored}"), &["exists", "--force"]);
        }
    }
}

#[test]
fn a_results_file_and_a_run_toml_replace_only_their_like() {
    let [rows, plan] =
        ["csv", "run.toml"].map(|end| fixture(&format!("format-3/outputs/trials.{end}")));
    let titled = format!("My best run\n{rows}");
    for command in STORING {
        for file in ["made", "made.run.toml"] {
            let folder = with_results();
            folder.ok(&format!("report in.csv --format csv --out {file}"));
            folder.refuses(command, &[file]);
            for foreign in ["algo,engine,notes\na,direct,mine\n", "n = [10]\n", &titled] {
                folder.write(file, foreign);
                folder.refuses(command, &[file]);
            }
            folder.ok(&format!("{command} --force"));
            folder.ok(command);
        }
        let without_comment = plan.split_once('\n').unwrap().1;
        for earlier in [&plan, without_comment, &plan.replace("seed", "sead"), ""] {
            let folder = with_results();
            folder.write("made", &rows);
            folder.write("made.run.toml", earlier);
            folder.ok(command);
            assert!(folder.ok("status made").out.contains("complete"), "{command}");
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
            assert!(OUTPUTS.into_iter().chain(STORING).any(uses_it), "{command} {flag}");
        }
    }
}

#[test]
fn a_part_that_does_not_apply_says_why_and_replaces_no_table() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 2 --algo shelf --out one.csv");
    folder.ok("sweep --n 10..1e4 --k 1 --algo a,shelf,lp-bound --param forecast=1,2 --out all.csv");
    for (part, cause) in [
        ("winners", "two algorithms"),
        ("limits", "no limit"),
        ("ratios", "baseline"),
        ("parameters", "no parameter"),
        ("growth", "values of N"),
        ("excess", "lp-bound"),
        ("overflow", "has an overflow"),
        ("paired", "needs `a`"),
        ("claims", "are about `a`"),
    ] {
        assert_eq!(folder.ok(&format!("report all.csv --only {part} --out t.tex")).warnings(), 0);
        assert!(folder.read("t.tex").contains("begin{tabular}"), "{part}");
        let said = [&format!("`{part}` does not apply"), cause];
        for rest in ["--out t.tex --force", "--out new.html", ""] {
            folder.refuses(&format!("report one.csv --only {part} {rest}"), &said);
        }
        let with_another = folder.ok(&format!("report one.csv --only waste,{part}")).says(&said);
        assert_eq!(with_another.out, folder.ok("report one.csv --only waste").out);
    }
    for part in ["answer", "overview", "waste", "quantiles"] {
        let ran = folder.ok(&format!("report one.csv --only {part}"));
        assert!(ran.out.lines().count() > 3 && ran.warnings() == 0, "{part}");
    }
    folder.refuses("report all.csv --only excess,limits --of height", &["drop --of", "the height"]);
    folder.refuses("report all.csv --only figures,plan --out t.tex", &["only --format html"]);
    let piped = folder.shell("cat all.csv | $0 report - --only figures --out page.html");
    piped.exits(2).says(&["`figures` cannot be drawn"]);
    assert!(!folder.path("page.html").exists());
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
fn a_sweep_and_a_merge_are_refused_before_the_work() {
    let folder = Folder::new();
    folder.write("mine", "My notes\n");
    folder.write("damaged.csv", "no rows");
    folder.refuses("merge damaged.csv --out mine", &["mine exists"]);
    folder.write("u.run.toml", "My notes\n");
    folder.refuses("sweep --n 1e13 --precision 1% --out u.csv", &["u.run.toml exists"]);
    folder.ok("sweep --out u.csv --dry-run").says(&["would be refused", "u.run.toml exists"]);
}

#[test]
fn a_name_that_belies_its_content_brings_a_warning() {
    let folder = with_results();
    for (command, said) in [
        ("pack --n 9 --out z.csv.gz", ".gz file, but it will hold plain CSV"),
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
fn a_finished_results_file_is_gzipped_if_its_name_says_so() {
    let folder = Folder::new();
    folder.write("f.csv.gz", gzipped(rows_of("--n 10 --trials 2").as_bytes()));
    folder.write("more.csv", rows_of("--n 20 --trials 2"));
    assert_eq!(folder.ok("merge f.csv.gz more.csv --out f.csv.gz").warnings(), 0);
    assert_eq!(gunzipped(&folder.path("f.csv.gz")), rows_of("--n 10,20 --trials 2"));
    assert_eq!(folder.ok("sweep --n 10,20 --trials 3 --out f.csv.gz").warnings(), 0);
    assert_eq!(gunzipped(&folder.path("f.csv.gz")), rows_of("--n 10,20 --trials 3"));

    // A run that is stopped leaves its file plain.
    folder.write("f.csv.gz", rows_of("--n 10 --trials 3"));
    for (command, name) in [
        ("resume f.csv.gz", "f.csv.gz"),
        ("sweep --n 10,20 --trials 3 --out g.csv.gz", "g.csv.gz"),
        ("merge f.csv.gz --out h.csv.gz", "h.csv.gz"),
    ] {
        assert_eq!(folder.ok(command).warnings(), 0);
        assert_eq!(gunzipped(&folder.path(name)), rows_of("--n 10,20 --trials 3"));
    }
}
