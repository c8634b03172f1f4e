//! The formats of rectangle files, and what is said of one that cannot be read.

use crate::saved_forms::text_forms;
use crate::support::{Folder, column, gzipped, numbers, placing_algorithms};

const SWF: &str = "; MaxNodes: 4\n; MaxProcs: 32 (16 16)\n\
                   1 0 5 100 16 -1 -1 16 7200 -1 1 1 1 -1 1 -1 -1 -1\n\
                   2 1 0 0 4 -1 -1 4 60 -1 0 2 1 -1 1 -1 -1 -1\n\
                   3 2 0 -1 -1 -1 -1 8 600 -1 5 2 1 -1 1 -1 -1 -1\n\
                   4 3 2 10.5 -1 -1 -1 2 600 -1 1 3 1 -1 1 -1 -1 -1\n";
const TWO_BP: &str = "1 PROBLEM CLASS\n2 N. OF ITEMS\n1 1 NUMBER\n10 12 HBIN,WBIN\n9 5 H(I),W(I)\n2 11\n\n\
                      1 PROBLEM CLASS\n1 N. OF ITEMS\n2 2 NUMBER\n10 7 HBIN,WBIN\n8 3 H(I),W(I)\n";

/// A file, its flags, then its count, strip width and area, and a part of its one warning.
const FILES: [(&str, &str, [f64; 3], &str); 22] = [
    ("Part,Width,Height,Qty\nx,4,7,2\ny,3,3,5\n", "--strip-width 12", [7.0, 12.0, 101.0], ""),
    ("2 30\n20 12\n9 14\n", "", [2.0, 30.0, 366.0], ""),
    ("2 30\n20 12\n9 14\n", "--strip-width 30", [2.0, 30.0, 366.0], ""),
    ("2 30\n20 12\n9 14\n", "--strip-width 25", [3.0, 25.0, 426.0], "--layout 'n W / w h'"),
    (
        "count,length (in),width (in),height (in)\n2,8,3,0.5\n",
        "--strip-width 9",
        [2.0, 9.0, 3.0],
        "height=length",
    ),
    (
        "count,length (in),width (in),height (in)\n2,8,3,0.5\n",
        "--strip-width 9 --columns width=width,height=length",
        [2.0, 9.0, 48.0],
        "",
    ),
    (
        "name,width_mm,height_mm,notes\ndoor,45,90,oak\npanel,60,30,\n",
        "--strip-width 99",
        [2.0, 99.0, 5850.0],
        "",
    ),
    (
        "width_mm,Height (cm)\n45,90\n",
        "--strip-width 99",
        [1.0, 99.0, 4050.0],
        "neither is converted",
    ),
    (
        "Name,Quantity,Length,Width\na,3,8,4\n",
        "--strip-width 9 --columns width=Width,height=Length",
        [3.0, 9.0, 96.0],
        "",
    ),
    (
        "a,2,8,4\nb,1,3,3\n",
        "--strip-width 9 --columns width=4,height=3,copies=2,id=1",
        [3.0, 9.0, 73.0],
        "",
    ),
    ("p,q,r\n2,8,4\n", "--strip-width 9 --columns width=3,height=2", [1.0, 9.0, 32.0], ""),
    ("40 25\n2\n12 7 4\n20 5 2\n", "--layout W~H~/~n~/~w~h~copies", [6.0, 40.0, 536.0], ""),
    (
        "50 60\n2\n20 30\n25 10\n\n-----\nBest known: 1050\n",
        "",
        [2.0, 50.0, 850.0],
        "line 7: ignoring the note",
    ),
    (
        "The width and height of my parts\nsecond line of it\n0.5 0.5\n",
        "",
        [1.0, 1.0, 0.25],
        "and 1 more line for a title",
    ),
    (SWF, "", [2.0, 32.0, 1621.0], "2 jobs that never ran"),
    (
        "JobID|NCPUS|Elapsed|State\n7|8|1-00:00:30|X\n7.batch|8|1-00:00:30|X\n8_3|2|10:00|X\n9|0|00:00:00|X by 7\n",
        "--strip-width 64",
        [2.0, 64.0, 692_640.0],
        "1 job that never ran",
    ),
    (
        "JobID    Partition AllocCPUS ElapsedRaw\n-------- --------- --------- ----------\n7             long         8         30\n7.bat+                     8         30\n",
        "--strip-width 8",
        [1.0, 8.0, 240.0],
        "",
    ),
    (
        "job_id,workload_name,requested_number_of_resources,execution_time,allocated\n7,w,4,12.5,0 1 2 3\n",
        "--strip-width 16",
        [1.0, 16.0, 50.0],
        "",
    ),
    (
        "[{\"id\": \"a\", \"width\": 3, \"height\": 4},\n {\"h\": 2, \"w\": 7, \"copies\": 2}]\n",
        "--strip-width 10",
        [3.0, 10.0, 40.0],
        "",
    ),
    (
        "{\"Objects\":[{\"Length\":25,\"Height\":9}],\n\"Items\":[{\"Length\":8,\"Height\":6,\"Demand\":2}]}\n",
        "",
        [2.0, 25.0, 96.0],
        "",
    ),
    (TWO_BP, "", [2.0, 12.0, 67.0], "holds 2 instances"),
    (TWO_BP, "--instance 2", [1.0, 7.0, 24.0], ""),
];

#[test]
fn each_format_gives_its_rectangles_however_it_is_saved() {
    let folder = Folder::new();
    for (content, flags, expected, warning) in FILES {
        let command = format!("pack file --algo best-fit --format json {flags}");
        folder.write("file", content);
        let ran = folder.ok(&command).says(&[warning]);
        assert_eq!(
            ["n", "strip_width", "area"].map(|name| ran.json()[name].as_f64().unwrap()),
            expected,
            "{content}"
        );
        assert_eq!(ran.warnings(), usize::from(!warning.is_empty()), "{}", ran.err);

        // JSON has no comments, and a ruler must stand right under its header.
        let applies = |name: &str| {
            !["Windows-1252", "blank lines"].contains(&name) || !content.contains(['{', '-'])
        };
        let forms = text_forms(content).into_iter().filter(|(name, _)| applies(name));
        for (name, saved) in forms.chain([("gzip", gzipped(content.as_bytes()))]) {
            folder.write("file", saved);
            let again = folder.run(&command);
            assert_eq!(again.out, ran.out, "{name}: {content}: {}", again.err);
        }
    }
}

#[test]
fn an_unreadable_file_gets_one_message_with_the_flag_that_reads_it() {
    let folder = Folder::new();
    let many_rows = format!("Name,Length,Width\n{}", "part a,800,450\n".repeat(500));
    for (content, flags, parts) in [
        (&*many_rows, "", ["line 1", "--columns width=Width,height=Length"]),
        (
            "Strip width: 20\nLength,Depth\n3,4\n",
            "",
            ["line 2", "--columns width=Length,height=Depth"],
        ),
        ("w,h\n1,1\n", "--columns width=w,height=tall", ["no column `tall`", "width=w,height=h"]),
        ("40 25\n2\n12 7 4\n20 5 2\n", "", ["no known layout", "--layout 'W H / n / w h copies'"]),
        ("2\n20\n7 4\n13 4\n", "", ["counts 20 items", "--layout 'n / W / w h'"]),
        (
            "2\n250 250\n167 184 30728\n114 118 13452\n",
            "",
            ["line 3", "--layout 'n / W H / w h value'"],
        ),
        ("40\n2\n1 1\n", "--layout W~/~n~/~w~h~copies", ["line 3", "check --layout"]),
        (
            "Job Id|NCPUS|ElapsedRaw\n7|2|30\n8|4|10\nTotal|6|40\n",
            "--strip-width 8",
            ["line 4", "looks like a total"],
        ),
        ("1 1\n", "--layout W~H", ["--layout", "lacks w or h"]),
        ("just\nsome words\nof prose here\n", "", ["line 1", "--columns"]),
        (
            &SWF[SWF.find("1 0").unwrap()..],
            "",
            ["does not state", "--strip-width, at least the 16"],
        ),
        (&SWF[..SWF.len() - 7], "", ["line 6", "has 18"]),
        (TWO_BP, "--instance 3", ["holds 2 instances", "from 1 to 2"]),
        ("[{\"w\": 1, \"h\": }]", "", ["JSON", "line 1"]),
        ("[{\"w\": 1, \"tall\": 2}]", "", ["item 1", "--columns width=w,height=tall"]),
        (&"[".repeat(100_000), "", ["nested", "limit of 32"]),
    ] {
        folder.write("file", content);
        let ran = folder.run(&format!("pack file {flags}")).exits(2).says(&parts);
        assert_eq!(ran.err.lines().count(), 1, "{}", ran.err);
    }
}

#[test]
fn limits_hold_after_decompression_and_json_may_be_one_long_line() {
    let folder = Folder::new();
    folder.write("long.gz", gzipped(format!("w,h\n{}", "1".repeat(2 << 20)).as_bytes()));
    folder.refuses("pack long.gz", &["line 2", "limit of 1,048,576 bytes"]);
    folder.write("config.gz", gzipped("# a comment\n".repeat(400_000).as_bytes()));
    folder.refuses("sweep --config config.gz", &["larger than the limit of 4,194,304"]);
    folder.write("cut.gz", &gzipped(SWF.as_bytes())[..60]);
    folder.refuses("pack cut.gz", &["incomplete gzip"]);
    folder.write("big.json", format!("[{}]", ["{\"width\":1,\"height\":1}"; 60_000].join(",")));
    assert_eq!(folder.ok("pack big.json --algo shelf --format json").json()["n"], 60_000);
}

#[test]
fn json_behind_other_text_is_named_as_json() {
    let folder = Folder::new();
    for lead in ["// my jobs", "```json", "# jobs", "Jobs of week 3"] {
        for json in
            [r#"[{"width":3,"height":2}]"#, "[\n {\n  \"width\": 3,\n  \"height\": 2\n }\n]"]
        {
            folder.write("jobs.json", format!("{lead}\n{json}\n"));
            folder.refuses("pack jobs.json", &["JSON starts after line 1", "delete that text"]);
        }
    }
}

#[test]
fn scaling_a_file_changes_no_packing() {
    let folder = Folder::new();
    let sizes: Vec<_> = (0..60u32).map(|at| (at * 37 % 59 + 1, at * 11 % 13 + 1)).collect();
    for algo in placing_algorithms() {
        let packings = ["e-2", "", "0", "e-5"].map(|suffix| {
            let rows: String =
                sizes.iter().map(|(w, h)| format!("{w}{suffix},{h}{suffix}\n")).collect();
            folder.write("file", format!("w,h\n{rows}"));
            let ran = folder
                .ok(&format!("pack file --strip-width 100{suffix} --k 2 --algo {algo} --out -"));
            let factor: f64 = format!("1{suffix}").parse().unwrap();
            let ys = numbers(&ran.out, "y").into_iter().map(|y| (y / factor * 1e6).round() as u64);
            (Vec::from_iter(ys), column(&ran.out, "slot").join(" "))
        });
        assert!(packings.iter().all(|packing| *packing == packings[0]), "{algo}");
    }
}

#[test]
fn a_list_of_algorithms_is_one_table_and_the_lowest_packing_is_written() {
    let folder = Folder::new();
    folder.write("jobs.swf", SWF);
    let table = folder.ok("pack jobs.swf --algo all --out all.csv").out;
    assert!(
        placing_algorithms()
            .filter(|&name| name != "admissible")
            .all(|name| table.contains(&format!("\n{name} ")))
    );
    assert!(
        ["online", "offline", "0.00%", "was written"].iter().all(|part| table.contains(part)),
        "{table}"
    );
    assert_eq!(numbers(&folder.read("all.csv"), "y"), [0.0, 0.0]);
    folder.ok("pack jobs.swf --algo all --k 5").says(&["leaving out `a`"]);
    folder.refuses("pack --n 1e5 --algo search,a", &["`search` takes N from 1 to 2e4"]);
}
