"""Reads what is drawn. msp-sim itself reads the results, and gives every statistic and label."""

import csv
import json
import math
import os
from array import array
from pathlib import Path
from typing import Any

from .. import binary
from ..binary import InputError

# A cell of the report, with the fields of its series. Its `labels` name the axes.
Cell = dict[str, Any]


def read_cells(
    files: list[Path], merged: Path, curves: list[str], defaults: dict[str, dict[str, float]]
) -> list[Cell]:
    """The cells that pass the filters in `curves`. Also leaves the files' rows in `merged`.

    `defaults` are those of algorithms' parameters.
    """
    binary.run(["merge", "--quiet", "--out", merged, "--", *files])
    with merged.open() as lines:
        if not (lines.readline() and lines.readline()):
            raise InputError(
                f"there are no rows in {', '.join(map(str, files))}; let the sweep run first"
            )
    # The merge has warned of any missing rows already.
    command: list[str | Path] = ["report", merged, "--format", "json", "--quiet"]
    report = json.loads(binary.run(command))
    is_one_algorithm = len({series["algo"] for series in report["series"]}) == 1
    for number, series in enumerate(report["series"]):
        # Its place among all the series gives it the same look in every figure.
        series |= {"number": number, "colour": None if is_one_algorithm else series["colour"]}
        for name, value in series["parameters"].items():
            if value is None:
                series["parameters"][name] = defaults.get(series["algo"], {}).get(name)
    cells = _cells_of(report)
    if curves:
        chosen = json.loads(binary.run([*command, *(f"--curves={it}" for it in curves)]))
        keys = (*cells[0]["labels"], "n")
        kept = {tuple(cell[key] for key in keys) for cell in _cells_of(chosen)}
        cells = [cell for cell in cells if tuple(cell[key] for key in keys) in kept]
    return cells


def _cells_of(report: dict[str, Any]) -> list[Cell]:
    return [series | cell for series in report["series"] for cell in series["cells"]]


def read_wastes(merged: Path, cells: list[Cell]) -> "list[array[float]]":
    """The waste over √N of every trial, for each cell."""
    with merged.open() as lines:
        rows = csv.DictReader(lines)
        keys = [key for key in (*cells[0]["labels"], "n") if key in (rows.fieldnames or [])]
        wastes = {tuple(str(cell[key] or "") for key in keys): array("d") for cell in cells}
        for row in rows:
            if (values := wastes.get(tuple(row[key] for key in keys))) is not None:
                values.append(float(row["s_sp"]) / math.sqrt(int(row["n"])))
    return list(wastes.values())


def read_timeline(path: Path) -> dict[str, list[float]] | None:
    """Returns its columns, or None if the file is something else."""
    try:
        with path.open("rb") if path.is_file() else open(os.devnull, "rb") as file:
            start = file.read(1 << 20)
    except OSError:
        return None
    encoding = "utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = start.decode(encoding, errors="replace").lower()
    if "widest_full_run" not in text[:1000]:
        return None
    names = [
        "remaining",
        "full_containers",
        "widest_full_run",
        "lemma3_bound",
        "n1",
        "lemma4_bound",
        "n",
        "d",
    ]
    try:
        rows = list(csv.DictReader(text.splitlines()))
        columns = {name: [float(row[name] or "nan") for row in rows] for name in names}
        if min(columns["n"]) > 1:
            return columns
    except (KeyError, ValueError, csv.Error):
        pass
    raise InputError(
        f"{path} is a changed or empty timeline; write it again with `msp-sim pack --timeline`"
    )
