"""Reads what is drawn. msp-sim itself reads the results, and gives every statistic and label."""

import csv
import json
import os
from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import binary
from ..binary import InputError

# A cell of the report, with the fields of its series. Its `labels` name the axes.
Cell = dict[str, Any]


@dataclass(frozen=True)
class Study:
    """What is drawn of some results: the filters of `--curves`, the column, and the pooling."""

    curves: list[str]
    of: str | None = None
    pool_engines: bool = False


def read_cells(
    files: list[Path], merged: Path, study: Study, defaults: dict[str, dict[str, float]]
) -> list[Cell]:
    """The cells that pass the filters. Also leaves the files' rows in `merged`.

    `defaults` are those of algorithms' parameters.
    """
    binary.run(["merge", "--quiet", "--out", merged, "--", *files])
    with merged.open(encoding="utf-8") as lines:
        if not (lines.readline() and lines.readline()):
            raise InputError(
                f"there are no rows in {', '.join(map(str, files))}; let the sweep run first"
            )
    # The merge has warned of any missing rows already.
    command: list[str | Path] = ["report", merged, "--format", "json", "--quiet"]
    command += [f"--of={study.of}"] * (study.of is not None)
    command += ["--pool-engines"] * study.pool_engines
    chosen = whole = json.loads(binary.run(command))
    if study.curves:
        chosen = json.loads(binary.run([*command, *(f"--curves={it}" for it in study.curves)]))

    def name(series: dict[str, Any]) -> tuple[Any, ...]:
        return tuple(series[key] for key in series["labels"])

    for series in [*whole["series"], *chosen["series"]] if study.pool_engines else []:
        # The engine no longer tells series apart.
        series["engine"] = ""
    numbers = {name(series): number for number, series in enumerate(whole["series"])}
    is_one_algorithm = len({series["algo"] for series in whole["series"]}) == 1
    cells = []
    for series in chosen["series"]:
        # Its place among all the series gives it the same look in every figure.
        number = numbers[name(series)]
        parameters = {
            key: defaults.get(series["algo"], {}).get(key) if value is None else value
            for key, value in whole["series"][number]["parameters"].items()
        }
        shared = {"number": number, "parameters": parameters, "engine": series["engine"]}
        shared |= {"colour": None if is_one_algorithm else series["colour"]}
        shared |= {"of": chosen["of"], "of_labels": chosen["of_labels"]}
        cells += [series | cell | shared | {"run_by": cell["engine"]} for cell in series["cells"]]
    return cells


def is_pooled_leap(cell: Cell) -> bool:
    """Whether it has the leap engine's rows, in a series that may have those of both engines."""
    return bool(cell["run_by"] == "leap" != cell["engine"])


def read_values(merged: Path, cells: list[Cell]) -> "list[array[float]]":
    """For each cell, the value of every trial over its unit."""
    columns = ["h1", "h2"] if cells[0]["of"] == "overflow" else [cells[0]["of"]]
    with merged.open(encoding="utf-8") as lines:
        rows = csv.DictReader(lines)
        keys = [key for key in (*cells[0]["labels"], "n") if key in (rows.fieldnames or [])]
        as_run = (cell | {"engine": cell["run_by"]} for cell in cells)
        found = {tuple(str(c[key] or "") for key in keys): (array("d"), c["scale"]) for c in as_run}
        for row in rows:
            if row["params"] == "default":
                row["params"] = ""
            if match := found.get(tuple(row[key] for key in keys)):
                values, scale = match
                values.append(sum(float(row[column]) for column in columns) / scale)
    return [values for values, _ in found.values()]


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
