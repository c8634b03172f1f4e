//! Files of each released format open whole, and their seeds still give their rows.
//!
//! The files in `tests/data/format-*` are never regenerated.

use crate::support::{Folder, fixture};

#[test]
fn each_format_is_reproduced_resumed_and_read() {
    for name in [
        "1/direct",
        "1/leap",
        "2/laws",
        "2/sample",
        "2/leap",
        "2/precision",
        "3/params",
        "4/skipped",
    ] {
        let (folder, rows) = (Folder::new(), fixture(&format!("format-{name}.csv")));
        folder.write("a.csv", &rows);
        folder.write("a.run.toml", fixture(&format!("format-{name}.run.toml")));
        folder.write("jobs.csv", fixture("format-2/jobs.csv"));
        assert_eq!(folder.ok("sweep --config a.run.toml --out -").out, rows);
        folder.ok("sweep --config a.run.toml --out a.csv").says(&["; 0 to compute"]);
        assert_eq!(folder.ok("merge a.csv --out -").out, rows);
    }
}

#[test]
fn a_format_1_config_sets_every_key() {
    let folder = Folder::new();
    folder.write("c.toml", fixture("format-1/config.toml"));
    folder.ok("sweep --config c.toml");
    assert_eq!(folder.read("direct.csv"), fixture("format-1/direct.csv"));
}
