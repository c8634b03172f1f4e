#!/usr/bin/env bash
# Runs a sweep on Slurm: an array with one task for each shard, then a merge that waits for it.
set -eo pipefail

usage() {
    cat <<'END'
Usage: slurm-sweep.sh SHARDS OUT.csv [SWEEP FLAGS...] [-- SBATCH FLAGS...]

Example: slurm-sweep.sh 32 results/big.csv --n 1e3..1e10 -- --cpus-per-task 8 --time 2:00:00

Shards and logs go to OUT.shards/, which every node must see. A requeued task resumes its shard, and
so does the same command run again. If the shards there belong to another plan, nothing is submitted.
Prints the job ids of the array and of the merge. Set MSP_SIM if msp-sim is not on PATH.
Paths start from the folder that you are in, whatever sbatch's --chdir says.

A task uses as many threads as it has CPUs. To run at most four tasks at once, pass sbatch
--array 1-SHARDS%4. SHARDS must be below the cluster's MaxArraySize, which is 1,001 by default.
With --clusters, the merge goes to the cluster that took the array.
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
    --out | --out=* | -o* | -qo*) fail "this script sets the output from OUT.csv; drop $1" ;;
    --shard | --shard=*) fail "this script sets $1; drop it" ;;
    esac
    sweep+=("$1")
    shift
done
[ $# -eq 0 ] || shift

# The user's --array may throttle the array or pick some shards. The merge gets no array, and its
# cluster is the one that takes the array.
tasks=${SBATCH_ARRAY_INX:-1-$shards}
unset SBATCH_ARRAY_INX
common=() clusters=()
while [ $# -gt 0 ]; do
    case $1 in
    -a | --array | -M | --cluster | --clusters) [ $# -ge 2 ] || fail "$1 lacks its value" ;;
    esac
    case $1 in
    -a | --array) tasks=$2 && shift ;;
    --array=*) tasks=${1#*=} ;;
    -a?*) tasks=${1#-a} ;;
    -M | --cluster | --clusters) clusters=("$1" "$2") && shift ;;
    -M?* | --cluster=* | --clusters=*) clusters=("$1") ;;
    # A quiet sbatch does not print the job's id, which the merge needs. The id is all that it prints.
    -Q | --qui | --quie | --quiet) ;;
    *) common+=("$1") ;;
    esac
    shift
done
[[ $tasks != %* ]] || tasks=1-$shards$tasks
[[ $tasks =~ ^[0-9][0-9,:-]*(%[0-9]+)?$ ]] || fail "--array is \`$tasks\`; write it like 1-$shards%4"
IFS=,- read -ra ends <<<"${tasks%\%*}"
for end in "${ends[@]}"; do
    ((10#${end%:*} >= 1 && 10#${end%:*} <= shards)) ||
        fail "--array names task ${end%:*}, but shards run from 1 to $shards; write it like 1-$shards%4"
done
program=$(command -v "${MSP_SIM:-msp-sim}") || fail "cannot find msp-sim; put its path in MSP_SIM"
command -v sbatch >/dev/null || fail "cannot find sbatch; run this on a Slurm login node"

if [ ${#clusters[@]} = 0 ] && [ -z "${SBATCH_CLUSTERS:-${SLURM_CLUSTERS:-}}" ]; then
    limit=$(scontrol show config 2>/dev/null | awk '$1 == "MaxArraySize" { print $3 }') || true
    [ -z "$limit" ] || [ "$shards" -lt "$limit" ] ||
        fail "the cluster's MaxArraySize is $limit; use at most $((limit - 1)) shards"
fi

# Tries the sweep on a file. Sets `warnings`, and sets `refusal` if the sweep would refuse that file.
try_sweep() {
    warnings=$("$program" sweep "${sweep[@]}" "$@" --dry-run 2>&1 >/dev/null) || {
        status=$?
        echo "$warnings" >&2
        exit $status
    }
    refusal=
    [[ $warnings != *"the sweep would be refused: "* ]] || refusal=${warnings#*would be refused: }
}

# A bad plan, or shards of another plan, must fail here and not in the queue.
folder=${out%.csv}.shards
for ((task = 1; task <= shards; task++)); do
    shard=$folder/$task-of-$shards.csv
    [ "$task" = 1 ] || [ -e "$shard" ] || [ -e "${shard%.csv}.run.toml" ] || continue
    try_sweep --shard "$task/$shards" --out "$shard"
    [ -z "$refusal" ] ||
        fail "nothing was submitted; choose another OUT.csv. Task $task would stop with: $refusal"
    [ "$task" != 1 ] || [ -z "$warnings" ] || echo "$warnings" >&2
done
if [ -e "$out" ]; then
    try_sweep --out "$out"
    [ -z "$refusal" ] || echo "warning: $out holds something that this plan lacks, so the merge may" \
        "refuse to replace it; move it away before the array ends" >&2
fi

mkdir -p "$folder"
# sbatch expands % in a log's name, and stops doing so if the name has a backslash.
logs=$(cd -- "$folder" && pwd)
[[ $logs != *\\* ]] || fail "sbatch cannot name logs in \`$logs\`; choose a path without a backslash"
logs=${logs//%/%%}

array=$(
    sbatch --parsable --job-name msp-sim --requeue --open-mode append \
        --output "$logs/%a-of-$shards.log" "${common[@]}" "${clusters[@]}" --array "$tasks" \
        /dev/stdin "$PWD" "$program" "$folder" "$shards" "${sweep[@]}" <<'END'
#!/usr/bin/env bash
cd -- "$1" && shift || exit
task=$SLURM_ARRAY_TASK_ID
# Unless the cluster confines it, a task sees every core of its node.
threads=(--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")
for flag in "${@:4}"; do
    [[ $flag != --threads && $flag != --threads=* ]] || threads=()
done
exec "$1" sweep "${@:4}" "${threads[@]}" --shard "$task/$3" --out "$2/$task-of-$3.csv"
END
)
# With several clusters, sbatch answers JOB;CLUSTER, and a job's id means nothing on another.
[[ $array != *\;* ]] || clusters=(--clusters "${array#*;}")
array=${array%%;*}
[[ $array =~ ^[0-9]+$ ]] ||
    fail "sbatch gave no job id, so no merge was submitted. If squeue shows the array, wait for it, \
and then run: $program merge $folder/*-of-$shards.csv --out $out"
merge=$(
    sbatch --parsable --job-name msp-sim-merge --output "$logs/merge.log" "${common[@]}" "${clusters[@]}" \
        --dependency "afterok:$array" --kill-on-invalid-dep yes \
        /dev/stdin "$PWD" "$program" "$folder" "$shards" "$out" <<'END'
#!/usr/bin/env bash
cd -- "$1" && shift || exit
exec "$1" merge "$2"/*-of-"$3".csv --out "$4"
END
)
echo "$array ${merge%%;*}"
