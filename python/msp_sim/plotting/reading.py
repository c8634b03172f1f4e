"""Reads what is drawn. msp-sim itself reads the results, and gives every statistic and label."""

import csv
import json
import math
import os
import re
from array import array
from pathlib import Path
from typing import Any

from .. import binary
from ..binary import InputError

# A cell of the report, with the fields of its series. Its `labels` name the axes.
Cell = dict[str, Any]


def read_cells(
    files: list[Path], merged: Path, defaults: dict[str, dict[str, float]]
) -> list[Cell]:
    """Also leaves the files' rows in `merged`. `defaults` are those of algorithms' parameters."""
    binary.run(["merge", "--quiet", "--out", merged, "--", *files])
    with merged.open() as lines:
        if not (lines.readline() and lines.readline()):
            raise InputError(
                f"there are no rows in {', '.join(map(str, files))}; let the sweep run first"
            )
    # The merge has warned of any missing rows already.
    report = json.loads(binary.run(["report", merged, "--format", "json", "--quiet"]))
    is_one_algorithm = len({series["algo"] for series in report["series"]}) == 1
    for number, series in enumerate(report["series"]):
        # Its place among all the series gives it the same look in every figure.
        series |= {"number": number, "colour": None if is_one_algorithm else series["colour"]}
        for name, value in series["parameters"].items():
            if value is None:
                series["parameters"][name] = defaults.get(series["algo"], {}).get(name)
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


def select(cells: list[Cell], filters: list[str]) -> list[Cell]:
    """Keeps the cells that pass every filter, such as `a,storeys` or `k=1`."""
    keys = {key.removesuffix("_rule"): key for key in (*cells[0]["labels"], "n")}
    for text in filters:
        name, _, values = text.partition("=") if "=" in text else ("algo", "", text)
        if not (key := keys.get(name.strip().lower())):
            raise InputError(f"--curves: `{name}` is no key; choose from {', '.join(keys)}")
        present = {str(cell[key]) for cell in cells if cell[key] is not None}
        wanted = {value.strip().lower() for value in values.split(",")}
        if key == "n":
            wanted = {f"{float(n):.0f}" if re.fullmatch(r"\d+(e\d+)?", n) else n for n in wanted}
        if unknown := wanted - present:
            choices = ", ".join(sorted(present))
            raise InputError(f"--curves: no curve has {name} {min(unknown)}; choose from {choices}")
        cells = [cell for cell in cells if cell[key] is None or str(cell[key]) in wanted]
    return cells
