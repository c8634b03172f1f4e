#!/usr/bin/env python3
"""Measures how far `storeys` and `storeys-lp` lie above `lp-bound`, over many laws of widths.

It prints results/reference/excess.md, for `scripts/reference.sh excess`. The one argument is the
msp-sim binary. The trials stay in results/reference-trials, so a rerun resumes.
"""

import json
import random
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent.parent / "results/reference-trials"
# The constants of `storeys-lp` were fitted on other seeds.
SEED = 2027
PLAN = "--n 1e5,1e6,1e7 --trials 100,40,16 --k 1,sqrt --algo storeys,storeys-lp,lp-bound"
# Three tenths of the widths are a third, and the others are spread on both sides of it.
JUMP_AT_A_THIRD = (
    "size,probability\n0.2,0\n0.3333333333333333,0.3\n0.3333333333333333,0.6\n0.45,1\n"
)
HARD_SIZES = {
    "a jump amid a continuous law": "--widths cdf:third.csv",
    "a short range around a third": "--widths uniform:0.33:0.34",
    "very narrow widths": "--widths uniform:0:0.01",
    "nearly equal heights": "--widths uniform:0.1:0.5 --heights uniform:0.9:1",
}
INTRODUCTION = """# The excess over the LP bound

The excess is the mean waste less that of `lp-bound` on the same rectangles, and is given over √N.
The three values of N have 100, 40 and 16 trials, with a seed that the constants were not fitted on.

The named laws of widths are the 55 ranges `uniform:A:B` with A and B in tenths, `grid:7`,
`power:0.5`, `power:2` and beta(2, 5). The random ones are 20 ranges with ends in thousandths.
Heights are uniform. The median and the worst are of `storeys-lp`, and the last column is the most
by which it passed `storeys` on any law.
"""


def named_laws() -> list[str]:
    sizes = [step / 4095 for step in range(4096)]
    beta = (f"{x},{1 - (1 - x) ** 6 - 6 * x * (1 - x) ** 5:.12f}\n" for x in sizes)
    (FOLDER / "beta.csv").write_text("size,probability\n" + "".join(beta), encoding="utf-8")
    tenths = [f"uniform:{a / 10}:{b / 10}" for a in range(10) for b in range(a + 1, 11)]
    return [*tenths, "grid:7", "power:0.5", "power:2", "cdf:beta.csv"]


def random_ranges() -> list[str]:
    generator = random.Random(SEED)
    ends = [sorted(generator.sample(range(1001), 2)) for _ in range(20)]
    return [f"uniform:{a / 1000}:{b / 1000}" for a, b in ends]


def measure(binary: Path, name: str, sizes: str) -> list[dict[str, Any]]:
    """Returns every cell, with the fields of its series."""
    results = f"excess-{name}.csv"
    sweep = f"sweep {PLAN} --seed {SEED} {sizes} --out {results} --quiet"
    subprocess.check_output([binary, *sweep.split()], cwd=FOLDER)
    report = subprocess.check_output([binary, "report", results, "--format=json"], cwd=FOLDER)
    return [series | cell for series in json.loads(report)["series"] for cell in series["cells"]]


def print_rows(name: str, cells: list[dict[str, Any]]) -> None:
    for k_rule, n in sorted({(cell["k_rule"], cell["n"]) for cell in cells}):
        greedy, lp = (
            {
                cell["sizes"].removesuffix("/uniform"): cell["excess"] / cell["scale"]
                for cell in cells
                if (cell["algo"], cell["k_rule"], cell["n"]) == (algo, k_rule, n)
            }
            for algo in ("storeys", "storeys-lp")
        )
        worst = max(lp, key=lp.__getitem__)
        loss = max(lp[law] - greedy[law] for law in lp)
        print(
            f"| {name} | {k_rule} | {n:.0e} | {statistics.median(lp.values()):.2f} "
            f"| {lp[worst]:.2f}, on `{worst}` | {max(greedy.values()):.1f} | {loss:.3f} |"
        )


def print_hard_cases(binary: Path) -> None:
    (FOLDER / "third.csv").write_text(JUMP_AT_A_THIRD, encoding="utf-8")
    print("\n## Sizes on which `storeys-lp` stays far from the bound\n")
    print("| case | flags | k | `storeys-lp` at N = 1e5, 1e6 and 1e7 | `storeys` |")
    print("|---|---|---|---|---|")
    for number, (case, sizes) in enumerate(HARD_SIZES.items(), 1):
        cells = measure(binary, f"hard-{number}", sizes)
        for k_rule in ("1", "sqrt"):
            lp, greedy = (
                ", ".join(
                    f"{cell['excess'] / cell['scale']:.2f}"
                    for cell in cells
                    if (cell["algo"], cell["k_rule"]) == (algo, k_rule)
                )
                for algo in ("storeys-lp", "storeys")
            )
            print(f"| {case} | `{sizes}` | {k_rule} | {lp} | {greedy} |")


def main() -> None:
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        sys.exit("error: give the path of msp-sim, such as target/release/msp-sim")
    FOLDER.mkdir(parents=True, exist_ok=True)
    binary = Path(sys.argv[1]).resolve()
    print(INTRODUCTION)
    print("| laws | k | N | median | worst | worst of `storeys` | greatest loss to `storeys` |")
    print("|---|---|---|---|---|---|---|")
    for name, laws in [("named", named_laws()), ("random", random_ranges())]:
        print_rows(name, measure(binary, name, f"--widths {','.join(laws)}"))
    print_hard_cases(binary)


if __name__ == "__main__":
    main()
