"""Turns msp-sim's CSV files into data frames, and back."""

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


def read_trials(path: Path) -> pd.DataFrame:
    """The file must be as `msp-sim merge` writes it."""
    return _with_keys(read_table(path, TRIALS))[list(TRIALS)]


def read_report(source: IO[str]) -> pd.DataFrame:
    """Reads `msp-sim report --format csv`."""
    keys = {name: TRIALS[name] for name in ["algo", "engine", "k_rule", *KEY_DEFAULTS]}
    return _with_keys(
        read_table(
            source,
            keys
            | dict.fromkeys(_TEXTS, str)
            | dict.fromkeys(["misfit", "ratio_reliable"], "boolean"),
        )
    )


def _with_keys(frame: pd.DataFrame) -> pd.DataFrame:
    for name, default in KEY_DEFAULTS.items():
        filled = (
            frame[name].astype(object).where(frame[name].notna(), default)
            if name in frame
            else pd.Series(default, index=frame.index)
        )
        frame[name] = filled.astype("int64" if name == "d" else str)
    return frame
