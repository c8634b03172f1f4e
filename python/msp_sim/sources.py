"""Writes frames and arrays to files for the binary, and keeps those files out of its messages."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from . import binary

Source = str | os.PathLike[str] | pd.DataFrame
Sources = Source | Iterable[Source]


@contextmanager
def as_files(given: Iterable[Sources], stem: str = "trials") -> Iterator[tuple[list[Path], Path]]:
    """Yields a path for each source, and a temporary folder. `stem` names the files of frames."""
    sources: list[Source] = []
    for one in given:
        sources += [one] if isinstance(one, str | os.PathLike | pd.DataFrame) else one
    with tempfile.TemporaryDirectory() as folder:
        paths, frames = [], {}
        for number, source in enumerate(sources):
            if isinstance(source, pd.DataFrame):
                paths.append(Path(folder, f"{stem}{number or ''}.csv"))
                source.to_csv(paths[-1], index=False)
                name = "the frame" if len(sources) == 1 else f"frame {number + 1}"
                frames[paths[-1]] = name, source.index
            else:
                paths.append(Path(os.path.expanduser(source)))
        with binary.rewording(lambda message: _with_names(message, frames)):
            yield paths, Path(folder)


def as_rectangles(given: Any) -> Source:
    """Makes a frame of an N×2 array, of pairs, or of a dictionary of columns."""
    if isinstance(given, str | os.PathLike | pd.DataFrame):
        return given
    try:
        if isinstance(given, Mapping) or getattr(getattr(given, "dtype", None), "names", None):
            return pd.DataFrame(given)
        # As objects, whole numbers keep every digit beside floats.
        return pd.DataFrame(
            [(width, height) for width, height in given], columns=["width", "height"], dtype=object
        )
    except (TypeError, ValueError) as error:
        raise binary.InputError(
            f"these are no rectangles ({error}); give a file, a frame with `width` and `height`, "
            "an N×2 array, or a list of (width, height) pairs"
        ) from None


def _with_names(message: str, frames: Mapping[Path, tuple[str, "pd.Index[Any]"]]) -> str:
    """Turns `/tmp/x/trials.csv, line 3` into `the frame, row 1`, by the frame's own index."""
    for path, (name, index) in frames.items():

        def place(match: re.Match[str], name: str = name, index: "pd.Index[Any]" = index) -> str:
            row = int(match[2] or 0) - 2
            return f"{name}{match[1]} row {index[row]}" if 0 <= row < len(index) else name

        message = re.sub(re.escape(str(path)) + r"(?:([,:]?) line (\d+))?", place, message)
    return message
