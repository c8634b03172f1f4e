#!/usr/bin/env bash
# Checks the platforms that this machine is not. It needs x86-64 Linux with micromamba, and Debian's
# qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross.
#
# 1. It type-checks the crate for macOS and Windows, with warnings denied.
# 2. It builds for ARM Linux, and compares that build's rows with the frozen files and with this
#    machine's, for every algorithm, law and engine.
set -euo pipefail
cd "$(dirname "$0")/.."

for tool in micromamba qemu-aarch64 aarch64-linux-gnu-gcc; do
    command -v "$tool" >/dev/null || {
        echo "error: $tool is missing; see the top of $0" >&2
        exit 1
    }
done
cargo build --locked
native=$PWD/target/debug/msp-sim
data=$PWD/tests/data

arm=aarch64-unknown-linux-gnu
checked=(aarch64-apple-darwin x86_64-pc-windows-msvc)
toolchain=$PWD/target/platforms/rust
if [ ! -x "$toolchain/bin/cargo" ]; then
    micromamba create --yes --quiet --prefix "$toolchain" --channel conda-forge \
        rust=1.94 "rust-std-$arm" "${checked[@]/#/rust-std-}"
fi
cross() {
    PATH=$toolchain/bin:$PATH CARGO_TARGET_DIR=target/platforms RUSTFLAGS="--deny warnings" \
        CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc \
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        cargo "$@" --locked
}
for target in "${checked[@]}"; do
    cross check --target "$target" --lib --bins --examples
done
cross build --target "$arm"
emulated=(qemu-aarch64 -L /usr/aarch64-linux-gnu "$PWD/target/platforms/$arm/debug/msp-sim")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$data/format-2/jobs.csv" "$data/format-4/mixed.csv" .
for plan in "$data"/format-*/*.run.toml; do
    "${emulated[@]}" sweep --config "$plan" --quiet --out - >fresh.csv
    # A merge refuses two rows of one trial that differ, and takes files of every format.
    "$native" merge "${plan%.run.toml}.csv" fresh.csv --quiet --out - | cmp - fresh.csv
    echo "frozen rows are reproduced: ${plan#"$data/"}"
done

laws=uniform,uniform:0.1:0.7,power:2,power:0.37,grid:12,cdf:mixed.csv
every=(--algo all --trials 2)
compare() {
    "$native" sweep "$@" --quiet --out - >native.csv
    "${emulated[@]}" sweep "$@" --quiet --out - | cmp - native.csv
    echo "$(($(wc -l <native.csv) - 1)) rows agree: $*"
}
compare --n 7,7e2 --k 1,2 --widths $laws --heights $laws --param effort=0.001 "${every[@]}"
compare --n 700 --strips 3,5,8 --widths $laws "${every[@]}"
compare --n 700 --k 3 --sample jobs.csv --strip-width 16 --param effort=0.001 "${every[@]}"
compare --n 700 --k 3 --order all --widths uniform,grid:12 --param effort=0.001 "${every[@]}"
compare --n 1e6 --k 1,sqrt --algo a,storeys --widths $laws --trials 1
compare --n 7,7e2,1e6 --k 1,3,sqrt --algo storeys-lp,lp-bound --trials 1 \
    --widths $laws,uniform:0.21:0.29,uniform:0.3:0.6
compare --n 2e5 --k 1,sqrt --algo on-demand,shelf --param forecast=0.9 --trials 1
compare --n 1e6,1e7,1e8 --k 1,sqrt --algo a,a1,trushnikov,storeys --engine leap --trials 10
compare --n 100,1e3 --algo a,storeys --precision 5%
