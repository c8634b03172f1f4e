//! What people read, pinned whole, so that no change to it goes unseen.
//!
//! After an intended change, run `INSTA_UPDATE=always cargo test snapshots` and read the diff.

use crate::support::{Folder, Ran, fixture};

/// Compares text with the file of that name in `snapshots/`.
#[track_caller]
fn assert_pinned(name: &str, text: &str) {
    let text = text.replace(&format!("msp-sim {}", env!("CARGO_PKG_VERSION")), "msp-sim VERSION");
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

/// Each command with all that it prints, as a terminal would show them.
fn transcript(folder: &Folder, commands: &[&str]) -> String {
    let show = |command: &&str| {
        let Ran { code, out, err } = Ran::of(folder.command(command).env_remove("COLUMNS"));
        let command = command.replace('~', " ");
        let is_estimate = |line: &&str| line.starts_with("Estimate for this machine");
        let out =
            out.lines().find(is_estimate).map_or(out.clone(), |it| out.replace(it, "ESTIMATE"));
        format!("$ msp-sim {command}\n{err}{out}[exit {}]\n\n", code.unwrap())
    };
    commands.iter().map(show).collect()
}

/// Keeps nine digits of each long float. The last digits of an interval depend on the platform.
fn rounded(text: &str) -> String {
    let round = |piece: &str| {
        let number = piece.trim_end_matches([',', ' ', '\n']);
        match number.parse::<f64>() {
            Ok(value) if number.len() > 12 => piece.replace(number, &format!("{value:.8e}")),
            _ => piece.to_owned(),
        }
    };
    text.split_inclusive([',', ' ', '\n']).map(round).collect()
}

/// Writes files that between them vary every axis, and returns their names.
fn sweep_every_axis(folder: &Folder) -> &'static str {
    folder.write("tower.sh", fixture("format-3/tower.sh"));
    for plan in [
        "--k 2 --d paper,4*sqrt --widths uniform,power:1.5 --out d.csv",
        "--k n^0.25 --engine leap --out leap.csv",
        "--k 2 --algo storeys --param forecast=1,2 --out params.csv",
        "--strips 2,1 --algo admissible,tower --program tower=sh~tower.sh --out strips.csv",
    ] {
        folder.ok(&format!("sweep --n 200 --trials 5 --quiet {plan}"));
    }
    "d.csv leap.csv params.csv strips.csv"
}

#[test]
fn a_report_in_every_format() {
    let folder = Folder::new();
    let sweep = "sweep --n 1e2..1e4 --algo a,storeys --trials 12 --out a.csv";
    assert_pinned("sweep", &transcript(&folder, &[sweep, &format!("{sweep} --dry-run")]));
    for format in ["table", "csv", "json", "markdown", "latex"] {
        let report = folder.ok(&format!("report a.csv --format {format}")).out;
        assert_pinned(&format!("report-{format}"), &rounded(&report));
    }
    // The figures need matplotlib, so the Python tests look at those.
    let parts = "answer,winners,overview,ratios,waste,quantiles,overflow,paired,growth,claims,plan";
    let page = folder.ok(&format!("report a.csv --format html --only {parts}")).out;
    assert_pinned("report-html", &page);
}

#[test]
fn a_report_of_every_axis() {
    let folder = Folder::new();
    let files = sweep_every_axis(&folder);
    assert_pinned("axes-table", &folder.ok(&format!("report {files}")).out);
    let latex = format!("report {files} --format latex --only answer,overview,ratios,parameters");
    assert_pinned("axes-latex", &folder.ok(&latex).out);
    let report = folder.ok(&format!("report {files} --format json")).json();
    let names = report["series"].as_array().unwrap().iter().map(|series| {
        let cell = &series["cells"][0];
        format!("{}\n  {}\n  {}\n", series["labels"], cell["baseline"], cell["ratio_to"])
    });
    assert_pinned("axes-labels", &String::from_iter(names));
}

#[test]
fn the_status_and_the_merging_of_unfinished_files() {
    let folder = Folder::new();
    sweep_every_axis(&folder);
    for name in ["d.csv", "strips.csv"] {
        let rows = folder.read(name);
        folder.write(name, String::from_iter(rows.split_inclusive('\n').take(8)));
    }
    for shard in [1, 3] {
        folder.ok(&format!("sweep --n 10,20 --trials 7 --shard {shard}/3 --out {shard}.csv"));
    }
    let commands = [
        "status d.csv",
        "status strips.csv",
        "status params.csv",
        "status 1.csv",
        "report d.csv 1.csv 3.csv --only answer",
        "merge 1.csv 3.csv --out shards.csv",
        "status shards.csv",
        "merge d.csv leap.csv --out joined.csv",
        "sweep --n 200 --k 2 --d paper,4*sqrt --widths uniform,power:1.5 --trials 2 --out d.csv -q",
    ];
    assert_pinned("status", &transcript(&folder, &commands));
}

#[test]
fn the_outputs_of_pack() {
    let folder = Folder::new();
    folder.write("sixteen.csv", fixture("sixteen.csv"));
    let commands = [
        "pack --n 16 --k 2 --out a.csv --svg a.svg --html a.html --timeline timeline.csv",
        "pack --n 16 --k 2 --widths power:1.5 --param forecast=2 --format json",
        "pack --n 16 --k 2 --algo all",
        "pack --n 16 --strips 1,2 --algo admissible,best-fit --format json",
        "pack sixteen.csv --strip-width 20 --k 5 --algo all",
    ];
    assert_pinned("pack", &transcript(&folder, &commands));
    for name in ["a.csv", "a.svg", "a.html", "timeline.csv"] {
        assert_pinned(&format!("pack-{}", name.replace('.', "-")), &folder.read(name));
    }
}

#[test]
fn the_messages_that_name_settings() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --trials 1 --out a.csv");
    folder.write("notes.txt", "mine");
    folder.write("c.toml", "n = 100\nk = \"1,500\"\nalgo = \"shelf\"\nd = 4\ntrials = 1");
    folder.write("dies.sh", "echo online gap=0; read -r problem; read -r rectangle");
    let commands = [
        "sweep --n 4 --k 3",
        "sweep --n 4,100 --k 3 --dry-run",
        "sweep --n 1..1e3:+1 --k 1..200:+1 --algo shelf",
        "sweep --n 10,20 --trials 1e8",
        "sweep --algo shelf --engine leap",
        "sweep --strips 1,2",
        "sweep --n 1e9 --algo search",
        "sweep --param effort=1",
        "sweep --config c.toml --dry-run",
        "sweep --n 10 --seed 2 --out a.csv",
        "sweep --n 20 --out a.csv",
        "merge a.csv --out notes.txt",
        "pack --n 4 --k 3",
        "pack --n 4 --k 1,2",
        "pack --n 4 --param forecast=1,2",
        "pack --n 4 --widths uniform,power:2",
        "sweep --n 9 --algo p --program p=sh~dies.sh --param gap=2 --widths grid:4 --trials 1 -qo p.csv",
    ];
    assert_pinned("messages", &transcript(&folder, &commands));
}

#[test]
fn the_help() {
    let commands = ["", "sweep", "resume", "status", "report", "plot", "merge", "pack"]
        .map(|command| format!("{command} --help").trim_start().to_owned());
    assert_pinned("help", &transcript(&Folder::new(), &commands.each_ref().map(String::as_str)));
}
