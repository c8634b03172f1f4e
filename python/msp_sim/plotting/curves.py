"""Gathers cells into curves and curves into panels, and says what tells them apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .reading import Cell

Curves = dict[str, list[Cell]]
# A figure with more curves than this is split into panels.
MOST_CURVES = 10
# What the splitting aims at, and the most that still get a look and a legend entry of their own.
FEW_CURVES, MOST_NAMED = 6, 12
MOST_PANELS = 24
# The keys that may get a panel for each value. The earlier ones are tried first.
PANEL_KEYS = ("sizes", "order", "k_rule", "strips", "engine", "n", "d_rule", "params", "algo")


@dataclass
class Panel:
    """Some curves by their labels, under a title that says what they share."""

    title: str
    curves: Curves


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


def group(
    cells: list[Cell], keys: Sequence[str], along: str | None, split: bool = True
) -> tuple[str, list[Panel]]:
    """Returns a title of what all curves share, and the panels. No curve is left out.

    There are no panels unless some curve has two values of `along`.
    """
    curves = _gathered(cells, keys)
    if along:
        curves = [sorted(curve, key=lambda cell: cell[along]) for curve in curves]
    if not any(not along or curve[0][along] != curve[-1][along] for curve in curves):
        return "", []
    firsts = [curve[0] for curve in curves]
    varying = [key for key in keys if _varies(key, firsts)]
    fullest = max(firsts, key=lambda cell: cell["d"] is not None)
    title = describe(fullest, [key for key in keys if key not in varying], [])
    trials = sorted({cell["trials"] for cell in cells})
    span = f"{trials[0]:,}" + (f" to {trials[-1]:,}" if len(trials) > 1 else "")
    title += f"{'; ' if title else ''}{span} trial{'' if span == '1' else 's'}"

    outer = _panel_keys(firsts, varying) if split and len(curves) > MOST_CURVES else []
    inner = [key for key in varying if key not in outer]
    parts: dict[tuple[Any, ...], Panel] = {}
    for curve in curves:
        name = describe(curve[0], outer, outer)
        panel = parts.setdefault(tuple(curve[0][key] for key in outer), Panel(name, {}))
        panel.curves[describe(curve[0], inner, inner) or "defaults" * (len(curves) > 1)] = curve
    panels = list(parts.values())
    return title, _cut(panels) if split else panels


def _gathered(cells: list[Cell], keys: Sequence[str]) -> list[list[Cell]]:
    groups: dict[tuple[Any, ...], list[Cell]] = {}
    for cell in cells:
        groups.setdefault(tuple(cell[key] for key in keys), []).append(cell)
    return list(groups.values())


def _panel_keys(firsts: list[Cell], varying: list[str]) -> list[str]:
    """Takes keys until each panel has few curves. One key always stays to tell those apart."""
    chosen: list[str] = []
    for key in PANEL_KEYS:
        if max(map(len, _gathered(firsts, chosen))) <= FEW_CURVES:
            break
        is_free = key in varying and len(chosen) + 1 < len(varying)
        if is_free and len(_gathered(firsts, [*chosen, key])) <= MOST_PANELS:
            chosen.append(key)
    return chosen


def _cut(panels: list[Panel]) -> list[Panel]:
    """Cuts any panel that is still too full into runs of neighbouring curves."""
    most_runs, runs = MOST_PANELS // len(panels), []
    for panel in panels:
        items = list(panel.curves.items())
        count = (
            1 if len(items) <= MOST_NAMED else min(math.ceil(len(items) / FEW_CURVES), most_runs)
        )
        for run in range(count):
            part = items[run * len(items) // count : (run + 1) * len(items) // count]
            span = f"{part[0][0]} to {part[-1][0]}" if len(part) > MOST_NAMED else ""
            runs.append(Panel(": ".join(filter(None, [panel.title, span])), dict(part)))
    return runs
