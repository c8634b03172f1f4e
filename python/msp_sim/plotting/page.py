"""The size and the style of a figure, its title and its legend."""

import io
import math
import re
import textwrap
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from ..binary import InputError
from .curves import MOST_NAMED, Curves, Panel

COLOURS = [
    "#000000",
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#8a6100",
    "#56b4e9",
    "#666666",
    "#882255",
    "#e69f00",
    "#332288",
    "#999933",
]
MARKERS = "os^Dv<>pXhP*"
DASHES = [(), (5, 2), (1, 1.5), (6, 2, 1, 2), (3, 3), (9, 2), (4, 1.5, 1, 1.5, 1, 1.5), (1, 4)]
ROOT = r"$\sqrt{N}$"
# A predicted limit lies behind the data, as a broad pale line.
LIMIT: dict[str, Any] = {"color": "#c4c4c4", "linewidth": 3.5, "zorder": 0}
# Below this width, in inches, panels stand above each other.
NARROW = 4.5
STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "legend.frameon": False,
    "legend.handlelength": 3.0,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "msp-sim",
}


def printable(text: str) -> str:
    """Spells out the characters that a terminal would obey, and that SVG cannot hold."""
    forbidden = "[\0-\t\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
    return re.sub(forbidden, lambda match: ascii(match[0])[1:-1], text)


class ShownFigure(Figure):
    """A figure that a notebook can show, although pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def look(index: int, colour: str | None = None) -> dict[str, Any]:
    """Colour is never the only difference between curves."""
    dashes = DASHES[index % len(DASHES)]
    return {
        "color": colour or COLOURS[index % len(COLOURS)],
        "dashes": dashes,
        "marker": MARKERS[index % len(MARKERS)],
        "mfc": "none",
    }


def mark_leaps(axes: Axes, xs: list[float], ys: list[float], style: dict[str, Any]) -> None:
    """Fills the markers at some points of a curve, and says in the legend what that means."""
    if xs:
        axes.plot(xs, ys, linestyle="none", marker=style["marker"], color=style["color"])
        explain_filled_markers(axes)


def explain_filled_markers(axes: Axes) -> None:
    axes.plot([], [], "o", color="#555555", label="filled: leap engine")


def looks(curves: Curves) -> list[dict[str, Any]]:
    """A series keeps its look, unless another curve in the figure has taken it already."""
    wanted = [curve[0]["number"] % len(MARKERS) for curve in curves.values()]
    spare = [index for index in range(len(MARKERS)) if index not in wanted]
    indices = [spare.pop(0) if it in wanted[:at] else it for at, it in enumerate(wanted)]
    return [
        look(it, curve[0]["colour"]) for it, curve in zip(indices, curves.values(), strict=True)
    ]


def _shared_curves(panels: list[Panel]) -> Curves | None:
    """One curve for each label, if one legend can serve all the panels."""
    curves = {label: curve for panel in panels for label, curve in panel.curves.items()}
    return curves if len(curves) <= MOST_NAMED else None


def looks_in(panels: list[Panel]) -> list[list[dict[str, Any]]]:
    """The looks of each panel's curves. Under one legend, a label has one look in all of them."""
    if len(panels) == 1:
        return [looks(panels[0].curves)]
    if (shared := _shared_curves(panels)) is None:
        return [[look(index) for index in range(len(panel.curves))] for panel in panels]
    colours = [curve[0]["colour"] for curve in shared.values()]
    is_telling = all(colours) and len(set(colours)) > 1
    by_label = {
        label: look(index, colours[index] if is_telling else None)
        for index, label in enumerate(shared)
    }
    return [[by_label[label] for label in panel.curves] for panel in panels]


def add_note(axes: Axes, text: str) -> None:
    """Says what is left out. It stays even if the user replaces the title."""
    # The empty line lifts it above a panel's own title.
    text += "\n" * len(axes.get_title().splitlines())
    axes.set_title(text, loc="right", fontsize="small", color="#555555")


def printed_length(label: str) -> int:
    return len(re.sub(r"\\[a-z]+|[${}^_\\]", "", label))


def wrapped(text: str, width: int) -> str:
    """Breaks lines between words, but never inside a formula."""
    formulas = re.findall(r"\$.*?\$", text)
    masked = re.sub(r"\$.*?\$", lambda m: "\0" + "\1" * (printed_length(m[0]) - 1), text)
    lines = textwrap.fill(masked, width, break_long_words=False, break_on_hyphens=False)
    return re.sub("\0\1*", lambda _: formulas.pop(0), lines)


@dataclass
class Page:
    """The size and the title that the user asked for, if any."""

    size: tuple[float, float] | None = None
    title: str | None = None

    @property
    def width(self) -> float:
        return self.size[0] if self.size else 6.8

    @property
    def characters(self) -> int:
        """About how many fit across the page."""
        return int(self.width * 125 / mpl.rcParams["font.size"])

    def new(self, title: str, panels: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
        columns = 1 if self.width < NARROW else min(columns, panels)
        rows = math.ceil(panels / columns)
        height = self.size[1] if self.size else 0
        natural = 1.2 + 1.7 * rows if self.width < NARROW else 1.6 + 2.4 * rows
        figure = ShownFigure(figsize=(self.width, height or natural), layout="constrained")
        if title := title if self.title is None else self.title:
            figure.suptitle(wrapped(printable(title), self.characters), fontsize="medium")
        axes = list(figure.subplots(rows, columns, squeeze=False).flat)
        for unused in axes[panels:]:
            unused.remove()
        return figure, axes[:panels]

    def with_panels(self, title: str, panels: list[Panel]) -> tuple[Figure, list[Axes]]:
        count = len(panels)
        columns = 2 if count != 3 and count <= 8 or _shared_curves(panels) is None else 3
        figure, all_axes = self.new(title, count, columns)
        for axes, panel in zip(all_axes, panels, strict=True):
            self.name_panel(axes, panel.title)
        if count > 1:
            rows = all_axes[0].get_gridspec().nrows  # type: ignore[union-attr]
            is_given = self.size and self.size[1]
            # A given height yields only where the panels would have no room at all.
            height = max(figure.get_figheight(), 0.6 + 1.1 * rows) if is_given else 1.3 + 2 * rows
            figure.set_figheight(height)
        return figure, all_axes

    def name_panel(self, axes: Axes, title: str) -> None:
        across = self.characters // axes.get_gridspec().ncols - 6  # type: ignore[union-attr]
        axes.set_title(wrapped(title, across))

    def add_legend(self, figure: Figure, panels: list[Panel] | None = None) -> Figure:
        """One legend under the figure or, if the panels' curves differ, one under each."""
        entries: dict[str, Any] = {}
        for axes in figure.axes:
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
                entries.setdefault(label, handle)
        room = 0.0
        if panels and _shared_curves(panels) is None:
            room = self._add_own_legends(figure, panels)
            named = {label for panel in panels for label in panel.curves}
            entries = {label: it for label, it in entries.items() if label not in named}
        # The data come before the guides.
        names = {label for panel in panels or [] for label in panel.curves}
        labels = sorted(entries, key=lambda it: it not in names and isinstance(entries[it], Line2D))
        if labels:
            texts = [wrapped(label, self.characters - 8) for label in labels]
            columns = _legend_columns(texts, self.characters)
            handles = [entries[label] for label in labels]
            legend = figure.legend(handles, texts, loc="outside lower center", ncols=columns)
            # The natural height has half an inch for it. A longer one must not squeeze the axes.
            room += max(0.0, legend.get_window_extent().height / figure.dpi - 0.5)
        if not (self.size and self.size[1]):
            figure.set_figheight(figure.get_figheight() + room)
        return figure

    def _add_own_legends(self, figure: Figure, panels: list[Panel]) -> float:
        """Returns the inches that they add to the figure."""
        grid, tallest = figure.axes[0].get_gridspec(), 0.0
        assert grid, "panels stand in a grid"
        for axes, panel in zip(figure.axes, panels, strict=True):
            if len(panel.curves) > MOST_NAMED:
                continue
            handles, labels = axes.get_legend_handles_labels()
            own = [it for it, label in zip(handles, labels, strict=True) if label in panel.curves]
            across = self.characters // grid.ncols
            texts = [wrapped(label, across - 8) for label in panel.curves]
            below = axes.transAxes + ScaledTranslation(0, -0.4, figure.dpi_scale_trans)
            legend = axes.legend(
                own,
                texts,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                bbox_transform=below,
                ncols=_legend_columns(texts, across - 6),
                fontsize="small",
            )
            tallest = max(tallest, legend.get_window_extent().height / figure.dpi)
        return tallest * grid.nrows


def _legend_columns(labels: list[str], characters: int) -> int:
    return max(1, min(4, (characters + 6) // (max(map(printed_length, labels)) + 8)))


def spans_decades(values: list[float]) -> bool:
    return 0 < 30 * min(values) < max(values)


def parse_size(text: str) -> tuple[float, float]:
    """A height of zero is left to the figure."""
    pattern = r"(\d+\.?\d*)(?:[x×,](\d+\.?\d*))?(in|cm|mm)?"
    if match := re.fullmatch(pattern, text.lower().replace(" ", "").replace("column", "3.4")):
        inch = {"cm": 2.54, "mm": 25.4}.get(match[3], 1)
        width, height = float(match[1]) / inch, float(match[2] or 0) / inch
        if 2 <= width <= 30 and (1.5 <= height <= 30 or not match[2]):
            return width, height
    raise InputError(
        f"--size: `{text}` is no size from 2 to 30 inches; write it like 3.4x2.6, 86x65mm or column"
    )
