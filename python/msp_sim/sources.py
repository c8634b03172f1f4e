"""Writes frames and arrays to files for the binary, and keeps those files out of its messages."""

import functools
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_number

from . import binary

Source = str | os.PathLike[str] | pd.DataFrame
Sources = Source | Iterable[Source]
_SIZES = ["width", "height"]


def as_list(given: Iterable[Sources]) -> list[Source]:
    sources: list[Source] = []
    for one in given:
        sources += [one] if isinstance(one, str | os.PathLike | pd.DataFrame) else one
    return sources


@contextmanager
def as_files(
    given: Iterable[Sources], stem: str = "trials", noun: str = "frame"
) -> Iterator[tuple[list[Path], Path]]:
    """Yields a path for each source, and a temporary folder.

    The file of a frame is named after `stem`, and messages call it by `noun`.
    """
    sources = as_list(given)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as rewordings:
        paths = []
        for number, source in enumerate(sources):
            if isinstance(source, pd.DataFrame):
                paths.append(Path(folder, f"{stem}{number or ''}.csv"))
                source.to_csv(paths[-1], index=False)
                name = f"the {noun}" if len(sources) == 1 else f"{noun} {number + 1}"
                rewordings.enter_context(binary.rewording(_renamer(paths[-1], name, source.index)))
            else:
                paths.append(Path(os.path.expanduser(source)))
        yield paths, Path(folder)


def as_rectangles(given: Any) -> Source:
    """Makes a frame of an N×2 array, of pairs, or of a dictionary of columns."""
    if isinstance(given, pd.DataFrame) and list(given.columns.map(is_number)) == [True, True]:
        # As a header, these labels would be taken for a rectangle.
        return given.set_axis(_SIZES, axis="columns")
    if isinstance(given, str | os.PathLike | pd.DataFrame):
        return given
    try:
        if isinstance(given, Mapping) or getattr(getattr(given, "dtype", None), "names", None):
            return pd.DataFrame(given)
        # As objects, whole numbers keep every digit beside floats.
        return pd.DataFrame([(w, h) for w, h in given], columns=_SIZES, dtype=object)
    except (TypeError, ValueError) as error:
        raise binary.InputError(
            f"these are no rectangles ({error}); give a file, a frame with `width` and `height`, "
            "an N×2 array, or a list of (width, height) pairs"
        ) from None


def _renamer(path: Path, name: str, index: "pd.Index[Any]") -> binary.Rewording:
    """Turns `/tmp/x/trials.csv, line 3` into `the frame, row 1`, by the frame's own index."""

    def place(match: re.Match[str]) -> str:
        row = int(match[2] or 0) - 2
        return f"{name}{match[1]} row {index[row]}" if 0 <= row < len(index) else name

    return functools.partial(re.sub, re.escape(str(path)) + r"(?:([,:]?) line (\d+))?", place)
