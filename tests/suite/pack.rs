//! Packing a trial or a user's file.

use std::fs::File;

use serde_json::Value;

use crate::reference;
use crate::support::{Folder, Ran, column, fixture, numbers, placing_algorithms, rows_of};

/// The figures and the placements, which are checked for overlaps.
fn pack(content: &str, arguments: &str) -> (Value, String) {
    let folder = Folder::new();
    folder.write("in.txt", content);
    let figures = folder.ok(&format!("pack in.txt --out out.csv --format json {arguments}")).json();
    let placements = folder.read("out.csv");
    let [strips, sides @ ..] =
        ["strip", "x", "y", "width", "height"].map(|name| numbers(&placements, name));
    let blocks: Vec<_> = (0..strips.len())
        .map(|row| (strips[row] as u32, sides.each_ref().map(|side| side[row])))
        .collect();
    let (k, width) = (figures["k"].as_u64().unwrap(), figures["strip_width"].as_f64().unwrap());
    assert_eq!(reference::fault(&blocks, k, width), None);
    let bound = figures["lower_bound_height"].as_f64().unwrap();
    assert!(0.0 < bound && bound <= figures["height"].as_f64().unwrap());
    (figures, placements)
}

#[test]
fn the_sixteen_rectangles_give_their_placements_and_figures() {
    let (figures, placements) = pack(&fixture("sixteen.csv"), "--k 2");
    assert_eq!(placements, fixture("sixteen-placements.csv"));
    for (name, expected) in [
        ("d", 8.0),
        ("height", 3.0),
        ("area", 4.2578125),
        ("s_sp", 1.7421875),
        ("overflow_height", 1.0),
        ("h1", 0.875),
        ("h2", 0.75),
        ("n1", 2.0),
        ("n2", 2.0),
        ("container_waste", 1.21875),
        ("first_spill", 2.0),
        // Widths above 11/16 stand alone (3.5); the rest from 5/16 count by area (1.0546875).
        ("lower_bound_height", (3.5 + 1.0546875) / 2.0),
    ] {
        assert_eq!(figures[name].as_f64(), Some(expected), "{name}");
    }
}

#[test]
fn a_packed_trial_is_the_row_of_the_sweep() {
    for algo in msp_sim::Algorithm::ALL {
        let n = if *algo == msp_sim::Algorithm::Search { 17 } else { 5000 };
        let plan = format!("--n {n} --k n^0.25 --seed 9 --algo {algo}");
        let rows = rows_of(&format!("{plan} --trials 4"));
        let figures = Folder::new().ok(&format!("pack {plan} --trial 3 --format json")).json();
        for name in rows.lines().next().unwrap().split(',') {
            let found = figures[name].to_string().replace("null", "").replace('"', "");
            assert_eq!(found, column(&rows, name)[3], "{algo}, {name}");
        }
    }
}

#[test]
fn every_benchmark_layout_is_read() {
    for content in [
        "20\n3\n7 4\n13 4\n20 2\n",
        "3\n20 6\n7\t4\r\n13\t4\r\n20\t2\r\n",
        "3\n20 6\n0 7 4\n1 13 4\n2 20 2\n",
        "3\n20\n1 7 4\n2 13 4\n3 20 2\n",
        "20 6\n3\n7 4 13 4\n20 2\n",
        "3\n20 -1\n1 7 4 1 1 0\n2 13 4 1 1 0\n3 20 2 1 1 0\n",
    ] {
        for algo in placing_algorithms() {
            let (figures, placements) = pack(content, &format!("--algo {algo}"));
            assert_eq!(numbers(&placements, "width"), [7.0, 13.0, 20.0], "{content}");
            assert_eq!(numbers(&placements, "height"), [4.0, 4.0, 2.0]);
            assert_eq!((&figures["strip_width"], &figures["area"]), (&20.0.into(), &120.0.into()));
        }
    }
}

#[test]
fn tables_keep_their_ids_copies_and_units() {
    let table = "note,H,Copies,ID,W\nx,2.5,2,first,7\ny,300,,007,13\n";
    let (figures, placements) = pack(table, "--strip-width 20");
    assert_eq!(column(&placements, "id"), ["first", "first", "007"]);
    assert_eq!(numbers(&placements, "height"), [2.5, 2.5, 300.0]);
    assert_eq!(figures["area"], 3935.0);
    assert_eq!(pack("20\n1\n7 4\n", "--strip-width 7.5").0["strip_width"], 7.5);
    assert_eq!(pack("0.5 0.25\n0.5 0.75\n", "").0["area"], 0.5);
}

#[test]
fn widths_that_exactly_fill_a_strip_fit_together() {
    assert_eq!(pack("w,h,copies\n0.1,1,10\n", "--algo shelf").0["s_sp"], 0.0);
    for algo in ["shelf", "offline"] {
        let (figures, _) = pack("w,h\n7,5\n13,5\n", &format!("--algo {algo} --strip-width 20"));
        assert_eq!(figures["height"], 5.0);
    }
}

#[test]
fn only_sizes_far_from_uniform_bring_a_warning() {
    let folder = Folder::new();
    folder.write("same.csv", "w,h,copies\n0.3,0.5,100\n");
    folder.ok("pack same.csv").says(&["far from uniform", "--algo best-fit reaches 17"]);
    assert_eq!(folder.ok("pack same.csv --algo shelf").warnings(), 0);
    folder.ok("pack --n 1000 --out uniform.csv");
    assert_eq!(folder.ok("pack uniform.csv").warnings(), 0);
}

#[test]
fn standard_input_and_output_serve_as_files() {
    let folder = Folder::new();
    folder.write("in.csv", fixture("sixteen.csv"));
    let piped = |arguments| {
        Ran::of(folder.command(arguments).stdin(File::open(folder.path("in.csv")).unwrap()))
    };
    let ran = piped("pack - --k 2 --out -").exits(0).says(&["lower bound"]);
    assert_eq!(ran.out, fixture("sixteen-placements.csv"));
    piped("pack - --out in.csv --force").exits(2).says(&["also an input"]);
}

#[test]
fn an_id_is_never_a_formula() {
    let (_, placements) = pack("id,w,h\n=1+1,1,1\n@x,1,1\n-a,1,1\n+b,1,1\n-5,1,1\n", "");
    assert_eq!(column(&placements, "id"), ["'=1+1", "'@x", "'-a", "'+b", "-5"]);
}

#[test]
fn a_bad_or_ambiguous_file_is_refused_with_its_line() {
    let folder = Folder::new();
    let long_line = format!("w,h\n{}", "1".repeat(2 << 20));
    for (content, parts) in [
        ("w,h\n0.5,1\n1.5,1\n", ["line 3", "--strip-width"]),
        ("w,h\n0,1\n", ["line 2", "zero or negative"]),
        ("w,h\n0.5,-1\n", ["line 2", "zero or negative"]),
        ("w,h\n0.5,nan\n", ["line 2", "not a number"]),
        ("w,h\n0.5,\n", ["line 2", "empty"]),
        ("w,h\n0,5,0,25\n", ["line 2", "decimal comma"]),
        ("w;h\n1;1,250\n", ["line 2", "fraction or a number of thousands"]),
        ("w,h,copies\n1,1,0\n", ["line 2", "would drop"]),
        ("w,h,copies\n1,1,1e9\n", ["line 2", "limit of 10,000,000"]),
        ("id,w,h\na,0.5,1\nb,0.5,1\nTotal,1,2\n", ["line 4", "total"]),
        ("width,depth\n1,1\n", ["line 1", "no column `height`"]),
        ("w,h\n", ["no rectangles", "give a width"]),
        ("20\n3\n7 4\n13 4\n", ["line 2", "counts 3 items, but 2 follow"]),
        ("2\n250 250\n167 184 30728\n114 118 13452\n", ["line 3", "`length width value`"]),
        (&long_line, ["line 2", "limit of 1,048,576 bytes"]),
    ] {
        folder.write("in.txt", content);
        folder.refuses("pack in.txt --out out.csv", &parts);
    }
    File::create(folder.path("huge")).unwrap().set_len(2 << 30).unwrap();
    folder.run("pack huge").exits(2).says(&["larger than the limit"]);
}
