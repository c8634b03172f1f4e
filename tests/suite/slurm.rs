//! `scripts/slurm-sweep.sh`, against an `sbatch` that records its flags and runs task 2 at once.

use crate::support::{Folder, Ran, project};

const SBATCH: &str = r#"#!/usr/bin/env bash
echo "$*" >>calls
while [ "$1" != /dev/stdin ]; do shift; done
SLURM_ARRAY_TASK_ID=2 SLURM_CPUS_PER_TASK=3 bash "$@" >/dev/null
echo '77;east'
"#;

fn submit(folder: &Folder, arguments: &str) -> Ran {
    folder.write("sbatch", SBATCH);
    folder.write("scontrol", "#!/bin/sh\necho 'MaxArraySize = 1001'\n");
    folder.write("msp-sim", "#!/bin/sh\necho \"$*\" >>runs\n");
    let script = project("scripts/slurm-sweep.sh");
    folder.shell(&format!(
        "chmod +x sbatch scontrol msp-sim; PATH=$PWD:$PATH MSP_SIM= '{}' {arguments}",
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
