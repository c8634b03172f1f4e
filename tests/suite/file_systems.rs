//! Shares, links, groups and limits on memory.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown, symlink};

use crate::signals::{ENDLESS, Running, length, wait_until};
use crate::support::{Folder, Ran, project, rows_of};

#[test]
fn resuming_growing_and_merging_work_on_a_share() {
    let folder = Folder::new();
    folder
        .shell(&format!(
            "cc -shared -fPIC -o share.so '{}' -ldl",
            project("tests/data/network_share.c").display()
        ))
        .exits(0);
    let command = |arguments: &str| {
        let mut command = folder.command(arguments);
        command.env("LD_PRELOAD", folder.path("share.so"));
        command
    };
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

#[test]
fn too_little_memory_is_a_clear_error() {
    let folder = Folder::new();
    folder.write("many.csv", "w,h,copies\n0.5,0.5,1e7\n");
    for command in [
        "sweep --n 1e8 --algo offline --out a.csv",
        "pack many.csv --out p.csv",
        "pack --n 1e8 --algo shelf",
    ] {
        folder
            .shell(&format!("ulimit -v 1000000; exec \"$0\" {command}"))
            .exits(1)
            .says(&["needs about", "MB of memory"]);
    }
}
