"""The figure of the end of one trial, beside the bounds of the paper's lemmas."""

import math

from matplotlib.figure import Figure

from .curves import describe_n
from .page import COLOURS, DASHES, ROOT, Page


def timeline(columns: dict[str, list[float]], page: Page) -> Figure:
    n, d = int(columns["n"][0]), int(columns["d"][0])
    figure, panels = page.new(f"Algorithm A, {describe_n(n)}, $d$ = {d:,}; one trial", 3)
    if not (page.size and page.size[1]):
        figure.set_figheight(0.75 * figure.get_figheight())
    # Each bound shares a panel with just the curve that it bounds.
    top, middle, bottom = panels
    # A log axis has no place for zero, so the last moment is left out.
    remaining = [count or math.nan for count in columns["remaining"]]
    for axes, name, label, index in [
        (top, "full_containers", "full", 0),
        (middle, "widest_full_run", "run of widest full", 0),
        (middle, "lemma3_bound", "Lemma 3's bound", 2),
        (bottom, "n1", "type 1 so far", 0),
        (bottom, "lemma4_bound", "Lemma 4's bound", 2),
    ]:
        axes.plot(remaining, columns[name], label=label, color=COLOURS[index], dashes=DASHES[index])
    bounded = [r for r, it in zip(remaining, columns["lemma3_bound"], strict=True) if it >= 0]
    if bounded:
        middle.axvspan(min(bounded), max(bounded), color="#eeeeee", label="where it applies")
    bottom.axhline(math.sqrt(n), color="#999999", linewidth=0.8, label=ROOT)
    for axes, label in zip(
        panels, ["containers", "containers", "overflow rectangles"], strict=True
    ):
        # The counts go down to zero, where they stay for most of the trial.
        axes.set_yscale("symlog", linthresh=1, linscale=0.6)
        axes.set(xscale="log", xlim=(n, 1), ylabel=label)
        axes.set_ylim(-0.3, 2 * max(d, axes.dataLim.ymax))
        axes.legend(loc="lower right", handlelength=2.0, fontsize="small")
        axes.label_outer()
    bottom.set_xlabel("rectangles that remain")
    return figure
