#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib>=3.8"]
# ///
"""Draws every figure that msp-sim results files support, and prints the figures' paths.

msp-sim itself reads the files and computes every statistic. It is taken from $MSP_SIM, this
checkout's release build, or the PATH; failing those, cargo builds it.
"""

import argparse
import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from array import array
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# A cell of the report, with the name of its series.
Cell = dict[str, Any]
Curves = dict[str, list[Cell]]

SERIES = ("algo", "engine", "k_rule", "d_rule")
MOST_CURVES = 8
COLOURS = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#8a6100", "#56b4e9", "#666666"]
MARKERS = "os^Dv<>p"
DASHES = [(), (5, 2), (1, 1.5), (6, 2, 1, 2), (3, 3), (9, 2), (4, 1.5, 1, 1.5, 1, 1.5), (1, 4)]
LAWS: dict[str, Callable[[float], float]] = {
    r"$\sqrt{N}$": math.sqrt,
    r"$\sqrt{N}\,\ln N$": lambda n: math.sqrt(n) * math.log(n),
    r"$N^{2/3}$": lambda n: n ** (2 / 3),
}
PER_ROOT = r"mean $S_{sp}\,/\,\sqrt{N}$"
STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "lines.linewidth": 1.1,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "msp-sim",
}


def fail(message: str, status: int = 2) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)


def find_msp_sim() -> list[str]:
    if chosen := os.environ.get("MSP_SIM"):
        return [shutil.which(chosen) or fail(f"MSP_SIM: {chosen} is no program; correct it")]
    # pipx runs a script without its path.
    checkout = Path(globals().get("__file__", "scripts/plot.py")).resolve().parent.parent
    if found := shutil.which(checkout / "target/release/msp-sim") or shutil.which("msp-sim"):
        return [found]
    manifest = checkout / "Cargo.toml"
    if manifest.exists() and shutil.which("cargo"):
        return ["cargo", "run", "--release", "--manifest-path", str(manifest), "--"]
    fail("cannot find msp-sim; install it, or put its path in MSP_SIM")


def read_cells(files: list[Path], merged: Path) -> list[Cell]:
    """Also leaves the files' rows in `merged`, in canonical form."""
    program = find_msp_sim()

    def run(*arguments: str | Path) -> bytes:
        done = subprocess.run([*program, *arguments], stdout=subprocess.PIPE, close_fds=False)
        return done.stdout if done.returncode == 0 else sys.exit(done.returncode)

    run("merge", "--quiet", "--out", merged, "--", *files)
    with merged.open() as lines:
        if not (lines.readline() and lines.readline()):
            fail(f"there are no rows in {', '.join(map(str, files))}; let the sweep run first")
    report = json.loads(run("report", merged, "--format", "json"))
    return [
        {key: series[key] for key in SERIES} | cell
        for series in report["series"]
        for cell in series["cells"]
    ]


def describe(cell: Cell, keys: Sequence[str]) -> str:
    power = round(math.log10(cell["n"]))
    n = f"$10^{{{power}}}$" if 10**power == cell["n"] else f"{cell['n']:,}"
    words = {
        "algo": f"algo {cell['algo']}",
        "engine": f"{cell['engine']} engine",
        "k_rule": f"k = {cell['k_rule']}",
        "d_rule": cell["d_rule"] and f"d = {cell['d_rule']}",
        "n": f"N = {n}",
    }
    return ", ".join(words[key] for key in keys if words[key])


def group(cells: list[Cell], keys: Sequence[str], along: str | None) -> tuple[str, Curves]:
    """Returns a title of what all curves share, and the curves by what tells them apart."""
    groups: dict[tuple[Any, ...], list[Cell]] = {}
    for cell in cells:
        groups.setdefault(tuple(cell[key] for key in keys), []).append(cell)
    curves = list(groups.values())
    if along:
        curves = [sorted(curve, key=lambda cell: cell[along]) for curve in curves]
        curves = [curve for curve in curves if curve[0][along] != curve[-1][along]]
    if not curves:
        return "", {}
    varying = [key for key in keys if len({curve[0][key] for curve in curves} - {None}) > 1]
    fullest = max((curve[0] for curve in curves), key=lambda cell: cell["d"] is not None)
    title = describe(fullest, [key for key in keys if key not in varying])
    if (count := len(curves)) > MOST_CURVES:
        curves = [curves[index * (count - 1) // (MOST_CURVES - 1)] for index in range(MOST_CURVES)]
        title += f" ({MOST_CURVES} of {count} curves)"
    trials = sorted({cell["trials"] for curve in curves for cell in curve})
    span = f"{trials[0]:,}" + (f" to {trials[-1]:,}" if len(trials) > 1 else "")
    title += f"{'; ' if title else ''}{span} trial{'' if span == '1' else 's'} a cell"
    return title, {describe(curve[0], varying): curve for curve in curves}


def look(index: int) -> dict[str, Any]:
    """Colour is never the only difference between curves."""
    return {"color": COLOURS[index], "dashes": DASHES[index], "marker": MARKERS[index]}


def new_figure(title: str, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(6.8, 1.6 + 2.4 * rows), layout="constrained")
    figure.suptitle(title, fontsize=9)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def add_legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if labels:
        columns = max(1, min(4, 100 // (max(map(len, labels)) + 10)))
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    return figure


def draw_means(
    axes: Axes, curves: Curves, x: Callable[[Cell], float], law: Callable[[float], float]
) -> None:
    """Draws mean waste over `law`, with its 95% interval."""
    for index, (label, cells) in enumerate(curves.items()):
        means = [cell["mean"] / law(cell["n"]) for cell in cells]
        margins = [((c["ci_high"] or c["mean"]) - c["mean"]) / law(c["n"]) for c in cells]
        xs = [x(cell) for cell in cells]
        axes.errorbar(xs, means, margins, label=label, capsize=2, mfc="none", **look(index))
    axes.set_xscale("log")


def spans_decades(values: list[float]) -> bool:
    return 0 < 30 * min(values) < max(values)


def from_zero_or_logarithmic(axes: Axes) -> None:
    if spans_decades([value for bars in axes.containers for value in bars[0].get_ydata()]):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])


def by_size(cells: list[Cell]) -> tuple[str, Curves]:
    # Neither ln 1 nor a waste of 0 has a place on these axes.
    return group([cell for cell in cells if cell["n"] > 1 and cell["mean"] > 0], SERIES, "n")


def waste(cells: list[Cell]) -> Figure | None:
    title, curves = by_size(cells)
    if not curves:
        return None
    figure, (axes,) = new_figure(title)
    anchor = next(iter(curves.values()))[0]
    last = max(curve[-1]["n"] for curve in curves.values())
    sizes = [anchor["n"] * (last / anchor["n"]) ** (step / 50) for step in range(51)]
    laws = sorted(LAWS.items(), key=lambda item: item[1](last) / item[1](sizes[0]))
    for (name, law), nudge in zip(laws, (-4, -4, 5), strict=True):
        values = [anchor["mean"] * law(n) / law(sizes[0]) for n in sizes]
        axes.plot(sizes, values, color="#aaaaaa", linewidth=0.8)
        end = (sizes[-1], values[-1])
        axes.annotate(f"∝ {name}", end, (7, nudge), textcoords="offset points", va="center")
    draw_means(axes, curves, lambda cell: cell["n"], lambda _: 1)
    axes.set(xlabel="$N$", ylabel="mean waste $S_{sp}$", yscale="log")
    return add_legend(figure)


def normalised(cells: list[Cell]) -> Figure | None:
    title, curves = by_size(cells)
    if not curves:
        return None
    figure, panels = new_figure(f"{title}; 95% intervals", columns=2)
    for axes, (name, law) in zip(panels, LAWS.items(), strict=False):
        draw_means(axes, curves, lambda cell: cell["n"], law)
        axes.set(xlabel="$N$", ylabel=f"mean $S_{{sp}}$ over {name}")
        from_zero_or_logarithmic(axes)
    return add_legend(figure)


def overflow(cells: list[Cell]) -> Figure | None:
    title, curves = group([cell for cell in cells if cell["mean_h1"] is not None], SERIES, "n")
    if not curves:
        return None
    columns = min(len(curves), 3 if len(curves) % 3 == 0 else 2)
    figure, panels = new_figure(title, math.ceil(len(curves) / columns), columns)
    for axes, (name, curve) in zip(panels, curves.items(), strict=False):
        sizes = [cell["n"] for cell in curve]
        totals = [cell["overflow_per_sqrt_n"] for cell in curve]
        highs = [cell["overflow_ci_high"] for cell in curve]
        margins = [(high or total) - total for high, total in zip(highs, totals, strict=True)]
        axes.errorbar(sizes, totals, margins, label="$h_1 + h_2$, 95%", capsize=2, **look(0))
        for kind in (1, 2):
            heights = [cell[f"mean_h{kind}"] / math.sqrt(cell["n"]) for cell in curve]
            axes.plot(sizes, heights, label=f"$h_{kind}$", mfc="none", **look(kind))
        limits = [cell["overflow_limit"] for cell in curve]
        axes.plot(sizes, limits, color="#bbbbbb", linewidth=3, zorder=0, label="heuristic $L(c)$")
        axes.set(title=name, xlabel="$N$", xscale="log", ylabel=r"mean height$\,/\,\sqrt{N}$")
        axes.set_ylim(bottom=0)
    for unused in panels[len(curves) :]:
        unused.remove()
    return add_legend(figure)


def against(cells: list[Cell], size: str, label: str, x: Callable[[Cell], float]) -> Figure | None:
    """Draws the waste against k or d."""
    keys = [key for key in (*SERIES, "n") if key != f"{size}_rule"]
    title, curves = group([cell for cell in cells if cell[size]], keys, size)
    if not curves:
        return None
    figure, (axes,) = new_figure(f"{title}; 95% intervals")
    draw_means(axes, curves, x, math.sqrt)
    axes.set(xlabel=label, ylabel=PER_ROOT)
    from_zero_or_logarithmic(axes)
    return add_legend(figure)


def distribution(cells: list[Cell], merged: Path) -> Figure | None:
    cells = [cell for cell in cells if cell["trials"] > 1]
    if len(cells) > MOST_CURVES:
        largest = {tuple(cell[key] for key in SERIES): cell for cell in cells}
        cells = list(largest.values()) if len(largest) > 1 else cells
    keys = (*SERIES, "n")
    title, curves = group(cells, keys, None)
    if not curves:
        return None
    samples = {
        tuple(str(cell[key] or "") for key in keys): array("d") for [cell] in curves.values()
    }
    with merged.open() as lines:
        for row in csv.DictReader(lines):
            if (sample := samples.get(tuple(row[key] for key in keys))) is not None:
                sample.append(float(row["s_sp"]) / math.sqrt(int(row["n"])))
    figure, (axes,) = new_figure(title)
    for index, (label, sample) in enumerate(zip(curves, samples.values(), strict=True)):
        values, count = sorted(sample), len(sample)
        ranks = [*range(1, count, max(1, count // 1000)), count]
        xs, shares = [values[rank - 1] for rank in ranks], [rank / count for rank in ranks]
        marks = {"markevery": (index / 60, 0.15), "mfc": "none", **look(index)}
        axes.step([values[0], *xs], [0, *shares], where="post", label=label, **marks)
    axes.set(xlabel=r"$S_{sp}\,/\,\sqrt{N}$", ylabel="share of trials at or below", ylim=(0, 1.02))
    if spans_decades([bound(sample) for sample in samples.values() for bound in (min, max)]):
        axes.set_xscale("log")
    return add_legend(figure)


def figures(cells: list[Cell], merged: Path) -> Iterator[tuple[str, Figure | None]]:
    yield "waste", waste(cells)
    yield "normalised", normalised(cells)
    yield "overflow", overflow(cells)
    yield "k", against(cells, "k", "strips $k$", lambda cell: cell["k"])
    per_root = r"containers $d\,/\,\sqrt{N}$"
    yield "d", against(cells, "d", per_root, lambda cell: cell["d"] / math.sqrt(cell["n"]))
    yield "distribution", distribution(cells, merged)


def save(figure: Figure, path: Path, inputs: list[Path]) -> None:
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        fail(f"{path} is also an input, and would be overwritten; choose another --out")
    # Without a date, the same results give the same bytes.
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(path.suffix)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=200, metadata=undated)
    except OSError as error:
        fail(f"cannot write {path}: {error.strerror}; choose another --out", 1)
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="results CSVs")
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: beside the first FILE")
    parser.add_argument("--format", choices=["png", "svg", "pdf"], default="png", type=str.lower)
    arguments = parser.parse_args()
    first: Path = arguments.files[0]
    stem = "stdin" if first.name == "-" else first.stem
    mpl.rcParams.update(STYLE)
    with tempfile.TemporaryDirectory() as folder:
        merged = Path(folder, "merged.csv")
        cells = read_cells(arguments.files, merged)
        drawn = {name: figure for name, figure in figures(cells, merged) if figure}
    if not drawn:
        fail("there is nothing to draw; run two or more trials, or values of N, k or d")
    for name, figure in drawn.items():
        path = (arguments.out or first.parent) / f"{stem}-{name}.{arguments.format}"
        save(figure, path, arguments.files)


if __name__ == "__main__":
    main()
