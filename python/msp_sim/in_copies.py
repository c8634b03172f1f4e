"""Runs a command whose classes work in pickled copies, one for each thread.

Forking would be simpler, but it is unsafe on macOS, in notebooks and after OpenMP, and Windows
lacks it.
"""

import os
import pickle
import re
import sys
import tempfile
import textwrap
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import binary, in_caller, pickling, user_classes
from .classes import FOLDER_VARIABLE, RAISED_PREFIX, Raised, cache_folder
from .fingerprint import fingerprint
from .user_classes import UserClass

_RAISED = RAISED_PREFIX + "[0-9a-f]{16}"


def run(
    subcommand: str,
    flags: Mapping[str, Any],
    files: Sequence[Path],
    hear: Callable[[binary.Event], None] = lambda _: None,
) -> str:
    """Returns the standard output."""
    flags, classes = user_classes.find(flags)
    with tempfile.TemporaryDirectory() as folder:
        for one in classes:
            pickled, warnings = pickling.for_copies(one.algorithm)
            for warning in warnings:
                print(f"warning: {warning}", file=sys.stderr)
            one.key = fingerprint(one.algorithm)
            one.file(folder, "pickle").write_bytes(pickled)
            _keep_in_cache(one, pickled)

        def hear_too(event: binary.Event) -> None:
            if event["event"] == "printed" and re.fullmatch(_RAISED, event["text"]):
                event["text"] = None
            hear(event)

        command = user_classes.command(subcommand, flags, classes, files)
        try:
            return binary.run(command, hear_too, {FOLDER_VARIABLE: folder})
        except binary.Error as error:
            failure = error
        raise _with_its_cause(failure, classes, Path(folder))


def _keep_in_cache(one: UserClass, pickled: bytes) -> None:
    """Only later commands need this copy, and they say so if it is missing."""
    with suppress(OSError):
        cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=cache_folder(), delete=False) as draft:
            draft.write(pickled)
        os.replace(draft.name, one.file(cache_folder(), "pickle"))


def _with_its_cause(error: binary.Error, classes: list[UserClass], folder: Path) -> binary.Error:
    """If a class has raised an exception, replays that trial here to get the real one."""
    mention = re.search(rf"(?:The last that it printed:\n)?  \| ({_RAISED})", str(error))
    if not mention:
        return error
    raised = Raised(*pickle.loads((folder / mention[1]).read_bytes()))
    told = "It raised:\n" + textwrap.indent(raised.traceback, "  | ")
    one = next(one for one in classes if one.name == raised.name)
    with open(os.devnull, "w", encoding="utf-8") as answers:
        cause = in_caller.exception_of(one.algorithm, [raised.trial], answers)
    if raised.trial and cause is None:
        told += (
            "\nThe same trial raised nothing in this process. So the fault depends on chance or on "
            "earlier trials, or happens only in a copy of the class."
        )
    error.args = (str(error).replace(mention[0], told),)
    if cause is not None:
        return in_caller.caused_by(error, cause)
    with suppress(Exception):
        error.__cause__ = pickle.loads(raised.exception)
    return error
