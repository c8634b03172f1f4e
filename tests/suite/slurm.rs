//! `scripts/slurm-sweep.sh`, against an `sbatch` that records its flags and runs task 2 at once.

use crate::support::{BINARY, Folder, Ran, project, rows_of};

const SBATCH: &str = r#"#!/usr/bin/env bash
echo "$*" >>calls
while [ "$1" != /dev/stdin ]; do
    case $1 in --chdir) cd "$2" ;; --quiet | -*Q*) exec >/dev/null ;; esac
    shift
done
SLURM_ARRAY_TASK_ID=2 SLURM_CPUS_PER_TASK=3 bash "$@" >/dev/null
echo '77;east'
"#;

/// With an `msp-sim` that only records its arguments.
fn submit(folder: &Folder, arguments: &str) -> Ran {
    submit_with("", folder, arguments)
}

fn submit_with(msp_sim: &str, folder: &Folder, arguments: &str) -> Ran {
    folder.write("sbatch", SBATCH);
    folder.write("scontrol", "#!/bin/sh\necho 'MaxArraySize = 1001'\n");
    folder.write("msp-sim", "#!/bin/sh\necho \"$*\" >>runs\n");
    let script = project("scripts/slurm-sweep.sh");
    folder.shell(&format!(
        "chmod +x sbatch scontrol msp-sim; PATH=$PWD:$PATH MSP_SIM='{msp_sim}' '{}' {arguments}",
        script.display()
    ))
}

#[test]
fn flags_reach_the_jobs_that_they_are_meant_for() {
    let folder = Folder::new();
    assert_eq!(
        submit(&folder, "32 5%.csv --n 9 -- --array 1-32%4 -M east,west --time 5").exits(0).out,
        "77 77\n"
    );
    let calls = folder.read("calls");
    let (array, merge) = calls.split_once('\n').unwrap();
    assert!(
        array.contains("/5%%.shards/%a-of-32.log --time 5 -M east,west --array 1-32%4 "),
        "{array}"
    );
    assert!(
        merge.contains("--time 5 --clusters east --dependency afterok:77")
            && !merge.contains("--array"),
        "{merge}"
    );
    assert!(
        folder
            .read("runs")
            .contains("sweep --n 9 --threads 3 --shard 2/32 --out 5%.shards/2-of-32.csv")
    );
}

#[test]
fn the_users_threads_are_kept_and_impossible_arrays_are_refused() {
    let folder = Folder::new();
    submit(&folder, "4 a.csv --threads 8").exits(0);
    assert!(folder.read("runs").contains("sweep --threads 8 --shard 2/4"));
    submit(&folder, "1001 a.csv").exits(2).says(&["MaxArraySize is 1001"]);
    submit(&folder, "4 a.csv -- --array=0-3").exits(2).says(&["task 0", "from 1 to 4"]);
}

#[test]
fn an_output_among_the_sweeps_flags_is_refused() {
    let folder = Folder::new();
    for flag in ["-o b.csv", "-ob.csv", "-qo b.csv", "--out=b.csv"] {
        submit(&folder, &format!("4 a.csv {flag}")).exits(2).says(&["sets the output"]);
    }
    assert!(!folder.path("calls").exists());
}

#[test]
fn the_folder_and_the_quietness_of_sbatch_change_nothing() {
    let folder = Folder::new();
    let ran =
        submit_with(BINARY, &folder, "2 a.csv --n 9 -- --chdir \"$(mktemp -d -p .)\" --quiet");
    assert_eq!(ran.exits(0).out, "77 77\n");
    assert_eq!(folder.read("a.csv"), rows_of("--n 9 --shard 2/2"));
    submit(&folder, "2 b.csv -- -vQ").exits(2).says(&["no job id", "merge b.shards/"]);
}

#[test]
fn shards_of_another_plan_are_found_before_submitting() {
    let folder = Folder::new();
    submit_with(BINARY, &folder, "3 a.csv --n 9").exits(0);
    let calls = folder.read("calls");
    let refusal = submit_with(BINARY, &folder, "3 a.csv --n 9 --seed 2").exits(2);
    refusal.says(&["nothing was submitted", "Task 2", "its seed is 1"]);
    assert_eq!(folder.read("calls"), calls);
    submit_with(BINARY, &folder, "3 a.csv --n 9 --trials 200").exits(0);
    submit_with(BINARY, &folder, "2 a.csv --n 9 --seed 2").says(&["the merge may refuse"]);
}
