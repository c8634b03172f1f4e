"""The figure of the end of one trial, beside the bounds of the paper's lemmas."""

import math

from matplotlib.figure import Figure

from .curves import describe_n
from .page import COLOURS, DASHES, ROOT, Page, add_note


def timeline(columns: dict[str, list[float]], page: Page) -> Figure:
    n, d = int(columns["n"][0]), int(columns["d"][0])
    figure, panels = page.new(
        f"Algorithm A, {describe_n(n)}, $d$ = {d:,}; one trial", 3
    )
    if not (page.size and page.size[1]):
        figure.set_figheight(0.75 * figure.get_figheight())
    # Each bound shares a panel with just the curve that it bounds.
    top, middle, bottom = panels
    # A log axis has no place for zero: the last moment is left out, and so are counts of none.
    remaining = [count or math.nan for count in columns["remaining"]]
    for axes, name, label, index in [
        (top, "full_containers", "all full", 0),
        (middle, "widest_full_run", "run of widest full", 0),
        (middle, "lemma3_bound", "Lemma 3's bound", 2),
        (bottom, "n1", "type 1 so far", 0),
        (bottom, "lemma4_bound", "Lemma 4's bound", 2),
    ]:
        counts = [count if count >= 1 else math.nan for count in columns[name]]
        axes.plot(
            remaining, counts, label=label, color=COLOURS[index], dashes=DASHES[index]
        )
    bottom.axhline(math.sqrt(n), color="#999999", linewidth=0.8, label=ROOT)
    for axes, label in zip(
        panels, ["containers", "containers", "overflow rectangles"], strict=True
    ):
        axes.set(xscale="log", yscale="log", xlim=(n, 1), ylabel=label)
        axes.set_ylim(0.8, max(2 * d, axes.get_ylim()[1]))
        axes.legend(loc="lower right", handlelength=2.0, fontsize="small")
        axes.label_outer()
    add_note(top, "left out: counts of zero")
    bottom.set_xlabel("rectangles that remain")
    return figure
