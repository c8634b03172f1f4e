"""The figure of the end of one trial, beside the bounds of the paper's lemmas."""

import math

from matplotlib.figure import Figure

from .curves import describe_n
from .page import COLOURS, DASHES, ROOT, Page, add_note


def timeline(columns: dict[str, list[float]], page: Page) -> Figure:
    n, d = int(columns["n"][0]), int(columns["d"][0])
    figure, (above, below) = page.new(f"Algorithm A, {describe_n(n)}, $d$ = {d:,}; one trial", 2)
    # A log axis has no place for zero: the last moment is left out, and so are counts of none.
    remaining = [count or math.nan for count in columns["remaining"]]
    for axes, name, label, index in [
        (above, "full_containers", "full", 0),
        (above, "widest_full_run", "run of widest full", 1),
        (above, "lemma3_bound", "Lemma 3's bound", 2),
        (below, "n1", "type 1 so far", 0),
        (below, "lemma4_bound", "Lemma 4's bound", 2),
    ]:
        counts = [count if count >= 1 else math.nan for count in columns[name]]
        axes.plot(remaining, counts, label=label, color=COLOURS[index], dashes=DASHES[index])
    below.axhline(math.sqrt(n), color="#999999", linewidth=0.8, label=ROOT)
    for axes, label in [(above, "containers"), (below, "overflow rectangles")]:
        axes.set(xscale="log", yscale="log", xlim=(n, 1), ylabel=label)
        axes.set_ylim(0.8, max(2 * d, axes.get_ylim()[1]))
        axes.legend(loc="lower right", handlelength=2.0, fontsize="small")
    add_note(above, "left out: counts of zero")
    below.set_xlabel("rectangles that remain")
    return figure
