"""The figures of means: against N, k, d or a parameter."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .curves import MOST_PANELS, Panel, axes_of, group
from .page import LIMIT, NARROW, ROOT, Page, add_note, look, looks_in, mark_leaps, spans_decades
from .reading import Cell, is_pooled_leap

GROWTHS: dict[str, Callable[[float], float]] = {
    ROOT: math.sqrt,
    r"$\sqrt{N}\,\ln N$": lambda n: math.sqrt(n) * math.log(n),
    r"$N^{2/3}$": lambda n: n ** (2 / 3),
}


def unit(cell: Cell) -> float:
    return float(cell["scale"])


def draw_means(
    all_axes: list[Axes],
    panels: list[Panel],
    x: Callable[[Cell], float],
    divisor: Callable[[Cell], float] = unit,
    x_scale: str = "log",
) -> None:
    """Draws each mean over `divisor`, with its 95% interval, on axes that fit the data.

    Over the column's own unit, it also draws the limits that are predicted.
    """
    drawn: list[list[float]] = []
    for axes in all_axes[1:]:
        axes.sharex(all_axes[0])
    for axes, panel, styles in zip(all_axes, panels, looks_in(panels), strict=True):
        drawn.append([])
        for style, (label, cells) in zip(styles, panel.curves.items(), strict=True):
            means = [cell["mean"] / divisor(cell) for cell in cells]
            margins = [((c["ci_high"] or c["mean"]) - c["mean"]) / divisor(c) for c in cells]
            xs = [x(cell) for cell in cells]
            axes.errorbar(xs, means, margins, label=label, capsize=2, **style)
            leaps = [at for at, cell in enumerate(cells) if is_pooled_leap(cell)]
            mark_leaps(axes, [xs[at] for at in leaps], [means[at] for at in leaps], style)
            if divisor is unit and any(cell["limit"] for cell in cells):
                limits = [cell["limit"] or math.nan for cell in cells]
                axes.plot(xs, limits, label="heuristic limit", **LIMIT)
            drawn[-1] += [mean for mean in means if not math.isnan(mean)]
        axes.set_xscale(x_scale)
        axes.xaxis.set_minor_formatter(NullFormatter())
    # The panels have one kind of scale, except where a waste of 0 rules it out.
    if any(map(spans_decades, drawn)):
        for axes, means in zip(all_axes, drawn, strict=True):
            axes.set_yscale("log" if min(means) > 0 else "linear")
            if min(means) > 0.01 and max(means) < 1000:
                _write_plain_numbers(axes)


def _write_plain_numbers(axes: Axes) -> None:
    """On a short logarithmic axis, 0.5 and 2 read better than powers of ten, and take less room."""
    low, high = axes.get_ylim()
    if high < 5 * low:
        axes.yaxis.set_major_locator(MaxNLocator(4))
    else:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())


def by_size(cells: list[Cell]) -> tuple[str, list[Panel]]:
    if all(cell["mean"] <= 0 for cell in cells if cell["n"] > 1):
        return "", []
    # The logarithm of N = 1 is 0, which divides nothing.
    return group([cell for cell in cells if cell["n"] > 1], axes_of(cells), "n")


def note_left_out(axes: Axes, count: int, reason: str) -> None:
    if count:
        add_note(axes, f"left out: {count} point{'s' * (count > 1)} with {reason}")


def waste(cells: list[Cell], page: Page) -> Figure | None:
    title, panels = by_size(cells)
    labels, nothing = (
        cells[0]["of_labels"],
        "no waste" if cells[0]["of"] == "s_sp" else "a mean of 0",
    )
    # A column without a unit is drawn by `normalised`.
    if not panels or labels["plain"] == labels["scaled"]:
        return None
    figure, all_axes = page.with_panels(title, panels)
    for axes, panel in zip(all_axes, panels, strict=True):
        drawn = [cell for curve in panel.curves.values() for cell in curve if cell["mean"] > 0]
        if drawn:
            _draw_guides(axes, drawn)
            # A logarithmic axis has no place for a waste of 0, so the legend says where a curve is.
            panel.curves = {
                label + f" ({nothing})" * all(cell["mean"] <= 0 for cell in curve): [
                    cell if cell["mean"] > 0 else cell | {"mean": math.nan} for cell in curve
                ]
                for label, curve in panel.curves.items()
            }
        axes.set(
            xlabel="$N$", ylabel=f"mean {labels['plain']}", yscale="log" if drawn else "linear"
        )
    draw_means(all_axes, panels, lambda cell: cell["n"], lambda _: 1)
    hidden = sum(
        math.isnan(c["mean"]) for p in panels for curve in p.curves.values() for c in curve
    )
    note_left_out(all_axes[0], hidden + sum(c["n"] == 1 for c in cells), f"{nothing} or $N = 1$")
    return page.add_legend(figure, panels)


def _draw_guides(axes: Axes, drawn: list[Cell]) -> None:
    """The guides show slopes only. They fan out from one point, and stay below all the data."""
    first, last = (bound(cell["n"] for cell in drawn) for bound in (min, max))
    sizes = [first * (last / first) ** (step / 50) for step in range(51)]
    level = min(c["mean"] * g(last) / g(c["n"]) for c in drawn for g in GROWTHS.values()) / 2
    for (name, growth), dashes in zip(GROWTHS.items(), [(), (4, 2), (1, 2)], strict=True):
        values = [level * growth(n) / growth(last) for n in sizes]
        axes.plot(
            sizes, values, color="#999999", linewidth=0.8, dashes=dashes, label=f"slope of {name}"
        )


def normalised(cells: list[Cell], page: Page, with_logarithm: bool) -> Figure | None:
    """Draws the mean over its unit. One panel can also be drawn over √N ln N, beside that."""
    title, panels = by_size(cells)
    if not panels:
        return None
    title += "; 95% intervals"
    labels = cells[0]["of_labels"]
    if with_logarithm and len(panels) == 1 and labels["per_bound"]:
        figure, all_axes = page.new(title, 2, 2)
        views = [all_axes[:1], all_axes[1:]]
    else:
        figure, all_axes = page.with_panels(title, panels)
        views = [all_axes]
    note_left_out(views[-1][0], sum(cell["n"] == 1 for cell in cells), "$N = 1$")
    divisors = [unit, lambda cell: math.sqrt(cell["n"]) * math.log(cell["n"])]
    for view, divisor, name in zip(views, divisors, ["scaled", "per_bound"], strict=False):
        draw_means(view, panels, lambda cell: cell["n"], divisor)
        for axes in view:
            axes.set(xlabel="$N$", ylabel=f"mean {labels[name]}")
    return page.add_legend(figure, panels)


def overflow(cells: list[Cell], page: Page) -> Figure | None:
    cells = [cell for cell in cells if cell["mean_h1"] is not None]
    title, whole = group(cells, axes_of(cells), "n", split=False)
    if not whole:
        return None
    curves = whole[0].curves
    # Series with the same containers have the same overflow, and share a panel.
    alike: dict[tuple[Any, ...], list[str]] = {}
    for name, curve in curves.items():
        alike.setdefault(tuple((cell["n"], cell["mean_h1"]) for cell in curve), []).append(name)
    if len(alike) > MOST_PANELS:
        return _overflow_sums(cells, page)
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
            axes.plot(sizes, limits, label="heuristic $L(c)$", **LIMIT)
        leaps = [at for at, cell in enumerate(curve) if is_pooled_leap(cell)]
        mark_leaps(axes, [sizes[at] for at in leaps], [totals[at] for at in leaps], look(0))
        page.name_panel(axes, "; ".join(names))
        axes.set(xlabel="$N$", xscale="log", ylabel=r"mean height$\,/\,\sqrt{N}$")
    return page.add_legend(figure)


def _overflow_sums(cells: list[Cell], page: Page) -> Figure:
    """With too many series for a panel each, every one is a single curve of h1 + h2."""
    sums = [c | {"mean": c["overflow_per_sqrt_n"], "ci_high": c["overflow_ci_high"]} for c in cells]
    title, panels = group(sums, axes_of(cells), "n")
    figure, all_axes = page.with_panels(f"{title}; 95% intervals", panels)
    draw_means(all_axes, panels, lambda cell: cell["n"], lambda _: 1)
    for axes in all_axes:
        axes.set(xlabel="$N$", ylabel=r"mean $(h_1 + h_2)\,/\,\sqrt{N}$")
    return page.add_legend(figure, panels)


def against(cells: list[Cell], page: Page, size: str) -> Figure | None:
    """Draws the mean against k or d. Over √N, the curves of different N fall on one line."""
    keys = [key for key in (*axes_of(cells), "n") if key != f"{size}_rule"]
    cells = [cell for cell in cells if cell[size]]
    title, panels = group(cells, keys, size)
    if not panels:
        return None
    figure, all_axes = page.with_panels(f"{title}; 95% intervals", panels)
    is_scaled = size == "d" or len({cell["n"] for cell in cells}) > 1
    draw_means(all_axes, panels, lambda c: c[size] / (math.sqrt(c["n"]) if is_scaled else 1))
    label = f"{'strips' if size == 'k' else 'containers'} ${size}"
    label += r"\,/\,\sqrt{N}$" if is_scaled else "$"
    for axes in all_axes:
        low, high = axes.get_xlim()
        root = 1 if is_scaled else math.sqrt(cells[0]["n"])
        if size == "k" and low < root < high:
            axes.axvline(root, label=f"$k$ = {ROOT}", color="#777777", linewidth=0.8, dashes=(1, 2))
        inches = page.width / axes.get_gridspec().ncols  # type: ignore[union-attr]
        if size == "d" or high < 100 * low:
            doublings = math.ceil(math.log2(high / low) / (2.5 * inches))
            axes.xaxis.set_major_locator(LogLocator(base=2**doublings, numticks=99))
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: str(Fraction(x))))
            axes.minorticks_off()
        elif is_scaled and high < 1000 * low:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if inches > NARROW else (1,)))
            axes.xaxis.set_major_formatter("{x:g}")
        # Past k = √N the waste is about k, which is then a straight line.
        if size == "k" and 0 < 5 * axes.dataLim.ymin < axes.dataLim.ymax < 1000:
            axes.set_yscale("log")
            _write_plain_numbers(axes)
        axes.set(xlabel=label, ylabel=f"mean {cells[0]['of_labels']['scaled']}")
    return page.add_legend(figure, panels)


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
    title, panels = group(points, (*axes_of(cells), "n"), "value")
    if not panels:
        return None
    if any(cell["parameters"].get(name, 0) is None for cell in cells):
        title += "; the default is not known, and is left out"
    figure, all_axes = page.with_panels(f"{title}; 95% intervals", panels)
    scale = "log" if spans_decades([point["value"] for point in points]) else "linear"
    draw_means(all_axes, panels, lambda cell: cell["value"], x_scale=scale)
    for axes in all_axes:
        axes.set(xlabel=name, ylabel=f"mean {cells[0]['of_labels']['scaled']}")
    return page.add_legend(figure, panels)
