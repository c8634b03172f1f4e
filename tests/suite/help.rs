//! Help, completions and man pages.

use crate::support::Folder;

#[test]
fn every_subcommand_has_examples_and_a_man_page() {
    let folder = Folder::new();
    for name in ["", "sweep", "report", "merge", "pack", "completions", "man"] {
        let help = folder.ok(&format!("{name} --help")).out;
        assert!(help.split_once("Examples:").unwrap().1.contains(&format!("msp-sim {name}")));
        assert!(help.lines().all(|line| line.chars().count() <= 100));
        let page = folder.ok(&format!("man {name}")).out;
        assert!(
            page.contains(&format!(".TH {} 1", format!("msp-sim-{name}").trim_end_matches('-')))
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(Folder::new().ok(&format!("completions {shell}")).out.contains("per-decade"));
    }
}

#[test]
fn the_version_is_the_crate_version() {
    let expected = concat!("msp-sim ", env!("CARGO_PKG_VERSION"), "\n");
    assert_eq!(Folder::new().ok("--version").out, expected);
}
