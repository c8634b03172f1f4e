#!/usr/bin/env bash
# Runs a sweep on Slurm: an array with one task for each shard, then a merge that waits for it.
set -eo pipefail

usage() {
    cat <<'END'
Usage: slurm-sweep.sh SHARDS OUT.csv [SWEEP FLAGS...] [-- SBATCH FLAGS...]

Example: slurm-sweep.sh 32 results/big.csv --n 1e3..1e10 -- --cpus-per-task 8 --time 2:00:00

Shards and logs go to OUT.shards/. A requeued task resumes its shard, and so does the same command
run again. Prints the job ids of the array and of the merge. Set MSP_SIM if msp-sim is not on PATH.
END
}

fail() {
    echo "error: $1" >&2
    exit 2
}

case ${1:-} in -h | --help) usage && exit ;; esac
[ $# -ge 2 ] || fail "SHARDS or OUT.csv is missing"$'\n\n'"$(usage)"
shards=$1 out=$2
shift 2
[[ $shards =~ ^[1-9][0-9]*$ ]] || fail "SHARDS is \`$shards\`; give a whole number from 1"
[[ $out != -* ]] || fail "OUT.csv is \`$out\`; name the merged file before any flag"
sweep=()
while [ $# -gt 0 ] && [ "$1" != -- ]; do
    case $1 in
    --force) fail "--force would wipe a requeued task's shard; delete the old files instead" ;;
    --out | --out=* | --shard | --shard=*) fail "this script sets $1; drop it" ;;
    esac
    sweep+=("$1")
    shift
done
[ $# -eq 0 ] || shift
program=$(command -v "${MSP_SIM:-msp-sim}") || fail "cannot find msp-sim; put its path in MSP_SIM"
command -v sbatch >/dev/null || fail "cannot find sbatch; run this on a Slurm login node"

# A bad plan fails here, not in the queue.
"$program" sweep "${sweep[@]}" --shard "1/$shards" --dry-run >/dev/null

folder=${out%.csv}.shards
mkdir -p "$folder"

array=$(
    sbatch --parsable --job-name msp-sim --requeue --open-mode append \
        --output "$folder/%a-of-$shards.log" "$@" --array "1-$shards" \
        /dev/stdin "$program" "$folder" "$shards" "${sweep[@]}" <<'END'
#!/usr/bin/env bash
task=$SLURM_ARRAY_TASK_ID
exec "$1" sweep "${@:4}" --shard "$task/$3" --out "$2/$task-of-$3.csv"
END
)
array=${array%%;*}
merge=$(
    sbatch --parsable --job-name msp-sim-merge --output "$folder/merge.log" "$@" \
        --dependency "afterok:$array" --kill-on-invalid-dep yes \
        /dev/stdin "$program" "$folder" "$shards" "$out" <<'END'
#!/usr/bin/env bash
exec "$1" merge "$2"/*-of-"$3".csv --out "$4"
END
)
echo "$array ${merge%%;*}"
