"""The NumPy lines in the docs give the binary's rectangles."""

import csv
import re

import pytest


@pytest.mark.parametrize("seed, n, trial", [(1, 1000, 0), (0, 1, 0), (2**64 - 1, 33333, 2**40)])
def test_the_documented_lines_regenerate_a_trial(project, msp_sim, seed, n, trial):
    page = (project / "docs/reference/formats.md").read_text(encoding="utf-8")
    [lines] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(lines, names)
    widths, heights = names["rectangles"](seed, n, trial)

    placements = msp_sim(f"pack --n {n} --seed {seed} --trial {trial} --out -")
    rows = list(csv.DictReader(placements.splitlines()))
    assert [float(row["width"]) for row in rows] == widths.tolist()
    assert [float(row["height"]) for row in rows] == heights.tolist()
