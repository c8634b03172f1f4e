"""The commands of msp-sim as functions. A keyword is a flag: `per_decade=2` is `--per-decade 2`."""

import io
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import binary, frames, in_caller, in_copies
from .flags import arguments, conditions, text
from .sources import Source, Sources, as_files, as_list, as_rectangles
from .user_classes import DEFAULTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Packing:
    """What `pack` returns. A notebook shows it as a picture."""

    figures: pd.DataFrame
    """One row for each algorithm, with its height, its waste and the lower bound."""
    placements: pd.DataFrame | None
    """One row for each rectangle of the lowest packing. Strips count from 1."""
    _svg: str | None = field(default=None, repr=False, compare=False)

    def _repr_svg_(self) -> str | None:
        return self._svg


def sweep(**flags: Any) -> pd.DataFrame:
    """Runs random trials, and returns one row for each, as `read` does.

    A list is joined with commas. `algo` may hold classes (see `serve`) and partials of classes, or
    be a dictionary that names them. `param` and `program` are dictionaries by name, and `sample`
    can be one. As on the command line, the rows also go to `out`, or else to a file in `results/`
    that is named after the plan. So the same call resumes an interrupted run.

    Each thread runs a pickled copy of a class, with your own modules as they are in memory. So a
    copy sees a setting that you have assigned, and no edit to a file until you reload its module. A
    module that cannot be pickled is imported from its file, with a warning. Libraries are imported
    anew. Of their settings only the recursion limit and the `decimal` context are carried over, so
    make any other in `__init__`. What the copies print goes to `sys.stderr`, up to 10,000 lines. If
    one raises an exception, its trial is replayed in this thread, where `%debug` can open it. A
    breakpoint ends the sweep with an error that says how to give the trial to `pack`.

    A class's version has two parts. One is a fingerprint of its code, of what it refers to in your
    modules, and of the Python that runs it. The other is a hash of what its copies answer in a
    few small trials. A changed class gets a new file. `pack` and a replay run the class itself, so
    one that fills a global table has another fingerprint afterwards; `functools.cache` avoids that.

        sweep(n="1e3..1e5", k=[1, "sqrt"], algo=["a", "search"], param={"effort": [0.1, 1]})
    """
    if str(flags.get("out")) == "-" or flags.get("dry_run"):
        raise binary.InputError("sweep returns the rows of a file; drop dry_run and out='-'")
    events: list[binary.Event] = []
    in_copies.run("sweep", flags, [], events.append)
    for event in events:
        if event["event"] == "writing":
            return read(event["path"])
    raise binary.InputError("the rows went to a pipe or a device; name a file in `out`")


def read(*files: Sources) -> pd.DataFrame:
    """Reads results files of any format into one frame, with each trial once.

    Every frame has all the columns of a results file, with the same types. No column that names a
    series is ever missing: an algorithm without containers has `d_rule` "" and `d` 0, and default
    parameters are `params` "". Floats are exactly those in the file.

    Each parameter that some row sets also gets a column of numbers, such as `forecast`, with the
    default in the other rows. It is NaN for an algorithm that lacks the parameter, and for the
    default of your own algorithm if its file has no run TOML to record that.
    """
    sources = as_list(files)
    with as_files(sources) as (paths, folder):
        events: list[binary.Event] = []
        binary.run(["merge", "--quiet", "--out", folder / "all.csv", "--", *paths], events.append)
        return frames.read_trials(folder / "all.csv", _defaults_in(sources, events))


def _defaults_in(sources: list[Source], events: list[binary.Event]) -> frames.Defaults:
    """Those of this process's classes, of the given frames, and of the binary. The last counts."""
    defaults = {algo: dict(values) for algo, values in DEFAULTS.items()}
    for source in sources:
        if isinstance(source, pd.DataFrame):
            for algo, name, value in frames.defaults_in(source):
                defaults.setdefault(algo, {})[name] = value
    for event in events:
        if event["event"] == "default_of_parameter":
            defaults.setdefault(event["algo"], {})[event["name"]] = event["value"]
    return defaults


def report(*trials: Sources, format: str | None = None, **flags: Any) -> Any:
    """Summarises frames or files of trials, as a frame with one row for each cell.

    With `format="json"` it returns a dictionary, and with any other format, such as "table" or
    "latex", the text. With `out` it writes that file instead. `series` and `baseline` take one
    condition, a list or a dictionary, as in `series={"k": [1, 2]}` or `baseline=["a", "d=8"]`.
    `of` names another column than the waste, such as "h1". The frame has columns for parameters, as
    that of `read` does.
    """
    chosen = {"format": format or (None if flags.get("out") else "csv")}
    events: list[binary.Event] = []
    sources = as_list(trials)
    with as_files(sources) as (paths, _):
        output = binary.run(["report", *arguments(chosen | flags), "--", *paths], events.append)
    if flags.get("out"):
        return None
    if format is None:
        return frames.read_report(io.StringIO(output), _defaults_in(sources, events))
    return json.loads(output) if format == "json" else output


def pack(
    rectangles: "Source | ArrayLike | None" = None, *, placements: bool = True, **flags: Any
) -> Packing:
    """Packs a file, a frame with `width` and `height`, pairs of sizes, or the trial that `n` names.

    A class runs in this thread, so `print`, `breakpoint()` and `%debug` work. With a `timeout` it
    runs as in a sweep instead.
    `placements=False` leaves those out, as a bound and more than 1e7 rectangles need.
    """
    if any(str(flags.get(name)) == "-" for name in ("out", "svg", "html", "timeline")):
        raise binary.InputError("pack cannot write to '-' here; name a file")
    noun = "frame" if isinstance(rectangles, pd.DataFrame) else "list"
    given = [] if rectangles is None else [as_rectangles(rectangles)]
    with as_files(given, "rectangles", noun) as (paths, folder):
        out = (flags.pop("out", None) or folder / "placements.csv") if placements else None
        preview = folder / "preview.svg"
        run = in_caller.run if flags.get("timeout") is None else in_copies.run
        chosen = {"out": out} | flags | {"format": "json", "preview": preview}
        figures = json.loads(run("pack", chosen, paths))
        types = {"id": str, "slot": str}
        placed = frames.read_table(Path(out).expanduser(), types) if out else None
        svg = preview.read_text(encoding="utf-8") if preview.exists() else ""
    rows = figures if isinstance(figures, list) else [figures]
    return Packing(pd.DataFrame(rows), placed, svg or None)


def plot(
    *trials: Sources,
    figures: str | Iterable[str] | None = None,
    curves: str | Iterable[str] | Mapping[str, Any] = (),
    size: str | float | Iterable[float] | None = None,
    title: str | None = None,
    out: str | os.PathLike[str] | None = None,
    format: str = "png",
    force: bool = False,
    of: str | None = None,
    pool_engines: bool = False,
) -> "dict[str, Figure]":
    """Draws frames or files of trials, or a timeline, and returns matplotlib figures by name.

    Nothing is written unless `out` names a folder. In a notebook, `plot(trials)["waste"]` shows.
    `curves` takes what `series` does in `report`. `of` names another column to draw, such as
    "overflow_height".
    """
    from . import plotting
    from .plotting.reading import Study
    from .plotting.saving import save

    with as_files(trials) as (paths, _):
        drawn = plotting.draw(
            paths,
            figures if figures is None else text(figures),
            Study(conditions(curves), of, pool_engines),
            size if size is None or isinstance(size, str) else text(size).replace(", ", "x"),
            title,
            DEFAULTS,
        )
        if out is not None:
            save(drawn, Path(out).expanduser(), format, paths, force)
    return {one.name: one.figure for one in drawn}
