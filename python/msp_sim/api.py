"""The commands of msp-sim as functions. A keyword is a flag: `per_decade=2` is `--per-decade 2`."""

import io
import json
import os
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import binary, classes, frames

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Source = str | os.PathLike[str] | pd.DataFrame
Sources = Source | Iterable[Source]


@dataclass(frozen=True)
class Packing:
    """What `pack` returns."""

    figures: pd.DataFrame
    """One row for each algorithm, with its height, its waste and the lower bound."""
    placements: pd.DataFrame | None
    """One row for each rectangle of the lowest packing. Strips count from 1."""


def sweep(**flags: Any) -> pd.DataFrame:
    """Runs random trials, and returns one row for each, as `read` does.

    A list is joined with commas. `algo` may hold classes (see `serve`), and `param` and `program`
    are dictionaries by name. As on the command line, the rows also go to `out`, or else to a file
    in `results/` that is named after the plan. So the same call resumes an interrupted run.

        sweep(n="1e3..1e5", k=[1, "sqrt"], algo=["a", "search"], param={"effort": [0.1, 1]})
    """
    if str(flags.get("out")) == "-" or flags.get("dry_run"):
        raise binary.InputError("sweep returns the rows of a file; drop dry_run and out='-'")
    events = binary.run_with_events(["sweep", *_arguments(flags)]).events
    paths = (event["path"] for event in events if event["event"] == "writing")
    if not (path := flags.get("out") or next(paths, None)):
        raise binary.Error(
            "msp-sim named no results file; give `out` one, or use a binary as new as this package"
        )
    return read(path)


def read(*files: Sources) -> pd.DataFrame:
    """Reads results files of any format into one frame, with each trial once.

    Every frame has the same columns and types. No column that names a series is ever missing: an
    algorithm without containers has `d_rule` "" and `d` 0.
    """
    with _as_files(files) as (paths, folder):
        binary.run(["merge", "--quiet", "--out", folder / "all.csv", "--", *paths])
        return frames.read_trials(folder / "all.csv")


def report(*trials: Sources, format: str | None = None, **flags: Any) -> Any:
    """Summarises frames or files of trials, as a frame with one row for each cell.

    With `format="json"` it returns a dictionary, and with any other format, such as "table" or
    "latex", the text. With `out` it writes that file instead. `series` and `baseline` take one
    condition, a list or a dictionary, as in `series={"k": [1, 2]}` or `baseline=["a", "d=8"]`.
    `of` names another column than the waste, such as "h1".
    """
    chosen = {"format": format or (None if flags.get("out") else "csv")}
    with _as_files(trials) as (paths, _):
        text = binary.run(["report", *_arguments(chosen | flags), "--", *paths])
    if flags.get("out"):
        return None
    if format is None:
        return frames.read_report(io.StringIO(text))
    return json.loads(text) if format == "json" else text


def pack(rectangles: Source | None = None, *, placements: bool = True, **flags: Any) -> Packing:
    """Packs a file, a frame with `width` and `height`, or the seeded trial that `n` names.

    `placements=False` leaves those out, as `lower-bound` and more than 1e7 rectangles need.
    """
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(rectangles, pd.DataFrame):
            rectangles.to_csv(Path(folder, "rectangles.csv"), index=False)
            rectangles = Path(folder, "rectangles.csv")
        out = Path(flags.pop("out", None) or Path(folder, "placements.csv")) if placements else None
        file = [] if rectangles is None else ["--", os.fspath(rectangles)]
        figures = json.loads(
            binary.run(["pack", "--format=json", *_arguments({"out": out} | flags), *file])
        )
        placed = frames.read_table(out, {"id": str, "slot": str}) if out else None
    return Packing(pd.DataFrame(figures if isinstance(figures, list) else [figures]), placed)


def plot(
    *trials: Sources,
    figures: str | Iterable[str] | None = None,
    curves: str | Iterable[str] = (),
    size: str | tuple[float, float] | None = None,
    title: str | None = None,
    out: str | os.PathLike[str] | None = None,
    format: str = "png",
    force: bool = False,
    of: str | None = None,
    pool_engines: bool = False,
) -> "dict[str, Figure]":
    """Draws frames or files of trials, or a timeline, and returns matplotlib figures by name.

    Nothing is written unless `out` names a folder. In a notebook, `plot(trials)["waste"]` shows.
    `of` names another column to draw, such as "overflow_height".
    """
    from . import plotting
    from .plotting.reading import Study
    from .plotting.saving import save

    with _as_files(trials) as (paths, _):
        drawn = plotting.draw(
            paths,
            figures if figures is None else _text(figures),
            Study([curves] if isinstance(curves, str) else list(curves), of, pool_engines),
            "x".join(map(str, size)) if isinstance(size, tuple) else size,
            title,
            classes.DEFAULTS,
        )
        if out is not None:
            save(drawn, Path(out), format, paths, force)
    return {one.name: one.figure for one in drawn}


@contextmanager
def _as_files(given: Iterable[Sources]) -> Iterator[tuple[list[Path], Path]]:
    """Yields a path for each source, and a temporary folder."""
    sources: list[Source] = []
    for one in given:
        sources += [one] if isinstance(one, str | os.PathLike | pd.DataFrame) else one
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number, source in enumerate(sources):
            if isinstance(source, pd.DataFrame):
                paths.append(Path(folder, f"trials{number or ''}.csv"))
                source.to_csv(paths[-1], index=False)
            else:
                paths.append(Path(source))
        yield paths, Path(folder)


def _arguments(flags: Mapping[str, Any]) -> list[str]:
    arguments, algo = [], flags.get("algo")
    defaults = {
        name: default
        for algorithm in (algo if isinstance(algo, Collection) else [algo])
        for name, default in getattr(algorithm, "params", {}).items()
    }
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if value is None or value is False:
            continue
        if value is True:
            arguments.append(flag)
        elif name == "algo":
            names = []
            for algorithm in [value] if isinstance(value, str | type) else value:
                if isinstance(algorithm, type):
                    algorithm, command = classes.as_program(algorithm)
                    arguments.append(f"--program={algorithm}={command}")
                elif not isinstance(algorithm, str):
                    raise binary.InputError(
                        f"algo: {algorithm!r} is no name and no class; give the class itself"
                    )
                names.append(algorithm)
            arguments.append(f"{flag}={_text(names)}")
        elif name in ("param", "program") and not isinstance(value, str):
            items = (
                (f"{key}={_text(it, defaults.get(key))}" for key, it in value.items())
                if isinstance(value, Mapping)
                else value
            )
            arguments += [f"{flag}={item}" for item in items]
        elif name in ("series", "baseline") and not isinstance(value, str):
            arguments += [f"{flag}={condition}" for condition in _conditions(value)]
        else:
            arguments.append(f"{flag}={_text(value)}")
    return arguments


def _conditions(value: Mapping[str, Any] | Iterable[str]) -> list[str]:
    """`{"algo": ["a", "shelf"], "k": 1}` and `["a", "shelf", "k=1"]` give the same conditions."""
    if isinstance(value, Mapping):
        return [f"{key}={_text(it)}" for key, it in value.items()]
    items = list(value)
    algorithms = [item for item in items if "=" not in item]
    return [_text(algorithms)] * bool(algorithms) + [item for item in items if "=" in item]


def _text(value: Any, default: float | None = None) -> str:
    """Spells a flag's value. `default` is that of a class's parameter."""
    if isinstance(value, Mapping):
        return ",".join(f"{key}={it}" for key, it in value.items())
    items = [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)
    largest = max((abs(it) for it in items if isinstance(it, float)), default=0.0)
    meant = [_as_meant(it, largest, default) if isinstance(it, float) else it for it in items]
    # The space marks a comma that cannot be a separator of thousands.
    return ", ".join(map(str, meant))


def _as_meant(value: float, largest: float, default: float | None) -> float:
    """Drops the error of a computed float, which would otherwise name a series of its own.

    `np.arange` gives 0.9999999999999999 for 1, and 2.2e-16 for a 0 among larger values.
    """
    rounded = float(f"{value:.12g}")
    if value.is_integer() or rounded == value:
        return value
    if default is not None and rounded == float(f"{default:.12g}"):
        return default
    return 0.0 if abs(value) < 1e-12 * largest else rounded
