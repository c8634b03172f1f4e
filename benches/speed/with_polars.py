# /// script
# requires-python = ">=3.10"
# dependencies = ["polars"]
# ///
"""Prints the seconds that polars takes, on every core, to read trials and sum up their cells."""

import sys
import time

import polars as pl


def main() -> None:
    start = time.perf_counter()
    rows = pl.read_csv(sys.argv[1], schema_overrides={"k_rule": pl.String})
    waste = pl.col("s_sp")
    cells = rows.group_by("algo", "engine", "n", "k", "d")
    cells.agg(trials=pl.len(), mean=waste.mean(), sd=waste.std(), median=waste.median())
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
