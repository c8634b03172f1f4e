"""The figures of how the waste scatters over trials."""

from pathlib import Path

from matplotlib.figure import Figure

from .curves import MOST_CURVES, axes_of, group
from .page import WASTE_PER_ROOT, Page, looks, spans_decades
from .reading import Cell, read_wastes


def distribution(cells: list[Cell], page: Page, merged: Path, tail: bool) -> Figure | None:
    """Draws the share of trials up to each waste or, for the tail, from it on."""
    cells = [cell for cell in cells if cell["trials"] > (9 if tail else 1)]
    if len(cells) > MOST_CURVES:
        largest = {tuple(cell[key] for key in cell["labels"]): cell for cell in cells}
        cells = list(largest.values()) if len(largest) > 1 else cells
    keys = (*axes_of(cells), "n")
    title, curves = group(cells, keys, None)
    if not curves:
        return None
    wastes = read_wastes(merged, [cell for [cell] in curves.values()])
    figure, (axes,) = page.new(title)
    for index, (label, values) in enumerate(zip(curves, wastes, strict=True)):
        ordered, count = sorted(values), len(values)
        ranks = sorted(
            {*range(0, count, max(1, count // 1000)), *range(max(0, count - 1000), count)}
        )
        xs = [ordered[rank] for rank in ranks]
        style = {"label": label, "markevery": (index / 60, 0.15), **looks(curves)[index]}
        if tail:
            axes.step(xs, [1 - rank / count for rank in ranks], where="pre", **style)
        else:
            axes.step(
                [xs[0], *xs], [0, *((rank + 1) / count for rank in ranks)], where="post", **style
            )
    if tail:
        axes.set(xlabel=WASTE_PER_ROOT, ylabel="share of trials at or above", yscale="log")
    else:
        axes.set(xlabel=WASTE_PER_ROOT, ylabel="share of trials at or below", ylim=(0, 1.02))
    if spans_decades([bound(values) for values in wastes for bound in (min, max)]):
        axes.set_xscale("log")
    return page.add_legend(figure)
