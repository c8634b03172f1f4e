"""The figure of means against the law of sizes."""

import math

from matplotlib.figure import Figure

from .curves import axes_of, group
from .means import draw_means, unit
from .page import Page
from .reading import Cell

NAMES_AN_INCH = 4


def against_laws(cells: list[Cell], page: Page) -> Figure | None:
    """The laws stand along the bottom in the order of the report."""
    names = {cell["sizes"]: cell["labels"]["sizes"]["text"] for cell in cells}
    places = {sizes: place for place, sizes in enumerate(names)}
    points = [cell | {"place": places[cell["sizes"]]} for cell in cells]
    title, panels = group(
        points, [key for key in (*axes_of(cells), "n") if key != "sizes"], "place"
    )
    if not panels:
        return None
    figure, all_axes = page.with_panels(f"{title}; 95% intervals", panels)
    draw_means(all_axes, panels, lambda cell: cell["place"], x_scale="linear")
    ticks = list(names.values())
    means = [cell["mean"] / unit(cell) for cell in cells]
    for axes in all_axes:
        inches = page.width / axes.get_gridspec().ncols  # type: ignore[union-attr]
        step = math.ceil(len(ticks) / (NAMES_AN_INCH * inches))
        axes.set_xticks(
            range(0, len(ticks), step),
            ticks[::step],
            rotation=45,
            ha="right",
            rotation_mode="anchor",
        )
        label = f"mean {cells[0]['of_labels']['scaled']}"
        # A bound is 0 on some laws and large on others, and a plain log axis could not show both.
        if min(means) < 0.1 and max(means) > 3:
            axes.set_yscale("symlog", linthresh=1)
            axes.yaxis.set_major_formatter("{x:g}")
            axes.set_ylim(-0.1, 1.5 * max(means))
            label += ", linear below 1"
        axes.set(xlabel="law of sizes", ylabel=label)
    return page.add_legend(figure, panels)
