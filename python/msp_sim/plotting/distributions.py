"""The figures of how a column scatters over trials."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .curves import MOST_CURVES, axes_of, group
from .page import LIMIT, Page, explain_filled_markers, looks_in, spans_decades
from .reading import Cell, is_pooled_leap, read_values


def distribution(cells: list[Cell], page: Page, merged: Path, tail: bool) -> Figure | None:
    """Draws the share of trials up to each value or, for the tail, from it on."""
    cells = [cell for cell in cells if cell["trials"] > (9 if tail else 1)]
    if len(cells) > MOST_CURVES:
        largest = {tuple(cell[key] for key in cell["labels"]): cell for cell in cells}
        cells = list(largest.values()) if len(largest) > 1 else cells
    keys = (*axes_of(cells), "n")
    title, panels = group(cells, keys, None)
    if not panels:
        return None
    values = iter(read_values(merged, [cell for it in panels for [cell] in it.curves.values()]))
    scaled = cells[0]["of_labels"]["scaled"]
    figure, all_axes = page.with_panels(title, panels)
    for axes, panel, styles in zip(all_axes, panels, looks_in(panels), strict=True):
        ends: list[float] = []
        for index, (label, [cell]) in enumerate(panel.curves.items()):
            ordered, style = sorted(next(values)), styles[index]
            style |= {"label": label, "markevery": (index % 12 / 60, 0.15)}
            if is_pooled_leap(cell):
                style |= {"mfc": style["color"]}
                explain_filled_markers(axes)
            _draw_steps(axes, ordered, tail, style)
            # The report gives the limit of a series' last cell.
            if cell["limit_distribution"] and cell["n"] == cell["cells"][-1]["n"]:
                _draw_limit(axes, cell, tail)
            ends += [ordered[0], ordered[-1]]
        if tail:
            axes.set(xlabel=scaled, ylabel="share of trials at or above", yscale="log")
        else:
            axes.set(xlabel=scaled, ylabel="share of trials at or below", ylim=(0, 1.02))
        if spans_decades(ends):
            axes.set_xscale("log")
    return page.add_legend(figure, panels)


def _draw_limit(axes: Axes, cell: Cell, tail: bool) -> None:
    """It goes only a little further into the tail than the trials can."""
    points = cell["limit_distribution"]
    count = 1 + sum(1 - share > 0.5 / cell["trials"] for _, share in points)
    xs, shares = zip(*points[:count], strict=True)
    ys = [1 - share for share in shares] if tail else shares
    axes.plot(xs, ys, label="heuristic limit", **LIMIT)


def _draw_steps(axes: Axes, ordered: Sequence[float], tail: bool, style: dict[str, Any]) -> None:
    """Draws about a thousand even steps, and each of the last thousand."""
    count = len(ordered)
    ranks = sorted({*range(0, count, max(1, count // 1000)), *range(max(0, count - 1000), count)})
    xs = [ordered[rank] for rank in ranks]
    if tail:
        axes.step(xs, [1 - rank / count for rank in ranks], where="pre", **style)
    else:
        axes.step([xs[0], *xs], [0, *((rank + 1) / count for rank in ranks)], where="post", **style)
