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

from ..binary import InputError
from .curves import Curves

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
]
MARKERS = "os^Dv<>pXh"
DASHES = [(), (5, 2), (1, 1.5), (6, 2, 1, 2), (3, 3), (9, 2), (4, 1.5, 1, 1.5, 1, 1.5), (1, 4)]
ROOT = r"$\sqrt{N}$"
WASTE_PER_ROOT = r"$S_{sp}\,/\,\sqrt{N}$"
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
        "color": colour or COLOURS[index],
        "dashes": dashes,
        "marker": MARKERS[index],
        "mfc": "none",
    }


def looks(curves: Curves) -> list[dict[str, Any]]:
    """A series keeps its look, unless another curve in the figure has taken it already."""
    wanted = [curve[0]["number"] % len(MARKERS) for curve in curves.values()]
    spare = [index for index in range(len(MARKERS)) if index not in wanted]
    indices = [spare.pop(0) if it in wanted[:at] else it for at, it in enumerate(wanted)]
    return [
        look(it, curve[0]["colour"]) for it, curve in zip(indices, curves.values(), strict=True)
    ]


def add_note(axes: Axes, text: str) -> None:
    """Says what is left out. It stays even if the user replaces the title."""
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

    def add_legend(self, figure: Figure) -> Figure:
        entries = list(zip(*figure.axes[0].get_legend_handles_labels(), strict=True))
        # The data come before the guides.
        entries.sort(key=lambda entry: isinstance(entry[0], Line2D))
        if entries:
            labels = [wrapped(label, self.characters - 8) for _, label in entries]
            columns = max(
                1, min(4, (self.characters + 6) // (max(map(printed_length, labels)) + 8))
            )
            handles = [handle for handle, _ in entries]
            legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns)
            if not (self.size and self.size[1]):
                # The natural height has half an inch for the legend. A longer one must not
                # squeeze the axes.
                extra = legend.get_window_extent().height / figure.dpi - 0.5
                figure.set_figheight(figure.get_figheight() + max(0.0, extra))
        return figure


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
