"""Gathers cells into curves, and says what the curves share and what tells them apart."""

import math
from collections.abc import Sequence
from typing import Any

from .reading import Cell

Curves = dict[str, list[Cell]]
MOST_CURVES = 10


def axes_of(cells: list[Cell]) -> list[str]:
    """The names of the axes that make a series."""
    return list(cells[0]["labels"]) if cells else []


def describe_n(n: int) -> str:
    power = round(math.log10(n))
    return f"$N = 10^{{{power}}}$" if 10**power == n else f"$N$ = {n:,}"


def describe(cell: Cell, keys: Sequence[str], varying: Sequence[str]) -> str:
    """A usual value is named only where other curves depart from it."""
    labels = cell["labels"] | {"n": {"text": describe_n(cell["n"]), "is_usual": False}}
    shown = [labels[key]["text"] for key in keys if key in varying or not labels[key]["is_usual"]]
    return ", ".join(filter(None, shown))


def _varies(key: str, cells: list[Cell]) -> bool:
    if key == "program":
        # A version matters only where one name has two.
        return len({(it["algo"], it[key]) for it in cells}) > len({it["algo"] for it in cells})
    # An algorithm without a d does not differ in it.
    return len({cell[key] for cell in cells if cell[key] or key != "d_rule"}) > 1


def group(cells: list[Cell], keys: Sequence[str], along: str | None) -> tuple[str, Curves]:
    """Returns a title of what all curves share, and the curves by what tells them apart."""
    groups: dict[tuple[Any, ...], list[Cell]] = {}
    for cell in cells:
        groups.setdefault(tuple(cell[key] for key in keys), []).append(cell)
    curves = list(groups.values())
    if along:
        curves = [sorted(curve, key=lambda cell: cell[along]) for curve in curves]
        curves = [curve for curve in curves if curve[0][along] != curve[-1][along]]
    if not curves:
        return "", {}
    varying = [key for key in keys if _varies(key, [curve[0] for curve in curves])]
    fullest = max((curve[0] for curve in curves), key=lambda cell: cell["d"] is not None)
    title = describe(fullest, [key for key in keys if key not in varying], [])
    if (count := len(curves)) > MOST_CURVES:
        curves = [curves[index * (count - 1) // (MOST_CURVES - 1)] for index in range(MOST_CURVES)]
        title += f" ({MOST_CURVES} of {count} curves)"
    trials = sorted({cell["trials"] for curve in curves for cell in curve})
    span = f"{trials[0]:,}" + (f" to {trials[-1]:,}" if len(trials) > 1 else "")
    title += f"{'; ' if title else ''}{span} trial{'' if span == '1' else 's'}"
    return title, {
        describe(curve[0], varying, varying) or "defaults" * (len(curves) > 1): curve
        for curve in curves
    }
