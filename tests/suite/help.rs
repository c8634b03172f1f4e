//! Help, completions and man pages.

use crate::support::Folder;

#[test]
fn every_subcommand_has_examples_and_a_man_page() {
    let folder = Folder::new();
    for name in
        ["", "sweep", "resume", "status", "plot", "report", "merge", "pack", "completions", "man"]
    {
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
fn the_short_help_fits_one_screen_and_points_to_the_long_one() {
    for name in ["sweep", "pack"] {
        let help = crate::support::Ran::of(
            Folder::new().command(&format!("{name} -h")).env("COLUMNS", "80"),
        )
        .exits(0)
        .out;
        assert!(help.lines().count() <= 23 && help.contains("--algo"), "{help}");
        assert!(help.contains(&format!("{name} --help")));
        assert!(Folder::new().ok(&format!("help {name}")).out.contains("--strip-width"));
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

#[test]
fn help_and_the_man_page_list_every_algorithm_on_a_line_of_its_own() {
    for command in ["sweep --help", "pack --help", "man sweep"] {
        let text = Folder::new().ok(command).out.replace("\\&", "  ").replace("\\-", "-");
        assert!(
            msp_sim::Algorithm::ALL.iter().all(|algo| text.contains(&format!("\n  {algo} "))),
            "{text}"
        );
    }
    assert!(Folder::new().ok("man sweep").out.contains(".SH \"GRAMMAR\"\n.nf\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_subcommands_flags_and_values() {
    let folder = Folder::new();
    folder.write("completion", folder.ok("completions bash").out);
    for (words, expected) in
        [("sw", "sweep"), ("sweep --per", "--per-decade"), ("report --format la", "latex")]
    {
        let script = format!(
            r#". ./completion; COMP_WORDS=(msp-sim {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
               $(complete -p msp-sim | sed 's/.*-F \([^ ]*\).*/\1/') msp-sim "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
               echo "${{COMPREPLY[*]}}""#
        );
        folder.write("try", script);
        assert_eq!(folder.shell("bash try").exits(0).out.trim(), expected);
    }
}
