//! A file that was typed or saved again reads as the clean one does.

use crate::support::{Folder, rows_of, with_cell};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Forms that any text can take.
pub fn text_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("BOM", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a BOM", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", [b"# Gr\xf6\xdfe\n", text.as_bytes()].concat()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", format!("\n{}", text.replace('\n', "\n \n")).into()),
        ("no last line end", text.trim_end().into()),
        ("capitals", text.to_uppercase().into()),
    ]
}

pub fn table_forms(csv: &str) -> Vec<(&'static str, Vec<u8>)> {
    let rows = |respell: &dyn Fn(usize, Vec<&str>) -> String| -> String {
        let lines = csv.lines().enumerate();
        lines.map(|(row, line)| respell(row, line.split(',').collect()) + "\n").collect()
    };
    let quoted = rows(&|_, cells| format!("\"{}\"", cells.join("\",\"")));
    let forms = [
        ("semicolons", csv.replace(',', ";")),
        ("decimal commas", csv.replace(',', ";").replace('.', ",")),
        ("tabs", csv.replace(',', "\t")),
        ("quoted decimal commas", quoted.replace('.', ",")),
        ("quotes", quoted),
        ("padding", rows(&|_, cells| format!("  {} ", cells.join(" ,  ")))),
        ("empty rows", csv.replace('\n', "\n,,\n")),
        ("a title", format!("Exported on Monday,,\n\n{csv}")),
        ("a separator hint", format!("sep=;\n{}", csv.replace(',', ";"))),
        ("reordered", rows(&|_, cells| cells.into_iter().rev().collect::<Vec<_>>().join(","))),
        ("an extra column", rows(&|_, cells| format!("\"note, or\nso\",{}", cells.join(",")))),
        ("an index", rows(&|row, cells| format!("{},{}", "7".repeat(row), cells.join(",")))),
    ];
    forms.into_iter().map(|(name, text)| (name, text.into())).chain(text_forms(csv)).collect()
}

fn assert_all_read_alike(command: &str, clean: &str, forms: Vec<(&str, Vec<u8>)>) {
    let folder = Folder::new();
    folder.write("file", clean);
    let expected = folder.ok(command).out;
    for (name, content) in forms {
        folder.write("file", content);
        let ran = folder.run(command);
        assert_eq!(ran.out, expected, "{name}: {}", ran.err);
    }
}

#[test]
fn rectangle_tables() {
    let clean = "id,width,height,copies\n11,0.5,1.125,2\n12,0.25,0.75,1\n13,1,1250,1\n";
    assert_all_read_alike("pack file --out -", clean, table_forms(clean));
}

#[test]
fn benchmark_files() {
    let clean = "20\n3\n7 4\n13 4\n20 2\n";
    assert_all_read_alike("pack file --out -", clean, text_forms(clean));
}

#[test]
fn results_files() {
    let clean = rows_of("--n 10,1e3 --k 1,sqrt --algo a,shelf --trials 3");
    for command in ["report file --format json", "merge file --out -"] {
        assert_all_read_alike(command, &clean, table_forms(&clean));
    }
}

#[test]
fn configs() {
    let clean = "n = \"10..1e3\"\nk = [1, \"sqrt\"]\nalgo = \"a,shelf\"\ntrials = 2\n";
    assert_all_read_alike("sweep --config file --out -", clean, text_forms(clean));
}

#[test]
fn ids_survive_a_legacy_code_page() {
    let folder = Folder::new();
    for (encoding, id) in
        [(encoding_rs::WINDOWS_1251, "задача"), (encoding_rs::WINDOWS_1252, "Größe")]
    {
        folder.write("file", encoding.encode(&format!("id,w,h\n{id},1,1\n")).0);
        assert!(folder.ok("pack file --out -").says(&["not UTF-8"]).out.contains(id));
    }
}

#[test]
fn a_results_file_of_many_blocks_reads_alike_in_every_form_and_names_a_faulty_line() {
    let clean = rows_of("--n 10,20 --algo a,shelf --trials 1500");
    assert!(clean.len() > 900_000);
    assert_all_read_alike("merge file --out -", &clean, table_forms(&clean));
    let folder = Folder::new();
    folder.ok("sweep --n 10,20 --algo a,shelf --trials 1500 --out a.csv");
    for (column, text, cause) in [
        ("height", "oops", "column height"),
        ("order", "given,7", "26 cells"),
        ("s_sp", "", "column s_sp"),
        ("h2", "", "column h2"),
        ("sizes", "\"uniform", "a quote that opens here"),
        ("algo", "#N/A", "column algo"),
    ] {
        for line_end in ["\n", "\r\n"] {
            folder.write("a.csv", with_cell(&clean, 5000, column, text).replace('\n', line_end));
            for command in ["report a.csv", "status a.csv", "resume a.csv"] {
                folder.refuses(command, &["a.csv, line 5000", cause]);
            }
        }
    }
}

#[test]
fn a_stray_quote_in_a_comment_or_a_note_hides_no_row() {
    let clean = rows_of("--n 10 --trials 9");
    let with_comments = clean.replacen("given\n", "given\n# a 5\" nail\n", 3);
    let with_notes = clean.replace('\n', ",note\n").replacen("given,note", "given,5\" nail", 3);
    let folder = Folder::new();
    for content in [with_comments, with_notes] {
        folder.write("a.csv", content);
        assert_eq!(folder.ok("merge a.csv --out -").out, clean);
    }
}

#[test]
fn a_last_row_that_was_cut_is_known_in_any_form() {
    let clean = rows_of("--n 10 --trials 2 --order width-up");
    let all_but_the_last = &clean[..=clean.trim_end().rfind('\n').unwrap()];
    let quoted = clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")));
    let folder = Folder::new();
    for saved in [String::from_iter(quoted), clean.replace(',', ";")] {
        let start_of_last = saved.trim_end().rfind('\n').unwrap() + 1;
        for length in start_of_last + 2..saved.rfind("width-up").unwrap() + "width-up".len() {
            folder.write("a.csv", &saved[..length]);
            let merged = folder.ok("merge a.csv --out -").says(&["which is cut short\n"]);
            assert_eq!(merged.out, all_but_the_last, "{length}");
        }
    }
}
