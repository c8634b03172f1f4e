#!/usr/bin/env bash
# Regenerates results/reference from the shipped configs. Needs cargo and uv.
# The trials stay in results/reference-trials, so a second run resumes.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release
export MSP_SIM=target/release/msp-sim
trials=results/reference-trials
reference=results/reference
mkdir -p "$reference"

# Runs a config, and keeps its summaries and the named figures.
publish() {
    local name=$1 figure
    "$MSP_SIM" sweep --config "configs/$name.toml" --out "$trials/$name.csv" >/dev/null
    "$MSP_SIM" report "$trials/$name.csv" --format markdown >"$reference/$name.md"
    "$MSP_SIM" report "$trials/$name.csv" --format csv >"$reference/$name.csv"
    uv run scripts/plot.py "$trials/$name.csv" >/dev/null
    for figure in "${@:2}"; do
        cp "$trials/$name-$figure.png" "$reference/"
    done
}

publish headline distribution
publish strips k
publish containers d
publish algorithms waste
publish growth overflow
publish leap normalised
"$MSP_SIM" pack --n 120 --k 3 --svg "$reference/packing.svg" >/dev/null
