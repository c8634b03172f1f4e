//! A user's own sizes: the tables of `cdf` laws, and named samples.

use msp_sim::{Algorithm, Law, Plan, Rectangle, Results, Rule, Sample, Sweep, Trial};

use crate::saved_forms::{table_forms, text_forms};
use crate::support::{Folder, Ran, column, gzipped, mean_and_error, numbers, rows_of};

const TWO: &str = "size,probability\n0.25,0\n0.25,0.7\n0.5,0.7\n0.5,1\n";
const SLOPES: &str = "size,probability\n0,0\n0.1,0.5\n0.1,0.6\n0.4,0.6\n1,1\n";
const JOBS: &str = "w,h,copies\n1,3,40\n2,700,9\n16,2,5\n";
const SMALL: &str = "--n 10,100 --k 1 --algo a,storeys --trials 2";
const ALL_KINDS: &str = "--widths uniform,cdf:two.csv --heights cdf:slopes.csv --sample jobs=jobs.csv \
                         --sample other=other.csv --strip-width 16";

fn with_files() -> Folder {
    let folder = Folder::new();
    let other = JOBS.replace("700", "7");
    for (name, content) in [("two", TWO), ("slopes", SLOPES), ("jobs", JOBS), ("other", &other)] {
        folder.write(&format!("{name}.csv"), content);
    }
    folder
}

fn swept(folder: &Folder, flags: &str) -> String {
    folder.ok(&format!("sweep {SMALL} {flags} -q --out -")).out
}

/// Each width and height that a table gives, as shares, with the uniform draw behind it.
fn drawn(rows: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let sizes = |law: Law| {
        let (scale, all) = Trial { seed: 1, n: 5000, trial: 0 }.rectangles_of(law, law);
        all.flat_map(move |it| <[f64; 2]>::from(scale.size(it)))
    };
    sizes(Law::UNIFORM).zip(sizes(Law::cdf("table", rows.to_vec()).unwrap())).collect()
}

#[test]
fn a_jump_gives_exactly_its_size() {
    for sizes in [[0.25, 0.5], [0.1, 0.3], [1.0 / 3.0, 1.0], [1.0 / 1024.0, 0.123_456_7]] {
        let [low, high] = sizes;
        let rows = [(low, 0.0), (low, 0.7), (high, 0.7), (high, 1.0)];
        // No grid within the limit holds both of the last two, so they round up.
        let slack = if high == 0.123_456_7 { 2e-7 } else { 0.0 };
        let is_right =
            |&(u, size): &(f64, f64)| (0.0..=slack).contains(&(size - sizes[usize::from(u > 0.7)]));
        assert!(drawn(&rows).iter().all(is_right), "{sizes:?}");
    }
    // Between slopes too, and from the digits that a spreadsheet or a sum of floats leaves.
    for (typed, meant) in [(0.333_333_333_333_333, 1.0 / 3.0), (0.1 + 0.2, 0.3)] {
        let sizes = drawn(&[(0.0, 0.0), (typed, 0.2), (typed, 0.6), (1.0, 1.0)]);
        assert!(
            sizes.iter().filter(|(u, _)| (0.2..0.6).contains(u)).all(|&(_, size)| size == meant)
        );
    }
}

#[test]
fn a_size_is_where_the_lines_reach_the_draw() {
    // Many rows share a bucket of the guide, and some have no chance at all.
    let steep =
        (0..=3000).map(|row| f64::from(row) / 3000.0).map(|x| (x, 1.0 - (1.0 - x).powi(40)));
    let gaps = [(0.0, 0.0), (0.1, 0.0), (0.2, 0.5), (0.7, 0.5), (0.7, 0.5), (0.9, 1.0), (1.0, 1.0)];
    for rows in
        [Vec::from_iter(steep), gaps.to_vec(), vec![(0.0, 0.0), (1e-300, 1e-320), (1.0, 1.0)]]
    {
        for (u, size) in drawn(&rows) {
            let end = rows.iter().position(|row| row.1 >= u).unwrap();
            let ((x0, p0), (x1, p1)) = (rows[end - 1], rows[end]);
            let exact = x0 + (x1 - x0) * (u - p0) / (p1 - p0);
            assert!((-1e-12..2e-7).contains(&(size - exact)), "{u}: {size} for {exact}");
        }
    }
}

#[test]
fn a_table_of_the_uniform_law_agrees_with_it_and_storeys_plans_for_a_table() {
    let folder = with_files();
    folder.write("flat.csv", "size,probability\n0,0\n0.3,0.3\n1,1\n");
    folder.write("half.csv", "size,probability\n0,0\n0.5,1\n");
    folder.write("tenths.csv", "size,probability\n0.1,0\n0.1,0.5\n0.3,0.5\n0.3,1\n");
    let waste = |flags: &str| {
        let rows = folder.ok(&format!("sweep --n 1e4 --k 1 --trials 60 {flags} -q --out -")).out;
        mean_and_error(&numbers(&rows, "s_sp"))
    };
    for (table, formula) in [
        ("--widths cdf:flat.csv --heights cdf:flat.csv", ""),
        ("--algo storeys --heights cdf:flat.csv", "--algo storeys"),
        ("--algo storeys --widths cdf:half.csv", "--algo storeys --widths uniform:0:0.5"),
    ] {
        let ((ours, _), (theirs, error)) = (waste(table), waste(formula));
        assert!((ours - theirs).abs() < 2.0 * error, "{table}: {ours} and {theirs}");
    }
    // Algorithm A's containers waste over 1,000 here.
    for table in ["two", "tenths"] {
        assert!(waste(&format!("--algo storeys --widths cdf:{table}.csv")).0 < 25.0, "{table}");
    }
}

#[test]
fn a_table_is_read_however_it_is_saved() {
    let folder = with_files();
    let expected = swept(&folder, "--widths cdf:slopes.csv");
    let body = SLOPES.split_once('\n').unwrap().1;
    let others = [
        ("gzip", gzipped(SLOPES.as_bytes())),
        ("no header", body.into()),
        ("NumPy's header", format!("# size probability\n{}", body.replace(',', " ")).into()),
        ("a sum that misses 1", SLOPES.replace("1,1", "1,0.9999999999999999").into()),
    ];
    for (name, saved) in text_forms(SLOPES).into_iter().chain(table_forms(SLOPES)).chain(others) {
        folder.write("slopes.csv", saved);
        assert_eq!(swept(&folder, "--widths cdf:slopes.csv"), expected, "{name}");
    }
}

#[test]
fn a_table_that_is_no_law_is_refused_with_its_line() {
    let folder = Folder::new();
    for (rows, parts) in [
        ("0,0\n0.5,0.6\n0.7,0.4\n1,1", ["line 4", "probability falls from 0.6 to 0.4"]),
        ("0,0\n0.5,0.6\n0.4,0.7\n1,1", ["line 4", "size falls from 0.5 to 0.4"]),
        ("0.25,0.7\n0.5,1", ["line 2", "must be 0"]),
        ("0,0\n0.5,0.999", ["line 3", "must be 1"]),
        ("0,0\n64,1", ["line 3", "size 64 is outside the strip"]),
        ("-0.1,0\n1,1", ["line 2", "outside the strip"]),
        ("0,0\n1,100", ["line 3", "not from 0 to 1"]),
        ("0,0\n0,0.5\n1,1", ["line 3", "the size 0"]),
        ("0,0\n0.5,nan\n1,1", ["line 3: probability", "not a number"]),
        ("0,0\n,0.5\n1,1", ["line 3: size", "empty"]),
        ("", ["bad.csv", "no rows"]),
    ] {
        folder.write("bad.csv", format!("size,probability\n{rows}\n"));
        folder.refuses(
            "sweep --heights cdf:bad.csv --out a.csv",
            &[&["--heights"], &parts[..]].concat(),
        );
    }
    for (content, part) in
        [("x,cdf\n0,0\n1,1\n", "no columns `size`"), ("size,p\n0,0\n", "`probability`")]
    {
        folder.write("bad.csv", content);
        folder.refuses("pack --n 9 --widths cdf:bad.csv", &[part]);
    }
    assert!(
        Law::cdf("x", [(0.0, 0.0), (f64::NAN, 1.0)]).unwrap_err().to_string().contains("row 2")
    );
}

#[test]
fn samples_run_beside_each_other_and_beside_laws_with_the_rows_that_each_has_alone() {
    let folder = with_files();
    let all = swept(&folder, ALL_KINDS);
    let wastes_of = |name: &str| {
        let rows = all.lines().enumerate().filter(|(at, row)| *at == 0 || row.contains(name));
        numbers(&String::from_iter(rows.map(|(_, row)| format!("{row}\n"))), "s_sp")
    };
    for (name, alone) in [
        ("sample:jobs:", "--sample jobs.csv --strip-width 16"),
        ("sample:other:", "--sample x=other.csv --strip-width 16"),
        ("uniform/cdf:slopes:", "--heights cdf:slopes.csv"),
    ] {
        assert_eq!(wastes_of(name), numbers(&swept(&folder, alone), "s_sp"), "{name}");
    }
    let beside_uniform =
        format!("sweep {SMALL} --widths uniform --sample j=jobs.csv --strip-width 16");
    folder.ok(&format!("{beside_uniform} --out u.csv"));
    folder.ok("resume u.csv").says(&["Reused 16 rows"]);

    let config =
        "widths = ['uniform', 'cdf:two.csv']\nheights = 'cdf:slopes.csv'\nstrip_width = 16\n";
    for samples in [
        "[sample]\njobs = 'jobs.csv'\nother = 'other.csv'",
        "sample = ['other=other.csv', 'jobs=jobs.csv']",
    ] {
        folder.write("c.toml", format!("{config}{samples}"));
        assert_eq!(swept(&folder, "--config c.toml"), all);
    }
    // A flag takes the place of all the config's samples.
    assert!(!swept(&folder, "--config c.toml --sample other=other.csv").contains("jobs"));
    // The name of a file that is there keeps its meaning.
    folder.write("k=1.csv", JOBS);
    let unnamed = |file: &str| swept(&folder, &format!("--sample {file} --strip-width 16"));
    assert_eq!(unnamed("k=1.csv"), unnamed("jobs.csv"));
}

#[test]
#[cfg(unix)]
fn a_run_resumes_after_a_move_and_never_after_a_change() {
    let folder = with_files();
    let whole = swept(&folder, ALL_KINDS);
    folder.ok(&format!("sweep {SMALL} {ALL_KINDS} --out runs/a.csv"));
    folder.keep_rows("runs/a.csv", 11);
    for (file, content, noun) in [("two.csv", TWO, "table"), ("jobs.csv", JOBS, "sample")] {
        folder.write(file, content.replace('7', "6"));
        folder.refuses("resume runs/a.csv", &[noun, &format!("{file} has changed"), "restore"]);
        let again = format!("sweep {SMALL} {ALL_KINDS} --out runs/a.csv");
        folder.refuses(&again, &[&format!("the {noun} file has changed")]);
        folder.write(file, content);
        folder
            .refuses(&again.replace("runs/a.csv", &format!("{file} --force")), &["also an input"]);
    }
    folder.refuses("pack --n 9 --widths cdf:two.csv --out two.csv --force", &["also an input"]);
    folder.shell("mkdir moved; mv runs moved").exits(0);
    folder.shell("mkdir away; mv *.csv away").exits(0);
    assert!(folder.ok("status moved/runs/a.csv").out.contains("sample:jobs"));
    folder.refuses("resume moved/runs/a.csv", &["two.csv", "put the table beside the run TOML"]);
    folder.shell("mv away/* moved").exits(0);
    folder.ok("resume moved/runs/a.csv").says(&["The table has moved", "The sample has moved"]);
    assert_eq!(folder.read("moved/runs/a.csv"), whole);
}

#[test]
fn shards_and_parts_merge_and_a_new_name_changes_no_row() {
    let folder = with_files();
    let whole = swept(&folder, ALL_KINDS);
    folder.write("copy.csv", TWO);
    let renamed = ALL_KINDS.replace("two.csv", "copy.csv").replace("jobs=", "zeta=");
    for (shard, sizes) in [(1, ALL_KINDS), (2, &renamed), (3, &renamed)] {
        folder.ok(&format!("sweep {SMALL} {sizes} --shard {shard}/3 --out {shard}.csv"));
    }
    folder.ok("merge 1.csv 2.csv 3.csv --out a.csv");
    let merged = folder.read("a.csv");
    assert_eq!(column(&merged, "s_sp"), column(&whole, "s_sp"));
    assert_eq!(std::collections::BTreeSet::from_iter(column(&merged, "sizes")).len(), 4);
    folder
        .ok(&format!("sweep {SMALL} {ALL_KINDS} --out a.csv"))
        .says(&["0 to compute", "new name"]);
    assert_eq!(folder.read("a.csv"), whole);

    // A released run's sample can be given a name, and company.
    folder.ok(&format!("sweep {SMALL} --sample jobs.csv --strip-width 16 --out old.csv"));
    folder.ok(&format!("sweep {SMALL} {ALL_KINDS} --out old.csv")).says(&["Reused 8 rows"]);
    assert_eq!(folder.read("old.csv"), whole);

    let (laws, samples) = ALL_KINDS.split_at(ALL_KINDS.find("--sample").unwrap());
    folder.ok(&format!("sweep {SMALL} {laws} --out laws.csv"));
    folder.ok(&format!("sweep {SMALL} {samples} --out samples.csv"));
    folder.ok("merge samples.csv laws.csv --out both.csv");
    folder.ok("resume both.csv").says(&["Reused 32 rows", "; 0 to compute"]);
}

#[test]
fn names_stay_text_in_files_filters_and_every_report() {
    let folder = with_files();
    folder.write("beta(2,5).csv", SLOPES);
    let name = "<b>|$x_$, 5% \"é\" _a_";
    let mut sweep =
        folder.command(&format!("sweep {SMALL} --widths cdf:beta(2,5).csv,uniform --out a.csv"));
    sweep.args([
        "--strip-width",
        "16",
        "--sample",
        "1e3=other.csv",
        "--sample",
        &format!("{name}=jobs.csv"),
    ]);
    Ran::of(&mut sweep).exits(0);
    let whole = folder.read("a.csv");
    for (format, spelt) in [
        ("table", name),
        ("markdown", r#"\<b>\|\$x\_\$, 5% "é" \_a\_"#),
        ("latex", r#"$<$b$>$\textbar{}\$x\_\$, 5\% "é" \_a\_"#),
        ("json", r#"sample <b>|\\$x_\\$, 5% \"é\" _a_"#),
    ] {
        let report = folder.ok(&format!("report a.csv --only all --format {format}")).out;
        assert!(
            [spelt, "the sample 1e3", "cdf:beta(2,5)"].iter().all(|it| report.contains(it)),
            "{report}"
        );
    }
    let hash = &whole[whole.find("sample:1e3:").unwrap() + 11..][..4];
    for (filter, kept) in [
        ("sizes=1E3", "sample:1e3"),
        ("sizes=sample:1e3", "sample:1e3"),
        (&*format!("sizes=sample:{hash}"), "sample:1e3"),
        ("widths=cdf:beta(2%2C5)", "cdf:beta"),
        ("sizes=beta(2%2C5)/uniform", "cdf:beta"),
    ] {
        let report = folder.ok(&format!("report a.csv --series {filter} --format csv")).out;
        assert_eq!(report.lines().count(), 5, "{filter}");
        assert!(report.lines().skip(1).all(|row| row.contains(kept)), "{filter}");
    }
    // A crash can cut a row inside a letter.
    folder.write("a.csv", &whole.as_bytes()[..whole.find('é').unwrap() + 1]);
    folder.ok("report a.csv").says(&["ignoring the last row"]);
    folder.ok("resume a.csv");
    assert_eq!(folder.read("a.csv"), whole);
}

#[test]
fn two_tables_with_one_name_are_told_apart() {
    let folder = with_files();
    folder.write("two.txt", SLOPES);
    let report =
        folder.ok(&format!("sweep {SMALL} --widths cdf:two.csv,cdf:two.txt --out a.csv")).out;
    for sizes in column(&folder.read("a.csv"), "sizes") {
        let label = &sizes[.."cdf:two:".len() + 8];
        assert!(report.contains(&format!("{label}/uniform")), "{report}");
        assert!(
            folder
                .ok(&format!("report a.csv --baseline widths={label} --only ratios"))
                .out
                .contains(label)
        );
    }
}

#[test]
fn a_row_cut_after_its_table_is_never_counted() {
    let folder = with_files();
    let rows =
        folder.ok("sweep --n 9 --trials 2 --widths cdf:two.csv --heights power:25 -q --out -").out;
    for cut in 2..12 {
        folder.write("a.csv", &rows[..rows.len() - cut]);
        assert_eq!(numbers(&folder.ok("report a.csv --format csv").out, "trials"), [1.0], "{cut}");
    }
}

#[test]
fn sizes_that_cannot_run_together_are_refused() {
    let folder = with_files();
    folder.write("copy.csv", TWO);
    for (flags, parts) in [
        ("--sample jobs.csv --sample other.csv", ["needs a name", "NAME=FILE"]),
        ("--sample a=jobs.csv --sample A=other.csv", ["a name of its own", "NAME=FILE"]),
        ("--sample jobs.csv --sample b=other.csv", ["needs a name", "--sample jobs=jobs.csv"]),
        ("--sample jobs.csv --widths grid:2", ["To run both", "--sample jobs=jobs.csv"]),
        (
            "--sample a=jobs.csv --sample b=jobs.csv --strip-width 16",
            ["`sample:a` and `sample:b`", "drop one"],
        ),
        ("--sample a=", ["no file is named", "NAME=FILE"]),
        ("--sample a=none.csv", ["no such file", "none.csv"]),
        ("--widths cdf:two.csv,cdf:copy.csv", ["`cdf:two` and `cdf:copy`", "drop one"]),
        ("--widths cdf", ["names no table", "cdf:FILE"]),
        ("--widths cdf:", ["names no table", "cdf:FILE"]),
        ("--widths cdf:none.csv", ["--widths", "none.csv"]),
        ("--widths cdf:two.csv,gird:2", ["unknown law", "`grid`"]),
        ("--widths cdf:two:0123456789abcdef", ["no file is on record", "give its file"]),
        ("--widths cdf:two.csv --engine leap", ["only for uniform sizes", "--engine direct"]),
    ] {
        folder.refuses(&format!("sweep --n 9 --out a.csv {flags}"), &parts);
    }
}

#[test]
fn the_library_builds_from_memory_what_the_command_line_reads() {
    let folder = with_files();
    let two = Law::cdf("two", [(0.25, 0.0), (0.25, 0.7), (0.5, 0.7), (0.5, 1.0)]).unwrap();
    let slopes = format!("cdf:{}", folder.path("slopes.csv").display()).parse().unwrap();
    let sample = |name, tall| {
        let copies = [(1, 3, 40), (2, tall, 9), (16, 2, 5)]
            .map(|(width, height, copies)| vec![Rectangle { width, height }; copies]);
        Sample::new(name, &copies.concat(), 16).unwrap()
    };
    let plan = Plan::builder().n([10, 100]).k([Rule::fixed(1)]).trials(2);
    let plan = plan.algorithms([Algorithm::A, Algorithm::Storeys]).heights([slopes]);
    let all =
        plan.clone().widths([two, Law::UNIFORM]).samples([sample("jobs", 700), sample("other", 7)]);
    for _ in 0..2 {
        Sweep::new(all.clone().build().unwrap()).write(folder.path("a.csv")).unwrap();
        assert_eq!(folder.read("a.csv"), swept(&folder, ALL_KINDS));
        folder.keep_rows("a.csv", 5);
    }
    folder.refuses("resume a.csv", &["no file is on record", "built it in memory"]);
    Sweep::new(plan.build().unwrap()).write(folder.path("b.csv")).unwrap();
    folder.ok("resume b.csv --trials 3").says(&["Reused 8 rows"]);

    // Rows give only the id of a table, from which nothing can be drawn.
    let id = "cdf:unknown:0123456789abcdef";
    assert!(id.parse::<Law>().unwrap_err().to_string().contains("cdf:FILE"));
    folder.write("c.csv", rows_of("--n 9 --trials 1 --widths grid:2").replace("grid:2", id));
    let report = Results::new([folder.path("c.csv")]).report().unwrap();
    let cell = report.cells()[0].cell();
    assert_eq!((cell.laws(), cell.sizes()), (None, format!("{id}/uniform")));

    let one = [Rectangle { width: 2, height: 1 }];
    for (name, rectangles, strip) in
        [("a", &one[..0], 2), ("a", &one, 1), ("a", &one, 0), (" ", &one, 2)]
    {
        assert!(Sample::new(name, rectangles, strip).is_err());
    }
}
