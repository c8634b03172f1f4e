//! Files as their sources really write them, each with the result that its owner expects.

use crate::support::{Folder, rows_of};
use crate::traces::{count_and_area, pack};

const JOBS: [&str; 2] = [
    "1 0 0 30 2 -1 -1 2 99 -1 1 7 -1 -1 1 1 -1 -1",
    "2 5 0 20 6 -1 -1 6 99 -1 1 8 -1 -1 1 1 -1 -1",
];

#[test]
fn no_unused_field_of_an_swf_can_refuse_it() {
    for unused in [1, 2, 5, 6, 8, 9, 11, 12, 13, 14, 15, 16, 17] {
        for word in ["ann", "2025-01-30T10:00", "\"", "größe"] {
            let with_word = |job: &str| {
                let mut fields = Vec::from_iter(job.split(' '));
                fields[unused] = word;
                fields.join(" ") + "\n"
            };
            let ran = pack(JOBS.map(with_word).concat(), "--strip-width 8");
            assert_eq!(count_and_area(ran), (2, 180.0), "{word} in field {unused}");
        }
    }
}

#[test]
fn an_swf_may_have_been_through_a_spreadsheet() {
    for delimiter in [";", ",", "\t"] {
        let jobs = JOBS.map(|job| job.replace(' ', delimiter) + "\r\n").concat();
        assert_eq!(count_and_area(pack(&jobs, "--strip-width 8")), (2, 180.0));
        let comment = format!("\"; MaxProcs: 8\"{}\r\n", delimiter.repeat(17));
        assert_eq!(pack(comment + &jobs, "").exits(0).json()["strip_width"], 8.0);
    }
}

#[test]
fn cutting_stock_is_offered_both_readings() {
    let file = "3\n90\n40 2\n35 1\n20 4\n";
    pack(file, "").exits(2).says(&[
        "3 for the number of items, 90 for the strip's width, 40 for the first width and 2 for its height",
        "one-dimensional cutting stock",
        "--layout 'n / W / w copies'",
    ]);
    assert_eq!(count_and_area(pack(file, "--layout n~/~W~/~w~copies")), (7, 195.0));
}

#[test]
fn oversize_rectangles_are_skipped_only_on_request() {
    for file in [
        "w,h\n4,10\n30,1\n8,5\n",
        "4 10\n30 1\n8 5\n",
        "[{\"w\":4,\"h\":10},\n{\"w\":30,\"h\":1},\n{\"w\":8,\"h\":5}]",
        "JobID|NCPUS|ElapsedRaw\n1|4|10\n2|30|1\n3|8|5\n",
    ] {
        for strips in ["--strip-width 16", "--strips 8,16"] {
            pack(file, strips).exits(2).says(&["width 30", "the 1 rectangle", "--skip-oversize"]);
            let ran =
                pack(file, &format!("{strips} --skip-oversize")).says(&["skipped 1 rectangle"]);
            assert_eq!(ran.json()["skipped"], 1);
            assert_eq!(count_and_area(ran), (2, 80.0));
        }
        pack(file, "--strip-width 2 --skip-oversize")
            .exits(2)
            .says(&["no rectangle in the file fits"]);
    }
}

#[test]
fn placements_keep_the_files_numbering_after_a_skip() {
    let folder = Folder::new();
    folder.write("a.csv", "w,h\n4,10\n30,1\n8,5\n");
    let placed = folder.ok("pack a.csv --strip-width 16 --skip-oversize --out -").out;
    assert_eq!(crate::support::column(&placed, "id"), ["1", "3"]);
}

#[test]
fn skipping_is_recorded_with_a_sample() {
    let folder = Folder::new();
    folder.write("jobs.csv", "w,h\n4,10\n30,1\n8,5\n");
    folder.write("fit.csv", "w,h\n4,10\n8,5\n");
    let plan = "sweep --n 50 --trials 3 --strip-width 16";
    folder.refuses(&format!("{plan} --sample jobs.csv --out a.csv"), &["--skip-oversize"]);
    folder.ok(&format!("{plan} --sample jobs.csv --skip-oversize --out a.csv"));
    let rows = folder.ok(&format!("{plan} --sample fit.csv --out -")).out;
    assert_eq!(folder.read("a.csv"), rows);
    assert!(folder.read("a.run.toml").contains("skip_oversize = true"));
    folder.write("a.csv", &rows[..rows.len() - 50]);
    folder.ok("resume a.csv").says(&["1 to compute"]);
    assert_eq!(folder.read("a.csv"), rows);
}

#[test]
fn a_job_in_two_listings_counts_once_and_a_requeued_one_twice() {
    let header = "JobID|NCPUS|Start|ElapsedRaw|State\n";
    let first = "1|4|2025-01-30T10:00:00|100|COMPLETED\n";
    for (rest, expected, said) in [
        (format!("{header}{first}"), (1, 400.0), "1 repeat"),
        ("1|4|2025-01-31T10:00:00|100|COMPLETED\n".into(), (2, 800.0), ""),
        ("2|4|2025-01-30T10:00:00|100|COMPLETED\n".into(), (2, 800.0), ""),
        ("2|8|2025-01-31T23:59:00|60|RUNNING\n".into(), (1, 400.0), "1 job that had not finished"),
        (
            format!(
                "2|8|2025-01-31T23:59:00|60|RUNNING\n{header}2|8|2025-01-31T23:59:00|90|FAILED\n"
            ),
            (2, 1120.0),
            "",
        ),
    ] {
        let ran = pack(format!("{header}{first}{rest}"), "--strip-width 12").says(&[said]);
        assert_eq!(ran.err.contains("leaving out"), !said.is_empty(), "{}", ran.err);
        assert_eq!(count_and_area(ran), expected, "{rest}");
    }
    let without_state = "JobID|NCPUS|Start|End|ElapsedRaw\n1|4|2025-01-30T10:00:00|2025-01-30T10:01:40|100\n\
                         2|8|2025-01-31T10:00:00|Unknown|50\n";
    let ran = pack(without_state, "--strip-width 12").says(&["had not finished"]);
    assert_eq!(count_and_area(ran), (1, 400.0));
}

#[test]
fn no_unused_column_of_a_listing_can_refuse_it() {
    for (column, text) in [
        ("Account", "a|b"),
        ("User", "total"),
        ("SubmitLine", "sbatch --wrap 'a\nb'"),
        ("State", "?"),
    ] {
        let file = format!("JobID|NCPUS|ElapsedRaw|{column}\n1|4|10|x\n2|8|5|{text}\n");
        assert_eq!(count_and_area(pack(file, "--strip-width 12")), (2, 80.0), "{column}");
    }
}

#[test]
fn the_advised_sacct_command_lists_everyones_past_jobs() {
    let advice = pack("JobID|NCPUS\n1|4\n", "").exits(2).err;
    let command = advice.split('`').find(|part| part.starts_with("sacct ")).unwrap();
    for part in ["--allusers", "--starttime", ",Start", ",State"] {
        assert!(command.contains(part), "{command}");
    }
    let manual =
        std::fs::read_to_string(crate::support::project("docs/guides/own-workload.md")).unwrap();
    assert!(manual.contains(command));
}

#[test]
fn a_column_may_give_the_strips_width() {
    let ran = pack("w,h,StripWidth\n4,2,10\n6,3,\n5,1,10\n", "");
    assert_eq!((ran.warnings(), &ran.json()["strip_width"]), (0, &10.0.into()));
    assert_eq!(count_and_area(ran), (3, 31.0));
    let differing = "w,h,StripWidth\n4,2,10\n6,3,12\n";
    pack(differing, "").exits(2).says(&["line 3", "12 here, and 10 above"]);
    assert_eq!(pack(differing, "--strip-width 7").exits(0).json()["strip_width"], 7.0);
}

#[test]
fn the_row_names_of_r_need_no_header() {
    for file in ["\"w\" \"h\"\n\"1\" 4 2\n\"2\" 3 4\n", "w\th\n1\t4\t2\n2\t3\t4\n"] {
        assert_eq!(count_and_area(pack(file, "--strip-width 10")), (2, 20.0));
    }
    pack("w,h\n1,5,3\n2,5,4\n", "--strip-width 10").exits(2).says(&["decimal comma"]);

    let (folder, rows) = (Folder::new(), rows_of("--n 10 --trials 3"));
    let quoted =
        |cell: &str| if cell.parse::<f64>().is_ok() { cell.into() } else { format!("\"{cell}\"") };
    let saved = rows.lines().enumerate().map(|(number, line)| {
        let name = if number == 0 { String::new() } else { format!("\"{number}\" ") };
        name + &Vec::from_iter(line.split(',').map(quoted)).join(" ") + "\n"
    });
    folder.write("r.txt", String::from_iter(saved));
    assert_eq!(folder.ok("merge r.txt --out -").out, rows);
}
