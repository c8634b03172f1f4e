"""Turns msp-sim's CSV files into data frames, and back."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import pandas as pd

# The type of each column of a trials file.
TRIALS: dict[str, Any] = {
    "algo": str,
    "engine": str,
    "n": "int64",
    "k_rule": str,
    "k": "int64",
    "d_rule": str,
    "d": "Int64",
    "seed": "uint64",
    "trial": "int64",
    "s_sp": "float64",
    "height": "float64",
    "area": "float64",
    "h1": "float64",
    "h2": "float64",
    "n1": "Int64",
    "n2": "Int64",
    "overflow_height": "float64",
    "container_waste": "float64",
    "first_spill": "Int64",
    "empty_room": "float64",
    "sizes": str,
    "params": str,
    "strips": str,
    "program": str,
    "order": str,
}
# `groupby` drops a row with a missing key, so no column that names a series may have one.
KEY_DEFAULTS: dict[str, Any] = {
    "d_rule": "",
    "d": 0,
    "sizes": "uniform",
    "params": "",
    "strips": "",
    "program": "",
    "order": "given",
}
# The default of each parameter, by the name of its algorithm and then its own.
Defaults = Mapping[str, Mapping[str, float]]
# Before version 3.1, pandas rounds the last digit of some floats unless it is told not to.
_IS_OLD = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _IS_OLD else {}
_TEXTS = ["paired_d_rule", "baseline", "ratio_to", "verdict", "best_law", "of"]


def read_table(source: Path | IO[str], types: dict[str, Any]) -> pd.DataFrame:
    """Reads floats exactly, and takes only an empty field for a missing one."""
    table: pd.DataFrame = pd.read_csv(
        source, dtype=types, keep_default_na=False, na_values=[""], **_EXACT
    )
    return table


def read_trials(path: Path, defaults: Defaults) -> pd.DataFrame:
    """The file must be as `msp-sim merge` writes it."""
    frame = read_table(path, TRIALS)
    # A file says `default`, since pandas would take an empty field for a missing value.
    frame["params"] = frame["params"].mask(frame["params"] == "default")
    return _with_parameters(_with_keys(frame), defaults)


def read_report(source: IO[str], defaults: Defaults) -> pd.DataFrame:
    """Reads `msp-sim report --format csv`."""
    keys = {name: TRIALS[name] for name in ["algo", "engine", "k_rule", *KEY_DEFAULTS]}
    texts = dict.fromkeys(_TEXTS, str)
    switches = dict.fromkeys(["misfit", "ratio_reliable"], "boolean")
    return _with_parameters(_with_keys(read_table(source, keys | texts | switches)), defaults)


def _with_parameters(frame: pd.DataFrame, defaults: Defaults) -> pd.DataFrame:
    """Adds a column of numbers for each parameter that some row sets.

    A row that does not set it has its algorithm's default, or NaN if its algorithm lacks it.
    """
    if (frame["params"] == "").all():
        return frame
    groups = frame.groupby(["algo", "params"], sort=False)
    of_groups: list[dict[str, float]] = []
    names: set[str] = set()
    for algo, params in frame[["algo", "params"]].drop_duplicates().itertuples(index=False):
        values = dict(defaults.get(algo, {}))
        for name, value in _values_in(params).items():
            values[name] = float(value)
            names.add(name)
        of_groups.append(values)
    table = pd.DataFrame(of_groups, columns=sorted(names), dtype="float64")
    group_of_each_row = groups.ngroup().to_numpy()
    for name in sorted(names):
        column = f"param_{name}" if name in frame or name in TRIALS else name
        frame[column] = table[name].to_numpy()[group_of_each_row]
    return frame


def defaults_in(trials: pd.DataFrame) -> Iterator[tuple[str, str, float]]:
    """The algorithm, the name and the value of each default in a frame's columns of parameters."""
    if "algo" not in trials or "params" not in trials:
        return
    series = trials.drop_duplicates(["algo", "params"]).to_dict("records")
    for name in {name for row in series for name in _values_in(row["params"])}:
        column = f"param_{name}" if name in TRIALS else name
        for row in series:
            value = row.get(column)
            is_number = isinstance(value, int | float) and pd.notna(value)
            if is_number and name not in _values_in(row["params"]):
                yield row["algo"], name, float(row[column])


def _values_in(params: object) -> dict[str, str]:
    return dict(word.split("=", 1) for word in str(params).split() if "=" in word)


def _with_keys(frame: pd.DataFrame) -> pd.DataFrame:
    for name, default in KEY_DEFAULTS.items():
        filled = frame[name].astype(object).where(frame[name].notna(), default)
        frame[name] = filled.astype("int64" if name == "d" else str)
    return frame
