"""Draws the figures that results files or a timeline support.

The msp-sim binary carries a copy of this folder, so it must need nothing but matplotlib.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from ..binary import InputError
from . import means
from .distributions import distribution
from .laws import against_laws
from .page import NARROW, STYLE, Page, parse_size
from .reading import Cell, Study, read_cells, read_timeline
from .saving import Drawn
from .timeline import timeline

FIGURES = (
    "waste",
    "normalised",
    "overflow",
    "k",
    "d",
    "params",
    "distribution",
    "tail",
    "constant",
    "sizes",
    "timeline",
)
ONLY_IF_ASKED = ("constant", "sizes")


def draw(
    files: list[Path],
    figures: str | None,
    study: Study,
    size: str | None,
    title: str | None,
    defaults: dict[str, dict[str, float]],
) -> list[Drawn]:
    """The options are those of `msp-sim plot`."""
    asked = [name.strip().lower() for name in figures.split(",")] if figures is not None else []
    if unknown := [name for name in asked if name not in FIGURES]:
        raise InputError(
            f"--figures: there is no figure `{unknown[0]}`; choose from {', '.join(FIGURES)}"
        )
    names = [name for name in FIGURES if (name in asked if asked else name not in ONLY_IF_ASKED)]
    page = Page(parse_size(size) if size is not None else None, title)
    timelines = {file: columns for file in files if (columns := read_timeline(file))}
    drawn = []
    with mpl.rc_context(STYLE | {"font.size": 8 if page.width < NARROW else 9}):
        if "timeline" in names:
            drawn += [Drawn(file, "timeline", timeline(it, page)) for file, it in timelines.items()]
        if results := [file for file in files if file not in timelines]:
            with tempfile.TemporaryDirectory() as folder:
                merged = Path(folder, "merged.csv")
                cells = read_cells(results, merged, study, defaults)
                column = "" if cells[0]["of"] == "s_sp" else cells[0]["of"]
                # The figure of the overflow is the same for every column.
                for name in [it for it in names if asked or not column or it != "overflow"]:
                    drawn += [
                        Drawn(results[0], full, it, "" if name == "overflow" else column)
                        for full, it in _figures(name, cells, page, merged)
                        if it
                    ]
    if missing := set(asked) - {one.name.split("-")[0] for one in drawn}:
        raise InputError(
            f"--figures: these data do not support `{min(missing)}`; drop it, or run a wider sweep"
        )
    if not drawn:
        raise InputError("there is nothing to draw; run two or more trials, or values of N, k or d")
    return drawn


def _figures(
    name: str, cells: list[Cell], page: Page, merged: Path
) -> Iterator[tuple[str, Figure | None]]:
    if name == "params":
        for parameter in sorted({it for cell in cells for it in cell["parameters"]}):
            yield f"params-{parameter}", means.against_parameter(cells, page, parameter)
    elif name in ("k", "d"):
        yield name, means.against(cells, page, name)
    elif name == "sizes":
        yield name, against_laws(cells, page)
    elif name in ("distribution", "tail"):
        yield name, distribution(cells, page, merged, name == "tail")
    elif name in ("normalised", "constant"):
        yield name, means.normalised(cells, page, name == "normalised")
    elif name in ("waste", "overflow"):
        yield name, (means.waste if name == "waste" else means.overflow)(cells, page)
