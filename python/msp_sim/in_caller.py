"""Runs a class in the caller's own thread, where `print`, `breakpoint()` and `%debug` just work.

`src/algorithms/external/caller.rs` is the other side.
"""

import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from . import binary, pickling, user_classes
from .classes import FOLDER_VARIABLE
from .fingerprint import fingerprint
from .program import Algorithm, answer, greeting
from .tracebacks import summary


def run(subcommand: str, flags: Mapping[str, Any], files: Sequence[Path]) -> str:
    """Runs `pack`, and returns its standard output."""
    flags, classes = user_classes.find(flags)
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder, "trial")
        for one in classes:
            try:
                one.key = fingerprint(one.algorithm)
                # Copies answer its probes, so that here it packs only what the user asked for.
                pickled, _ = pickling.for_copies(one.algorithm)
                one.file(folder, "pickle").write_bytes(pickled)
            except binary.InputError:
                # It need not leave this process, and no row will be stored under this version.
                one.key = one.key or "unknown"
            one.file(folder, "greeting").write_text(greeting(one.algorithm), "utf-8")

        def hear(event: binary.Event) -> None:
            if event["event"] == "trial_for_caller":
                one = next(one for one in classes if one.name == event["algo"])
                _store_answers(one, trial, one.file(folder, "answers"))
                trial.unlink()

        command = user_classes.command(subcommand, {**flags, "caller_file": trial}, classes, files)
        return binary.run(command, hear, {FOLDER_VARIABLE: folder})


def exception_of(
    algorithm: Algorithm, pieces: Iterable[bytes], answers: TextIO
) -> BaseException | None:
    """Runs the class on a trial's input, and returns what it raises."""
    try:
        with _working_breakpoints():
            answer(algorithm, pieces, answers)
    except (Exception, SystemExit) as error:
        return error
    return None


@contextmanager
def _working_breakpoints() -> Iterator[None]:
    """Jupyter hands `breakpoint()` to debugpy, which ignores it unless an editor is attached."""
    hook, debugpy = sys.breakpointhook, sys.modules.get("debugpy")
    is_debugpys = getattr(hook, "__module__", "").startswith("debugpy")
    if debugpy and is_debugpys and not debugpy.is_client_connected():
        sys.breakpointhook = sys.__breakpointhook__
    try:
        yield
    finally:
        sys.breakpointhook = hook


def caused_by(error: binary.Error, cause: BaseException) -> binary.Error:
    """It takes over the cause's traceback too, so that `%debug` opens in the class."""
    error.__cause__ = cause
    return error.with_traceback(cause.__traceback__)


def _store_answers(one: user_classes.UserClass, trial: Path, stored: Path) -> None:
    with trial.open("rb") as lines, stored.open("w+", encoding="utf-8") as answers:
        cause = exception_of(one.algorithm, iter(lambda: lines.read(1 << 16), b""), answers)
        if cause is not None:
            answers.seek(0)
            placed = sum(1 for _ in answers)
            message = f"`{one.name}` failed before it gave the place of rectangle {placed + 1}"
            raise caused_by(binary.Error(f"{message}: {summary(cause)}"), cause)
