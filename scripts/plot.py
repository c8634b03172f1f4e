#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib>=3.8"]
# ///
"""Draws the figures that msp-sim results files or a timeline support, and prints their paths.

msp-sim itself reads results files and computes every statistic. It is taken from $MSP_SIM, this
checkout's release build, or the PATH; failing those, cargo builds it. `msp-sim plot` carries this
script, which is why it is one file.
"""

import argparse
import csv
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NoReturn

# Figures go to files. A notebook's own choice may name a module that this Python lacks.
os.environ["MPLBACKEND"] = "agg"

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# A cell of the report, with the key, title and colour of its series.
Cell = dict[str, Any]
Curves = dict[str, list[Cell]]

SERIES = ("algo", "engine", "k_rule", "d_rule", "sizes", "params")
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
)
MOST_CURVES = 10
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
GROWTHS: dict[str, Callable[[float], float]] = {
    ROOT: math.sqrt,
    r"$\sqrt{N}\,\ln N$": lambda n: math.sqrt(n) * math.log(n),
    r"$N^{2/3}$": lambda n: n ** (2 / 3),
}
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


def fail(message: str, status: int = 2) -> NoReturn:
    print(f"error: {printable(message)}", file=sys.stderr)
    sys.exit(status)


# Reading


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
    # The merge has warned of any missing rows already.
    report = json.loads(run("report", merged, "--format", "json", "--quiet"))
    return [
        {key: series[key] for key in (*SERIES, "title", "colour", "parameters")} | cell
        for series in report["series"]
        for cell in series["cells"]
    ]


def read_timeline(path: Path) -> dict[str, list[float]] | None:
    """Returns its columns, or None if the file is something else."""
    try:
        with path.open("rb") if path.is_file() else open(os.devnull, "rb") as file:
            start = file.read(1 << 20)
    except OSError:
        return None
    encoding = "utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = start.decode(encoding, errors="replace").lower()
    if "widest_full_run" not in text[:1000]:
        return None
    names = [
        "remaining",
        "full_containers",
        "widest_full_run",
        "lemma3_bound",
        "n1",
        "lemma4_bound",
        "n",
        "d",
    ]
    try:
        rows = list(csv.DictReader(text.splitlines()))
        columns = {name: [float(row[name] or "nan") for row in rows] for name in names}
        if min(columns["n"]) > 1:
            return columns
    except (KeyError, ValueError, csv.Error):
        pass
    fail(f"{path} is a changed or empty timeline; write it again with `msp-sim pack --timeline`")


def select(cells: list[Cell], filters: list[str]) -> list[Cell]:
    keys = {key.removesuffix("_rule"): key for key in (*SERIES, "n")}
    for text in filters:
        name, _, values = text.rpartition("=")
        key = keys.get(name.strip().lower() or "algo") or fail(
            f"--curves: `{name}` is no key; choose from {', '.join(keys)}"
        )
        present = {str(cell[key]) for cell in cells if cell[key] is not None}
        wanted = {value.strip().lower() for value in values.split(",")}
        if key == "n":
            wanted = {f"{float(n):.0f}" if re.fullmatch(r"\d+(e\d+)?", n) else n for n in wanted}
        if unknown := wanted - present:
            choices = ", ".join(sorted(present))
            fail(f"--curves: no curve has {name or 'algo'} {min(unknown)}; choose from {choices}")
        cells = [cell for cell in cells if cell[key] is None or str(cell[key]) in wanted]
    return cells


# Labels


def formula(rule: str) -> str:
    """Turns a rule such as 2*sqrt or n^(1/3) into the paper's notation."""
    rule = re.sub(r"n\^(?:\((.*?)\)|([\d.]+))", lambda m: f"N^{{{m[1] or m[2]}}}", rule)
    return rule.replace("n", "N").replace("sqrt", r"\sqrt{N}").replace("*", "")


def describe_sizes(sizes: str) -> str:
    if "/" not in sizes:
        return "uniform sizes" if sizes == "uniform" else sizes.replace(":", " ")[:15]
    laws = {
        "uniform": r"\mathrm{{U}}({}, {})",
        "power": "u^{{{}}}",
        "grid": r"\lceil {0}u\rceil/{0}",
    }
    parts = []
    for side, law in zip("wh", sizes.split("/"), strict=True):
        name, *numbers = law.split(":")
        if numbers:
            relation = r"\sim" if name == "uniform" else "="
            parts.append(f"${side} {relation} {laws[name].format(*numbers)}$")
    return ", ".join(parts)


def describe_n(n: int) -> str:
    power = round(math.log10(n))
    return f"$N = 10^{{{power}}}$" if 10**power == n else f"$N$ = {n:,}"


def describe(cell: Cell, keys: Sequence[str], varying: Sequence[str]) -> str:
    """A default is named only where other curves depart from it."""
    d_rule = cell["d_rule"]
    words = {
        "algo": cell["title"],
        "engine": f"{cell['engine']} engine",
        "k_rule": f"$k = {formula(cell['k_rule'])}$",
        "d_rule": d_rule
        and ("the paper's $d$" if d_rule == "paper" else f"$d = {formula(d_rule)}$"),
        "sizes": describe_sizes(cell["sizes"]),
        "params": (cell["params"] or "").replace(" ", ", ").replace("=", " = "),
        "n": describe_n(cell["n"]),
    }
    defaults = {"engine": "direct", "d_rule": "paper", "sizes": "uniform"}
    shown = [key for key in keys if key in varying or cell[key] != defaults.get(key)]
    return ", ".join(words[key] for key in shown if words[key])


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
    # An algorithm without a d does not differ in it, but defaults do differ from other values.
    values = {key: {curve[0][key] for curve in curves} for key in keys}
    varying = [key for key in keys if len(values[key] - ({None} if key == "d_rule" else set())) > 1]
    fullest = max((curve[0] for curve in curves), key=lambda cell: cell["d"] is not None)
    title = describe(fullest, [key for key in keys if key not in varying], [])
    if (count := len(curves)) > MOST_CURVES:
        curves = [curves[index * (count - 1) // (MOST_CURVES - 1)] for index in range(MOST_CURVES)]
        title += f" ({MOST_CURVES} of {count} curves)"
    trials = sorted({cell["trials"] for curve in curves for cell in curve})
    span = f"{trials[0]:,}" + (f" to {trials[-1]:,}" if len(trials) > 1 else "")
    title += f"{'; ' if title else ''}{span} trial{'' if span == '1' else 's'}"
    return title, {describe(curve[0], varying, varying): curve for curve in curves}


# Drawing


def look(index: int, curves: Curves | None = None) -> dict[str, Any]:
    """Colour is never the only difference between curves. An algorithm keeps its own colour."""
    firsts = [curve[0] for curve in (curves or {}).values()]
    own = len({cell["algo"] for cell in firsts}) > 1 and firsts[index]["colour"]
    dashes = DASHES[index % len(DASHES)]
    return {
        "color": own or COLOURS[index],
        "dashes": dashes,
        "marker": MARKERS[index],
        "mfc": "none",
    }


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
        figure = Figure(figsize=(self.width, height or natural), layout="constrained")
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


def draw_means(
    axes: Axes,
    curves: Curves,
    x: Callable[[Cell], float],
    growth: Callable[[float], float],
    x_scale: str = "log",
) -> None:
    """Draws mean waste over `growth`, with its 95% interval, on an axis that fits the data."""
    drawn = []
    for index, (label, cells) in enumerate(curves.items()):
        means = [cell["mean"] / growth(cell["n"]) for cell in cells]
        margins = [((c["ci_high"] or c["mean"]) - c["mean"]) / growth(c["n"]) for c in cells]
        xs = [x(cell) for cell in cells]
        axes.errorbar(xs, means, margins, label=label, capsize=2, **look(index, curves))
        drawn += means
    axes.set_xscale(x_scale)
    axes.xaxis.set_minor_formatter(NullFormatter())
    if spans_decades(drawn):
        axes.set_yscale("log")


def spans_decades(values: list[float]) -> bool:
    return 0 < 30 * min(values) < max(values)


def by_size(cells: list[Cell]) -> tuple[str, Curves]:
    # Neither ln 1 nor a waste of 0 has a place on these axes.
    return group([cell for cell in cells if cell["n"] > 1 and cell["mean"] > 0], SERIES, "n")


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
    axes.set(xlabel="$N$", ylabel="mean waste $S_{sp}$", yscale="log")
    return page.add_legend(figure)


def normalised(cells: list[Cell], page: Page, panels: int = 2) -> Figure | None:
    title, curves = by_size(cells)
    if not curves:
        return None
    figure, all_axes = page.new(f"{title}; 95% intervals", panels, 2)
    labels = [WASTE_PER_ROOT, r"$S_{sp}\,/\,(\sqrt{N}\,\ln N)$"]
    for axes, growth, label in zip(all_axes, GROWTHS.values(), labels, strict=False):
        draw_means(axes, curves, lambda cell: cell["n"], growth)
        axes.set(xlabel="$N$", ylabel=f"mean {label}")
    return page.add_legend(figure)


def overflow(cells: list[Cell], page: Page) -> Figure | None:
    title, curves = group([cell for cell in cells if cell["mean_h1"] is not None], SERIES, "n")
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
    keys = [key for key in (*SERIES, "n") if key != f"{size}_rule"]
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
    points = []
    for cell in cells:
        if (value := cell["parameters"].get(name)) is not None:
            others = [w for w in (cell["params"] or "").split() if not w.startswith(f"{name}=")]
            points.append(cell | {"value": value, "params": " ".join(others) or None})
    title, curves = group(points, (*SERIES, "n"), "value")
    if not curves:
        return None
    figure, (axes,) = page.new(f"{title}; 95% intervals")
    is_wide = spans_decades([point["value"] for point in points])
    draw_means(axes, curves, lambda cell: cell["value"], math.sqrt, "log" if is_wide else "linear")
    axes.set(xlabel=name, ylabel=f"mean {WASTE_PER_ROOT}")
    return page.add_legend(figure)


def distribution(cells: list[Cell], page: Page, merged: Path, tail: bool) -> Figure | None:
    """Draws the share of trials up to each waste or, for the tail, from it on."""
    cells = [cell for cell in cells if cell["trials"] > (9 if tail else 1)]
    if len(cells) > MOST_CURVES:
        largest = {tuple(cell[key] for key in SERIES): cell for cell in cells}
        cells = list(largest.values()) if len(largest) > 1 else cells
    keys = (*SERIES, "n")
    title, curves = group(cells, keys, None)
    if not curves:
        return None
    wastes = {tuple(str(cell[key] or "") for key in keys): array("d") for [cell] in curves.values()}
    with merged.open() as lines:
        for row in csv.DictReader(lines):
            # Only a file with other sizes has that column.
            if (
                values := wastes.get(
                    tuple(row.get(key, "uniform" if key == "sizes" else "") for key in keys)
                )
            ) is not None:
                values.append(float(row["s_sp"]) / math.sqrt(int(row["n"])))
    figure, (axes,) = page.new(title)
    for index, (label, values) in enumerate(zip(curves, wastes.values(), strict=True)):
        ordered, count = sorted(values), len(values)
        ranks = sorted(
            {*range(0, count, max(1, count // 1000)), *range(max(0, count - 1000), count)}
        )
        xs = [ordered[rank] for rank in ranks]
        style = {"label": label, "markevery": (index / 60, 0.15), **look(index, curves)}
        if tail:
            axes.step(xs, [1 - rank / count for rank in ranks], where="pre", **style)
        else:
            axes.step(
                [xs[0], *xs], [0, *((rank + 1) / count for rank in ranks)], where="post", **style
            )
    if tail:
        axes.set(xlabel=WASTE_PER_ROOT, ylabel="share of trials at or above", yscale="log")
    else:
        axes.set(xlabel=WASTE_PER_ROOT, ylabel="share of trials at or below", ylim=(0, 1.02))
    if spans_decades([bound(values) for values in wastes.values() for bound in (min, max)]):
        axes.set_xscale("log")
    return page.add_legend(figure)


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
    below.set_xlabel("rectangles that remain")
    return figure


def draw(name: str, cells: list[Cell], page: Page, merged: Path) -> Figure | None:
    if name == "params":
        return None
    if name in ("k", "d"):
        return against(cells, page, name)
    if name in ("distribution", "tail"):
        return distribution(cells, page, merged, name == "tail")
    if name in ("normalised", "constant"):
        return normalised(cells, page, 2 if name == "normalised" else 1)
    return {"waste": waste, "overflow": overflow}[name](cells, page)


# The command


def save(figure: Figure, path: Path, inputs: list[Path]) -> None:
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        fail(f"{path} is also an input, and would be overwritten; choose another --out")
    if path.with_name(f"{path.name}.run.toml").exists():
        fail(f"{path} is a results file, and would be overwritten; choose another --out")
    # Without a date, the same results give the same bytes.
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(path.suffix)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, dpi=300 if figure.get_figwidth() < NARROW else 200, metadata=undated)
    except OSError as error:
        fail(f"cannot write {path}: {error.strerror}; choose another --out", 1)
    except ValueError as error:
        fail(f"cannot set the text of {path}: {str(error).strip()}\ncheck the formulas in --title")
    print(printable(str(path)) if sys.stdout.isatty() else path)


def parse_size(text: str) -> tuple[float, float]:
    """A height of zero is left to the figure."""
    pattern = r"(\d+\.?\d*)(?:[x×,](\d+\.?\d*))?(in|cm|mm)?"
    if match := re.fullmatch(pattern, text.lower().replace(" ", "").replace("column", "3.4")):
        inch = {"cm": 2.54, "mm": 25.4}.get(match[3], 1)
        width, height = float(match[1]) / inch, float(match[2] or 0) / inch
        if 2 <= width <= 30 and (1.5 <= height <= 30 or not match[2]):
            return width, height
    fail(
        f"--size: `{text}` is no size from 2 to 30 inches; write it like 3.4x2.6, 86x65mm or column"
    )


def parse_figures(text: str) -> list[str]:
    names, known = [name.strip().lower() for name in text.split(",")], (*FIGURES, "timeline")
    if unknown := [name for name in names if name not in known]:
        fail(f"--figures: there is no figure `{unknown[0]}`; choose from {', '.join(known)}")
    return names


def main() -> None:
    parser = argparse.ArgumentParser(prog="msp-sim plot", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="results or timelines")
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: beside the first FILE")
    parser.add_argument("--format", choices=["png", "svg", "pdf"], default="png", type=str.lower)
    parser.add_argument("--figures", type=parse_figures, metavar="LIST", help=", ".join(FIGURES))
    parser.add_argument("--curves", action="append", default=[], help="such as algo=a,storeys")
    parser.add_argument("--size", type=parse_size, help="such as 3.4x2.6, 86x65mm or column")
    parser.add_argument("--title", help="'' for none")
    arguments = parser.parse_args()
    files: list[Path] = arguments.files
    page, asked = Page(arguments.size, arguments.title), arguments.figures
    # A matplotlibrc could change the size, or ask for a LaTeX that is not there.
    mpl.rcdefaults()
    mpl.rcParams.update(STYLE | {"font.size": 8 if page.width < NARROW else 9})

    timelines = {file: columns for file in files if (columns := read_timeline(file))}
    drawn: list[tuple[Path, str, Figure]] = []
    if not asked or "timeline" in asked:
        drawn += [
            (file, "timeline", timeline(columns, page)) for file, columns in timelines.items()
        ]
    if results := [file for file in files if file not in timelines]:
        with tempfile.TemporaryDirectory() as folder:
            merged = Path(folder, "merged.csv")
            cells = select(read_cells(results, merged), arguments.curves)
            names = [name for name in FIGURES if (name in asked if asked else name != "constant")]
            drawn += [(results[0], n, it) for n in names if (it := draw(n, cells, page, merged))]
            if "params" in names:
                for name in sorted({name for cell in cells for name in cell["parameters"]}):
                    if figure := against_parameter(cells, page, name):
                        drawn.append((results[0], f"params-{name}", figure))
    if missing := set(asked or []) - {name.split("-")[0] for _, name, _ in drawn}:
        fail(
            f"--figures: these data do not support `{min(missing)}`; drop it, or run a wider sweep"
        )
    if not drawn:
        fail("there is nothing to draw; run two or more trials, or values of N, k or d")
    for source, name, figure in drawn:
        stem = "stdin" if source.name == "-" else source.stem.removesuffix(f"-{name}")
        save(
            figure, (arguments.out or files[0].parent) / f"{stem}-{name}.{arguments.format}", files
        )


if __name__ == "__main__":
    main()
