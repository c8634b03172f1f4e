#!/usr/bin/env bash
# Regenerates results/reference from the shipped configs. Needs cargo, and what `msp-sim plot` needs.
# The trials stay in results/reference-trials, so a second run resumes.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release
msp_sim=$PWD/target/release/msp-sim
reference=$PWD/results/reference
configs=$PWD/configs
mkdir -p "$reference" results/reference-trials
cd results/reference-trials

for config in "$configs"/*.toml; do
    "$msp_sim" sweep --config "$config" --out "$(basename "$config" .toml).csv" >/dev/null
done

# Keeps the summaries of some files, under the first one's name.
summarise() {
    "$msp_sim" report "$@" --format markdown >"$reference/${1%.csv}.md"
    "$msp_sim" report "$@" --format csv >"$reference/$1"
}
for name in algorithms constants containers forecast growth headline laws offline on-demand strips; do
    summarise "$name.csv"
done
leaps=(leap.csv leap-storeys.csv leap-storeys-1e10.csv)
summarise "${leaps[@]}"

draw() {
    "$msp_sim" plot --out "$reference" --figures "$@"
}
draw constant constants.csv offline.csv --curves k=1 --curves a,storeys,best-fit,lower-bound
draw normalised constants.csv --curves a
draw tail constants.csv --curves n=1e7
draw constant "${leaps[@]}"
draw overflow growth.csv
draw k strips.csv
draw d containers.csv
draw params forecast.csv --curves n=1e6
draw waste algorithms.csv
draw constant laws.csv --curves storeys
"$msp_sim" pack --n 1e7 --timeline trial.csv >/dev/null
draw timeline trial.csv
"$msp_sim" pack --n 120 --k 3 --svg "$reference/packing.svg" >/dev/null
"$msp_sim" pack --n 400 --k 4 --algo storeys --svg "$reference/storeys.svg" >/dev/null
