"""The figures of means: against N, k, d or a parameter."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .curves import Curves, axes_of, group
from .page import ROOT, WASTE_PER_ROOT, Page, add_note, look, looks, spans_decades, wrapped
from .reading import Cell

GROWTHS: dict[str, Callable[[float], float]] = {
    ROOT: math.sqrt,
    r"$\sqrt{N}\,\ln N$": lambda n: math.sqrt(n) * math.log(n),
    r"$N^{2/3}$": lambda n: n ** (2 / 3),
}


def draw_means(
    axes: Axes,
    curves: Curves,
    x: Callable[[Cell], float],
    growth: Callable[[float], float],
    x_scale: str = "log",
) -> None:
    """Draws mean waste over `growth`, with its 95% interval, on an axis that fits the data."""
    drawn = []
    for style, (label, cells) in zip(looks(curves), curves.items(), strict=True):
        means = [cell["mean"] / growth(cell["n"]) for cell in cells]
        margins = [((c["ci_high"] or c["mean"]) - c["mean"]) / growth(c["n"]) for c in cells]
        xs = [x(cell) for cell in cells]
        axes.errorbar(xs, means, margins, label=label, capsize=2, **style)
        drawn += means
    axes.set_xscale(x_scale)
    axes.xaxis.set_minor_formatter(NullFormatter())
    if spans_decades(drawn):
        axes.set_yscale("log")


def by_size(cells: list[Cell]) -> tuple[str, Curves]:
    # Neither ln 1 nor a waste of 0 has a place on these axes.
    return group(
        [cell for cell in cells if cell["n"] > 1 and cell["mean"] > 0], axes_of(cells), "n"
    )


def note_dropped(axes: Axes, cells: list[Cell]) -> None:
    if count := sum(cell["n"] == 1 or cell["mean"] <= 0 for cell in cells):
        add_note(axes, f"left out: {count} point{'s' * (count > 1)} with no waste or $N = 1$")


def waste(cells: list[Cell], page: Page) -> Figure | None:
    title, curves = by_size(cells)
    if not curves:
        return None
    figure, (axes,) = page.new(title)
    drawn = [cell for curve in curves.values() for cell in curve]
    first, last = (bound(cell["n"] for cell in drawn) for bound in (min, max))
    sizes = [first * (last / first) ** (step / 50) for step in range(51)]
    # The guides show slopes only. They fan out from one point, and stay below all the data.
    level = min(c["mean"] * g(last) / g(c["n"]) for c in drawn for g in GROWTHS.values()) / 2
    for (name, growth), dashes in zip(GROWTHS.items(), [(), (4, 2), (1, 2)], strict=True):
        values = [level * growth(n) / growth(last) for n in sizes]
        axes.plot(
            sizes, values, color="#999999", linewidth=0.8, dashes=dashes, label=f"slope of {name}"
        )
    draw_means(axes, curves, lambda cell: cell["n"], lambda _: 1)
    note_dropped(axes, cells)
    axes.set(xlabel="$N$", ylabel="mean waste $S_{sp}$", yscale="log")
    return page.add_legend(figure)


def normalised(cells: list[Cell], page: Page, panels: int = 2) -> Figure | None:
    title, curves = by_size(cells)
    if not curves:
        return None
    figure, all_axes = page.new(f"{title}; 95% intervals", panels, 2)
    note_dropped(all_axes[-1], cells)
    labels = [WASTE_PER_ROOT, r"$S_{sp}\,/\,(\sqrt{N}\,\ln N)$"]
    for axes, growth, label in zip(all_axes, GROWTHS.values(), labels, strict=False):
        draw_means(axes, curves, lambda cell: cell["n"], growth)
        axes.set(xlabel="$N$", ylabel=f"mean {label}")
    return page.add_legend(figure)


def overflow(cells: list[Cell], page: Page) -> Figure | None:
    title, curves = group(
        [cell for cell in cells if cell["mean_h1"] is not None], axes_of(cells), "n"
    )
    # Series with the same containers have the same overflow, and share a panel.
    alike: dict[tuple[Any, ...], list[str]] = {}
    for name, curve in curves.items():
        alike.setdefault(tuple((cell["n"], cell["mean_h1"]) for cell in curve), []).append(name)
    if not alike:
        return None
    figure, panels = page.new(title, len(alike), 3 if len(alike) % 3 == 0 else 2)
    for axes, names in zip(panels, alike.values(), strict=True):
        curve = curves[names[0]]
        sizes = [cell["n"] for cell in curve]
        totals = [cell["overflow_per_sqrt_n"] for cell in curve]
        highs = [cell["overflow_ci_high"] for cell in curve]
        margins = [(high or total) - total for high, total in zip(highs, totals, strict=True)]
        axes.errorbar(sizes, totals, margins, label="$h_1 + h_2$, 95%", capsize=2, **look(0))
        for kind in (1, 2):
            heights = [cell[f"mean_h{kind}"] / math.sqrt(cell["n"]) for cell in curve]
            axes.plot(sizes, heights, label=f"$h_{kind}$", **look(kind))
        if all(limits := [cell["overflow_limit"] for cell in curve]):
            axes.plot(
                sizes, limits, color="#bbbbbb", linewidth=3, zorder=0, label="heuristic $L(c)$"
            )
        across = page.characters // axes.get_gridspec().ncols - 6  # type: ignore[union-attr]
        name = wrapped("; ".join(names), across)
        axes.set(title=name, xlabel="$N$", xscale="log", ylabel=r"mean height$\,/\,\sqrt{N}$")
    return page.add_legend(figure)


def against(cells: list[Cell], page: Page, size: str) -> Figure | None:
    """Draws the waste against k or d."""
    keys = [key for key in (*axes_of(cells), "n") if key != f"{size}_rule"]
    title, curves = group([cell for cell in cells if cell[size]], keys, size)
    if not curves:
        return None
    figure, (axes,) = page.new(f"{title}; 95% intervals")
    if size == "k":
        draw_means(axes, curves, lambda cell: cell["k"], math.sqrt)
    else:
        draw_means(axes, curves, lambda cell: cell["d"] / math.sqrt(cell["n"]), math.sqrt)
    low, high = axes.get_xlim()
    if size == "d" or high < 100 * low:
        doublings = math.ceil(math.log2(high / low) / (2.5 * page.width))
        axes.xaxis.set_major_locator(LogLocator(base=2**doublings, numticks=99))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: str(Fraction(x))))
        axes.minorticks_off()
    label = "strips $k$" if size == "k" else r"containers $d\,/\,\sqrt{N}$"
    axes.set(xlabel=label, ylabel=f"mean {WASTE_PER_ROOT}")
    return page.add_legend(figure)


def against_parameter(cells: list[Cell], page: Page, name: str) -> Figure | None:
    points: list[Cell] = []
    for cell in cells:
        if (value := cell["parameters"].get(name)) is not None:
            words = [w for w in (cell["params"] or "").split() if not w.startswith(f"{name}=")]
            label = {"text": ", ".join(words).replace("=", " = "), "is_usual": False}
            labels = cell["labels"] | {"params": label}
            points.append(cell | {"value": value, "params": label["text"], "labels": labels})
    # An algorithm without the parameter is a level line, to compare with.
    if values := [point["value"] for point in points]:
        others = [cell for cell in cells if name not in cell["parameters"]]
        points += [cell | {"value": end(values)} for cell in others for end in (min, max)]
    title, curves = group(points, (*axes_of(cells), "n"), "value")
    if not curves:
        return None
    if any(cell["parameters"].get(name, 0) is None for cell in cells):
        title += "; the default is not known, and is left out"
    figure, (axes,) = page.new(f"{title}; 95% intervals")
    is_wide = spans_decades([point["value"] for point in points])
    draw_means(axes, curves, lambda cell: cell["value"], math.sqrt, "log" if is_wide else "linear")
    axes.set(xlabel=name, ylabel=f"mean {WASTE_PER_ROOT}")
    return page.add_legend(figure)
