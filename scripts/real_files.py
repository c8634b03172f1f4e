#!/usr/bin/env python3
"""Measures how far above the lower bound each algorithm packs benchmark sets and job traces.

    scripts/real_files.py target/release/msp-sim FOLDER... TRACE...

A folder is a set of benchmark files, and gets the mean over them. Each of its files is shuffled,
since some list their rectangles in the order of a perfect packing. Any other path is a trace, and
is packed both in its own order and shuffled. docs/findings.md says where the files come from.
"""

import json
import math
import statistics
import subprocess
import sys
from pathlib import Path

OFFLINE = ["search", "best-fit", "offline"]
ONLINE = ["bottom-left", "on-demand", "storeys-lp", "storeys", "shelf", "a"]
ALGORITHMS = OFFLINE + ONLINE


def percents_above_bound(binary: str, file: Path, order: str) -> list[float]:
    flags = ["--algo", ",".join(ALGORITHMS), "--order", order, "--format", "json"]
    ran = subprocess.run([binary, "pack", file, *flags], capture_output=True, encoding="utf-8")
    if ran.returncode:
        sys.exit(ran.stderr.strip())
    packings = json.loads(ran.stdout)
    heights = {packing["algo"]: packing["height"] for packing in packings}
    bound = packings[0]["lower_bound_height"]
    # Where run times are whole numbers, as in the public files, the best height is one too.
    # An offline packing's height is a sum of run times, and so serves as a sign of that.
    if all(heights[algo] % 1 == 0 for algo in OFFLINE):
        bound = math.ceil(bound)
    return [100 * (heights[algo] / bound - 1) for algo in ALGORITHMS]


def print_row(binary: str, name: str, files: list[Path], order: str) -> None:
    by_file = [percents_above_bound(binary, file, order) for file in files]
    means = map(statistics.fmean, zip(*by_file, strict=True))
    entries = [f"{mean:,.0f}" if mean >= 10 else f"{mean:.1f}" for mean in means]
    print(f"| {name} | {' | '.join(entries)} |", flush=True)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit("error: give the path of msp-sim, and then folders of benchmark files, or traces")
    binary, paths = sys.argv[1], [Path(path) for path in sys.argv[2:]]
    for path in [Path(binary), *paths]:
        if not path.exists() or (path.is_dir() and not any(path.iterdir())):
            sys.exit(f"error: {path} is missing or empty; check the path")
    print(f"| input | {' | '.join(f'`{algo}`' for algo in ALGORITHMS)} |")
    print("|---" * (1 + len(ALGORITHMS)) + "|")
    for path in paths:
        if path.is_dir():
            print_row(binary, path.name, sorted(path.iterdir()), "shuffled")
        else:
            name = path.name.partition(".")[0].partition("-")[0]
            print_row(binary, name, [path], "given")
            print_row(binary, f"{name}, shuffled", [path], "shuffled")


if __name__ == "__main__":
    main()
