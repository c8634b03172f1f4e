//! Shares, links and groups.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::process::Command;

use crate::signals::{ENDLESS, Running, length, wait_until};
use crate::support::{Folder, Ran, project, rows_of};

/// Makes commands that run with one of the mocks in `tests/data` preloaded.
pub fn with_mock(folder: &Folder, name: &str) -> impl Fn(&str) -> Command {
    let source = project(&format!("tests/data/{name}.c"));
    folder.shell(&format!("cc -shared -fPIC -o mock.so '{}' -ldl", source.display())).exits(0);
    |arguments| {
        let mut command = folder.command(arguments);
        command.env("LD_PRELOAD", folder.path("mock.so"));
        command
    }
}

#[test]
fn a_passing_error_or_a_new_inode_number_stops_no_sweep() {
    let folder = Folder::new();
    let command = with_mock(&folder, "unsteady_disk");
    let plan = "--n 100,3e8 --trials 2";
    for fault in ["stat", "missing", "read", "inode"] {
        let mut sweep = command(&format!("sweep {plan} --threads 1 --out {fault}.csv"));
        Ran::of(sweep.env("FAULT", fault)).exits(0).says(&["(fault)"]);
        assert_eq!(folder.read(&format!("{fault}.csv")).lines().count(), 5);
    }
}

#[test]
fn resuming_growing_and_merging_work_on_a_share() {
    let folder = Folder::new();
    let command = with_mock(&folder, "network_share");
    let run = |arguments: &str| Ran::of(&mut command(arguments));
    let plan = "--n 10,100 --trials 4 --widths uniform,grid:3";
    folder.write("b.csv", &rows_of("--n 100 --trials 3")[..400]);
    run("sweep --n 100 --trials 3 --out b.csv").exits(0).says(&["Reused 1 row", "(folder synced)"]);
    run(&format!("sweep {plan} --out b.csv")).exits(0).says(&["Reused 3 rows"]);
    run("merge b.csv --out b.csv").exits(0);
    assert_eq!(folder.read("b.csv"), rows_of(plan));

    let _running = Running(
        command(&format!("{ENDLESS} -q")).stderr(std::process::Stdio::null()).spawn().unwrap(),
    );
    wait_until(|| length(&folder) == rows_of("--n 100 --trials 2").len());
    assert!(run("status a.csv").exits(0).out.contains("2 of 4 rows"));
    run("merge b.csv --out a.csv --force").exits(1).says(&["another msp-sim"]);
}

#[test]
fn a_dangling_link_is_followed() {
    for command in ["sweep --n 9", "pack --n 9", "merge in.csv"] {
        let folder = Folder::new();
        folder.write("in.csv", rows_of("--n 9"));
        symlink("elsewhere/real.csv", folder.path("link.csv")).unwrap();
        folder.ok(&format!("{command} --out link.csv"));
        assert!(
            folder.path("link.csv").is_symlink() && folder.read("elsewhere/real.csv").len() > 99
        );
    }
}

#[test]
fn a_replaced_file_keeps_its_group() {
    let folder = Folder::new();
    folder.write("a.csv", rows_of("--n 9"));
    let group = || fs::metadata(folder.path("a.csv")).unwrap().gid();
    let (own, groups) = (group(), folder.shell("id -G; echo 12").out);
    let mut others =
        groups.split_whitespace().map(|id| id.parse().unwrap()).filter(|&id| id != own);
    // A user with one group has none to lose.
    let expected =
        others.find(|&id| chown(folder.path("a.csv"), None, Some(id)).is_ok()).unwrap_or(own);
    folder.ok("merge a.csv --out a.csv");
    assert_eq!(group(), expected);
}
