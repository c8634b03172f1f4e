//! Requests that the system cannot hold.

use crate::file_systems::with_mock;
use crate::support::{Folder, Ran, project, rows_of};

fn capped(folder: &Folder, megabytes: u64, command: &str) -> Ran {
    folder.shell(&format!("ulimit -v {}; exec \"$0\" {command}", megabytes * 1_000_000 / 1024))
}

/// The megabytes that a refusal asks for.
fn stated_need(refusal: Ran) -> u64 {
    let message = refusal.exits(1).says(&["needs about", "MB of memory"]).err;
    let after = message.split_once("needs about ").unwrap().1;
    after.split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn too_little_memory_is_a_clear_error() {
    let folder = Folder::new();
    folder.write("many.csv", "w,h,copies\n0.5,0.5,1e7\n");
    folder.write("few.csv", "w,h,copies\n0.1,0.500000001,50\n0.3,1,50\n");
    for command in [
        "sweep --n 1e8 --algo offline --out a.csv",
        "sweep --n 1e8 --order width-up --out a.csv",
        "pack --n 1e8 --order width-up",
        "pack many.csv --out p.csv",
        "pack --n 1e8 --algo shelf",
        "sweep --algo storeys --n 1e9 --widths uniform:0:0.001 --out a.csv",
        "sweep --algo storeys --n 1e6 --k 1e6 --widths uniform:0:0.1 --out a.csv",
        "pack --algo storeys --n 100 --k 1e7",
        "pack few.csv --algo storeys --k 1e7",
        "sweep --algo shelf --n 2e7 --widths uniform:0.6:1 --heights grid:1 --out a.csv",
    ] {
        folder
            .shell(&format!("ulimit -v 1000000; exec \"$0\" {command}"))
            .exits(1)
            .says(&["needs about", "MB of memory"]);
    }
}

#[test]
fn the_lower_bound_of_nearly_equal_widths_is_exact_in_little_memory() {
    let (folder, plan) =
        (Folder::new(), "--algo lower-bound --n 3e7 --k 1 --widths uniform:0.499:0.501");
    let ran = folder.shell(&format!("ulimit -v 700000; exec \"$0\" pack {plan} --format json"));
    // The number that sorting all the rectangles gives.
    assert_eq!(ran.exits(0).json()["s_sp"], 3020.4113118162663);
}

#[test]
fn a_sweep_that_cannot_be_held_is_refused_before_it_changes_a_file() {
    let folder = Folder::new();
    folder.ok("sweep --n 10 --out a.csv");
    let (before, script) = (folder.files(), project("examples/next_fit.py"));
    for plan in [
        "--n 1..100000:+1 --k 1 --trials 1".into(),
        "--n 10,1e8 --algo offline".into(),
        "--n 10,1e8 --algo offline --precision 5%".into(),
        format!(
            "--n 10 --strips 9999999x64,256 --algo nf --program 'nf=python3 {}'",
            script.display()
        ),
    ] {
        assert!(
            stated_need(capped(&folder, 512, &format!("sweep {plan} --out a.csv --force"))) > 512
        );
        assert!(folder.files() == before, "{plan}");
    }
}

#[test]
fn finished_cells_need_no_memory() {
    let (folder, plan) = (Folder::new(), "sweep --n 1000 --k 1 --d 1.6e7 --trials 1 --out a.csv");
    stated_need(capped(&folder, 300, plan));
    folder.ok(plan);
    capped(&folder, 300, plan).exits(0);
}

/// A report that reads files learns its need in steps, so it may ask again.
#[test]
fn the_stated_need_is_enough_for_many_cells() {
    for plan in ["--n 1..300:+1 --k 1..100:+1 --algo shelf", "--n 10 --k 1..25000:+1 --algo shelf"]
    {
        let folder = Folder::new();
        let sweep = format!("sweep {plan} --trials 1 --threads 8 --out a.csv");
        for (command, most_refusals) in [(&*sweep, 1), ("report a.csv --format json", 4)] {
            let (mut cap, mut refusals) = (250, 0);
            while let ran @ Ran { code: None | Some(1..), .. } = capped(&folder, cap, command) {
                (cap, refusals) = (stated_need(ran) + 1, refusals + 1);
                assert!(refusals <= most_refusals, "{command}");
            }
            assert!(refusals > 0, "{command}");
        }
    }
}

#[test]
fn the_most_cells_and_threads_fit_in_500_mb_without_a_summary() {
    let (folder, plan) = (Folder::new(), "--n 10 --k 1..100000:+1 --algo shelf --trials 1");
    capped(&folder, 512, &format!("sweep {plan} --threads 1024 --out a.csv -q")).exits(0);
    assert_eq!(folder.read("a.csv").lines().count(), 100_001);
    let ran = capped(&folder, 512, "sweep --n 1e3 --threads 1024 --out -");
    assert_eq!(ran.exits(0).says(&["of 1,024 threads"]).out, rows_of("--n 1e3"));
}

#[test]
fn many_threads_with_large_trials_stay_within_the_address_space() {
    let (folder, plan) = (Folder::new(), "--n 5e5 --algo shelf --trials 8");
    let rows = rows_of(plan);
    for cap in (330..=600).step_by(30) {
        assert_eq!(
            capped(&folder, cap, &format!("sweep {plan} --threads 64 --out -")).exits(0).out,
            rows
        );
    }
}

#[test]
fn long_lines_and_ids_are_refused_with_their_need() {
    let folder = Folder::new();
    let wide = format!(
        "w,h{0}\n{1}",
        ",a".repeat(500_000),
        format!("1,1{}\n", ",1".repeat(500_000)).repeat(20)
    );
    folder.write("wide.csv", wide);
    folder.write("dense.toml", format!("n = [{}1]", "1,".repeat(2_000_000)));
    folder.write("dense.json", format!("{{{}\"a\":1}}", "\"a\":1,".repeat(3_000_000)));
    for command in
        ["pack wide.csv", "report wide.csv", "pack dense.json", "sweep --config dense.toml"]
    {
        stated_need(capped(&folder, 300, command));
    }
    for rows in [
        "echo id,w,h; id=$(printf %0900d 0); yes $id,1,1 | head -n 1000000",
        "echo 'JobID|NCPUS|ElapsedRaw|State'; yes '1|4|9|RUNNING' | head -n 9000000",
        "printf '[{\"w\":'; head -c 900000000 /dev/zero | tr '\\0' 1",
    ] {
        stated_need(
            folder.shell(&format!(
                "({rows}) | (ulimit -v 200000; exec \"$0\" pack - --strip-width 9)"
            )),
        );
    }
}

#[test]
fn the_limit_of_a_cgroup_is_kept() {
    for (groups, kind, limit, unlimited, used) in [
        ("0::/slurm/job/task", "cgroup2 cgroup2 rw", "memory.max", "max", "anon"),
        (
            "5:cpu:/other\n4:memory:/slurm/job/task\n0::/",
            "cgroup cgroup rw,memory",
            "memory.limit_in_bytes",
            "9223372036854771712",
            "total_rss",
        ),
    ] {
        let folder = Folder::new();
        folder.shell("mkdir -p proc groups/job/task").exits(0);
        folder.write("proc/cgroup", groups);
        let mount = folder.path("groups");
        let mounts = format!(
            "1 0 0:1 / / rw - ext4 a rw\n9 1 0:9 /slurm {} rw shared:4 - {kind}\n",
            mount.display()
        );
        folder.write("proc/mountinfo", mounts);
        folder.write(&format!("groups/job/task/{limit}"), unlimited);
        folder.write(&format!("groups/job/{limit}"), "200000000\n");
        let command = with_mock(&folder, "other_proc");
        let sweep = || Ran::of(&mut command("sweep --n 1000 --k 1 --d 6e6 --trials 2 --out -"));

        folder.write("groups/job/memory.stat", format!("file 190000000\n{used} 1000\n"));
        sweep().exits(0);
        folder.write("groups/job/memory.stat", format!("file 0\n{used} 100000000\n"));
        assert!(stated_need(sweep().says(&["the cgroup of this job allows 200 MB"])) > 200);
    }
}

#[test]
fn trials_wait_for_each_other_within_a_cgroup() {
    let folder = Folder::new();
    // In its one trial, each copy waits some tenths of a second to meet another. It fails its probes.
    let program = "echo online; while read -r line; do case $line in *n=6\\ * | *n=256*) exit; esac; \
                   mkdir busy || touch met; read -r line; \
                   for _ in $(seq $1); do [ -e met ] || sleep 0.1; done; rm -rf busy; echo 1 0 0; done";
    folder.write("meet.sh", program);
    folder.shell("mkdir proc").exits(0);
    folder.write("proc/cgroup", "0::/");
    let mount = folder.path("");
    folder
        .write("proc/mountinfo", format!("9 1 0:9 / {} rw - cgroup2 cgroup2 rw", mount.display()));
    let command = with_mock(&folder, "other_proc");
    // A trial counts as 150 kB, and 32 MiB are kept spare.
    let plan = "sweep --n 1 --strips 1,999x2 --trials 2 --threads 2 --algo p --out - -q";
    for (limit, tenths, do_meet) in [("33800000", 5, false), ("max", 600, true)] {
        folder.write("memory.max", limit);
        Ran::of(&mut command(&format!("{plan} --program p=bash~meet.sh~{tenths}"))).exits(0);
        assert_eq!(folder.path("met").exists(), do_meet);
    }
}
