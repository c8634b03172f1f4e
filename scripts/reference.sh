#!/usr/bin/env bash
# Regenerates results/reference from the shipped configs. Needs cargo, and what `msp-sim plot` needs.
# Arguments such as `limit strips` choose some of the studies below.
# The trials stay in results/reference-trials, so a second run resumes.
set -euo pipefail
cd "$(dirname "$0")/.."

all=(
    algorithms constants containers crossover excess forecast growth headline laws leap limit
    offline on-demand orders pyramids ranges search strips trial
)
[ $# -gt 0 ] || set -- "${all[@]}"
for study; do
    [[ " ${all[*]} " == *" $study "* ]] || {
        echo "error: there is no study '$study'; choose from: ${all[*]}" >&2
        exit 2
    }
done

cargo build --release --locked
msp_sim=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)/release/msp-sim
project=$PWD
reference=$project/results/reference
mkdir -p "$reference" results/reference-trials
cd results/reference-trials

# Keeps the report of some sweeps under the first one's name.
summarise() {
    "$msp_sim" report "${@/%/.csv}" ${report_flags[@]+"${report_flags[@]}"} --format markdown >"$reference/$1.md"
    "$msp_sim" report "${@/%/.csv}" ${report_flags[@]+"${report_flags[@]}"} --format csv >"$reference/$1.csv"
}
measure() {
    for name; do
        "$msp_sim" sweep --config "$project/configs/$name.toml" --out "$name.csv" >/dev/null
    done
    summarise "$@"
}
draw() {
    "$msp_sim" plot --force --out "$reference" --figures "$@"
}

for study; do
    report_flags=()
    case $study in
    algorithms)
        measure algorithms
        draw waste algorithms.csv
        ;;
    constants)
        measure constants
        measure offline
        draw constant constants.csv offline.csv --curves k=1 --curves a,storeys,best-fit,lower-bound
        draw normalised constants.csv --curves a
        draw tail constants.csv --curves n=1e7
        ;;
    containers)
        measure containers
        draw d containers.csv
        ;;
    excess)
        # The stored report must stay whole if this long run is stopped.
        "$project/scripts/excess.py" "$msp_sim" >excess.md
        mv excess.md "$reference"
        ;;
    forecast)
        measure forecast
        draw params forecast.csv --curves n=1e6
        ;;
    growth)
        measure growth
        draw overflow growth.csv
        ;;
    laws)
        measure laws
        draw constant laws.csv --curves storeys
        ;;
    leap)
        measure leap leap-storeys
        draw constant leap.csv leap-storeys.csv
        ;;
    limit)
        measure limit
        draw k limit.csv
        draw distribution limit.csv --of overflow_height --curves n=1e8 --curves 'k=sqrt/2,sqrt,2*sqrt'
        ;;
    on-demand) measure on-demand bottom-left ;;
    orders)
        report_flags=(--of height --baseline lower-bound)
        measure orders
        ;;
    pyramids)
        PYTHONPATH=$project/python "$msp_sim" sweep --n 1e3..1e5 --k 1 --trials 200 --out pyramids.csv \
            --program pyramids='python3 ../../examples/pyramids.py' >/dev/null
        summarise pyramids
        ;;
    ranges)
        measure ranges
        draw sizes ranges.csv --curves n=1e6
        ;;
    strips)
        measure strips
        draw k strips.csv
        ;;
    trial)
        "$msp_sim" pack --n 1e7 --force --timeline trial.csv >/dev/null
        draw timeline trial.csv
        "$msp_sim" pack --n 120 --k 3 --force --svg "$reference/packing.svg" >/dev/null
        "$msp_sim" pack --n 400 --k 4 --algo storeys --force --svg "$reference/storeys.svg" >/dev/null
        ;;
    *) measure "$study" ;;
    esac
done
