#!/usr/bin/env bash
# Tries slurm-sweep.sh on a one-node Slurm of its own, bound to 127.0.0.1, and requeues a task
# halfway. Run it as root, with Debian's slurmctld, slurmd, slurm-client and munge installed.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
    echo "error: $1" >&2
    exit 1
}

[ "$(id -u)" = 0 ] || fail "slurmd needs root; run this as root, in a container if you prefer"
for tool in munged slurmctld slurmd sbatch; do
    command -v $tool >/dev/null || fail "no $tool; install slurmctld, slurmd, slurm-client and munge"
done
cargo build --release
export MSP_SIM=$PWD/target/release/msp-sim
submit=$PWD/scripts/slurm-sweep.sh

work=$(mktemp -d)
chmod 755 "$work"
cd "$work"
export SLURM_CONF=$work/slurm.conf
daemons=()

queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

stop() {
    if [ ${#daemons[@]} = 3 ] && ! queue_is_empty; then
        scancel --user root || true
        sleep 3
    fi
    kill "${daemons[@]}" || true
    wait
    rm -rf "$work"
}
trap stop EXIT

wait_until() {
    for _ in $(seq 3000); do
        ! "$@" || return 0
        sleep 0.1
    done
    tail ./*.log >&2
    fail "gave up waiting for: $*"
}

cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=localhost Default=YES
END
echo CgroupPlugin=cgroup/v1 >cgroup.conf
mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)

munged --foreground --socket "$work/munge.socket" --key-file "$work/munge.key" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>munged.log &
daemons+=($!)
wait_until test -S munge.socket
slurmctld -D 2>slurmctld.log &
daemons+=($!)
slurmd -D -N localhost 2>slurmd.log &
daemons+=($!)
node_is_idle() { [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]; }
wait_until node_is_idle

plan=(--n 1e3..1e8 --trials 60)
# The name has a %, which sbatch would expand. The last two flags must change nothing.
ids=$("$submit" 3 100%j.csv "${plan[@]}" -- --cpus-per-task 1 --array 1-3%1 --chdir / --quiet)
task=${ids% *}_1
wait_until grep -qs ,100000000, 100%j.shards/1-of-3.csv
[ "$(squeue --noheader --states RUNNING | wc -l)" = 1 ] || fail "the array is not throttled"
worker=$(pgrep --full -- "--shard 1/3 --out 100%j.shards")
grep -qaP -- '--threads\x001\x00' "/proc/$worker/cmdline" || fail "the task is not held to its CPU"
scontrol requeue "$task"
task_is_pending() { [ "$(squeue --noheader --job "$task" --format %T)" = PENDING ]; }
wait_until task_is_pending
# Slurm otherwise holds a requeued task back for two minutes.
scontrol update JobId="$task" StartTime=now
wait_until queue_is_empty

grep -E 'Reused .*; [1-9][0-9]* to compute' 100%j.shards/1-of-3.log ||
    fail "the requeued task did not resume"
"$MSP_SIM" sweep "${plan[@]}" --out whole.csv --quiet
cmp 100%j.csv whole.csv
echo "The merged file equals the uninterrupted run."
