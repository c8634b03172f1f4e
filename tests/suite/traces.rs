//! Job traces as schedulers really print them, and what is said of the columns that are taken.

use crate::support::{Folder, Ran, gzipped};

pub fn pack(content: impl AsRef<[u8]>, flags: &str) -> Ran {
    let folder = Folder::new();
    folder.write("file", content);
    folder.run(&format!("pack file --algo best-fit --format json {flags}"))
}

#[track_caller]
pub fn count_and_area(ran: Ran) -> (u64, f64) {
    let figures = ran.exits(0).json();
    (figures["n"].as_u64().unwrap(), figures["area"].as_f64().unwrap())
}

fn swf(id: u32, time: u32, status: u32) -> String {
    format!("{id} 0 0 {time} 4 -1 -1 4 99 -1 {status} 1 1 -1 1 -1 -1 -1")
}

#[test]
fn each_trace_gives_its_jobs() {
    let aligned = "JobID           Elapsed      NCPUS \n------------ ---------- ---------- \n";
    let named = "JobID           JobName      NCPUS ElapsedRaw \n------------ ---------- ---------- ---------- \n";
    for (content, flags, expected, said) in [
        (
            format!(
                "{aligned}5            12-00:00:00        100 \n6              00:00:10          2 \n"
            ),
            "",
            (2, 103_680_020.0),
            "",
        ),
        (
            format!(
                "{named}5              größe|x          3         10 \n6            \"quoted            2          5 \n"
            ),
            "",
            (2, 40.0),
            "",
        ),
        (
            "JobID|JobName|NCPUS|ElapsedRaw\n5|\"a|3|10\n6|b|2|5\n7|c\"|1|1\n7.0|c|1|1\n".into(),
            "",
            (3, 41.0),
            "1 step",
        ),
        ("JobID|JobName|NCPUS|ElapsedRaw|\n5|a|b|3|10|\n".into(), "", (1, 30.0), ""),
        (
            "JobID|NCPUS|Elapsed|Comment\n5|3|00:10|x|y\n6|2|INVALID|\n7|2|-00:00:05|\n".into(),
            "",
            (1, 30.0),
            "2 jobs",
        ),
        ("5|3|10\n5.batch|3|10\n6|2|5\n".into(), "--columns width=2,height=3", (2, 40.0), "1 step"),
        ("5|3|00:00:10\n5.0|3|00:00:10\n".into(), "--columns width=2,height=3", (1, 30.0), ""),
        (
            [swf(1, 10, 1), swf(1, 6, 2), swf(1, 4, 3), swf(2, 1, 2), swf(2, 2, 4)].join("\n"),
            "",
            (3, 52.0),
            "2 parts",
        ),
        (format!("{} 7 x\n{} 8 y\n", swf(1, 10, 1), swf(2, 5, 1)), "", (2, 60.0), ""),
        ("w,h\n2,1:00:00\n3,2 days 00:00:01\n".into(), "", (2, 525_603.0), "in seconds"),
        ("id,w,h\n#7,2,3\n# 8,1,1\n# a remark\n".into(), "", (2, 7.0), "starts with #"),
        (r#"{"Items": [{"Length": 4, "Height": 5, "Demand": 2}]}"#.into(), "", (2, 40.0), ""),
    ] {
        let ran = pack(&content, &format!("--strip-width 256 {flags}")).says(&[said]);
        assert_eq!(count_and_area(ran), expected, "{content}");
    }
    for name in ["Qty.", "Quantities", "pcs", "No. of copies"] {
        assert_eq!(count_and_area(pack(format!("w,h,{name}\n1,1,3\n"), "")), (3, 3.0));
    }
    assert_eq!(count_and_area(pack([gzipped(b"w,h\n1,1\n"), vec![0; 500]].concat(), "")), (1, 1.0));
}

#[test]
fn a_trace_that_could_be_misread_is_refused_with_the_command_to_run() {
    let cut = "JobID             NCPUS ElapsedRaw \n------------ ---------- ---------- \n\
               52000000_17           4         10 \n52000000_17+          4         10 \n";
    for (content, cause) in [
        (cut, "cut the id"),
        ("JobID|JobName|AllocCPUS|State|ExitCode\n5|a|4|COMPLETED|0:0\n", "no column"),
        ("JobID|JobName|NCPUS|ElapsedRaw|Comment\n5|a|3|4|10|x\n", "holds a bar"),
    ] {
        let ran = pack(content, "--strip-width 256").exits(2).says(&[cause, "--parsable2"]);
        assert!(!ran.err.contains("width=JobID"));
    }
}

#[test]
fn the_columns_taken_and_the_unused_numbers_are_named() {
    let table = "part,w,h,Stückzahl,note\nx,1,1,4,oak\n";
    pack(table, "").exits(0).says(&["width from `w`", "Unused columns of numbers: `Stückzahl`."]);
    let folder = Folder::new();
    folder.write("file", table);
    folder.ok("sweep --n 9 --sample file --out -").says(&["height from `h`", "`Stückzahl`"]);
    let sheets =
        r#"{"Objects": [{"Length": 9}, {"Length": 7}], "Items": [{"Length": 4, "Height": 5}]}"#;
    pack(sheets, "").exits(0).says(&["2 sheets", "of length 9"]);
}

#[test]
fn a_suggested_flag_takes_no_id_and_works_when_pasted() {
    for (content, area) in [
        ("job_id,num_gpu,duration\n17,2,30\n4,1,5\n", 65.0),
        ("Job No.,Wall time,GPUs (A100)\n17,00:30,2\n4,00:05,1\n", 65.0),
        ("nr,\"a,b\",c\n1,2,30\n2,1,5\n3,1,1\n", 66.0),
    ] {
        let folder = Folder::new();
        folder.write("file", content);
        let message = folder.run("pack file --strip-width 8").exits(2).err;
        let flag = &message[message.find("--columns").unwrap()..];
        let pasted = format!("\"$0\" pack file --strip-width 8 --format json {flag}");
        assert_eq!(count_and_area(folder.shell(&pasted)).1, area, "{message}");
    }
}

#[test]
fn a_list_is_no_strip_width() {
    let pack = |width| pack("w,h\n1,1\n", &format!("--strip-width {width}"));
    pack("64,128,256").exits(2).says(&["reads as a list"]);
    pack("32,64").exits(0).says(&["one width, 32.64"]);
    let million = pack("1,000,000");
    assert_eq!((million.warnings(), million.json()["strip_width"].as_f64()), (0, Some(1e6)));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    folder.write("a\x1b[2J.csv", "w,h,x\x07\n0.5,1,3\n");
    for command in
        ["pack a\x1b[2J.csv", "report b\x1b.csv", "sweep --n 9 --out c\x1b.csv", "\x1b[2J"]
    {
        let ran = folder.run(command);
        let text = ran.out + &ran.err;
        assert!(text.contains("\\u{1b}") && !text.contains(['\x1b', '\x07']), "{text}");
    }
}
