"""Finds the msp-sim binary, runs it, and passes on what it says."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from . import installation

# With the value "json", the binary writes each event to its stderr as one line of JSON.
# `src/support/events.rs` defines their fields. Under "text" is what a person should see.
EVENTS_VARIABLE = "MSP_SIM_EVENTS"
Event = dict[str, Any]
Rewording = Callable[[str], str]
_REWORDINGS: ContextVar[tuple[Rewording, ...]] = ContextVar("rewordings", default=())


class Error(RuntimeError):
    """msp-sim has failed. The message is its own, and `status` is its exit status."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


class InputError(Error, ValueError):
    """An argument or a file cannot be used."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message, status)


def find() -> list[str]:
    """The command: $MSP_SIM, the one in this package's wheel, a checkout's, or that on the PATH."""
    if chosen := os.environ.get("MSP_SIM"):
        if found := shutil.which(chosen):
            return [found]
        raise InputError(f"MSP_SIM: {chosen} is no program; correct it")
    for place in [*installation.own_binaries(), "msp-sim"]:
        if found := shutil.which(str(place)):
            return [found]
    if (manifest := installation.manifest()) and shutil.which("cargo"):
        return ["cargo", "run", "--release", "--manifest-path", str(manifest), "--"]
    raise InputError("cannot find msp-sim; install it, or put its path in MSP_SIM")


@contextmanager
def rewording(reword: Rewording) -> Iterator[None]:
    """Passes what is shown or raised inside through `reword`, such as to hide a temporary file."""
    token = _REWORDINGS.set((*_REWORDINGS.get(), reword))
    try:
        yield
    except Error as error:
        error.args = (reword(str(error)),)
        raise
    finally:
        _REWORDINGS.reset(token)


def run(
    arguments: Sequence[str | Path],
    hear: Callable[[Event], None] = lambda _: None,
    variables: Mapping[str, str] | None = None,
) -> str:
    """Returns the standard output. Progress, notes and warnings go to `sys.stderr` as they come.

    `hear` gets each event but those of progress, in this thread. It may change the event's text.
    `variables` are added to the environment.
    """
    environment = {**installation.environment(), **(variables or {}), EVENTS_VARIABLE: "json"}
    with tempfile.TemporaryFile() as output:
        # Open descriptors stay open for names such as /dev/fd/63.
        child = subprocess.Popen(
            [*find(), *arguments],
            stdout=output,
            stderr=subprocess.PIPE,
            env=environment,
            close_fds=False,
            encoding="utf-8",
            errors="replace",
        )
        with child:
            try:
                causes = _relay(child.stderr or [], hear)
            except Exception:
                # `hear` has failed, and its exception says more than the binary could.
                child.terminate()
                child.communicate()
                raise
            except BaseException:
                # It keeps its finished rows, stops its programs, and says how to continue.
                child.terminate()
                _relay(child.stderr or [], lambda _: None)
                raise
        if child.returncode == 130:
            raise KeyboardInterrupt
        if child.returncode != 0:
            kind = InputError if child.returncode == 2 else Error
            cause = "\n".join(causes).strip() or f"msp-sim ended with status {child.returncode}"
            raise kind(cause, child.returncode)
        output.seek(0)
        return output.read().decode("utf-8", "surrogateescape")


def _relay(lines: Iterable[str], hear: Callable[[Event], None]) -> list[str]:
    """Shows the events as they come, except the causes of a failure, which it returns."""
    causes: list[str] = []
    progress = ""

    def write_over_progress(text: str) -> None:
        blank = f"\r{' ' * len(progress)}\r" if progress else ""
        print(blank + text, end="", file=sys.stderr, flush=True)

    try:
        for event in map(_event, lines):
            if event["event"] == "progress":
                write_over_progress(event["text"])
                progress = event["text"]
            elif event["event"] in ("error", "check_failed"):
                causes.append(event["message" if event["event"] == "error" else "text"])
            elif event["event"] != "heartbeat":
                write_over_progress("")
                progress = ""
                hear(event)
                if (text := event["text"]) is not None:
                    for reword in _REWORDINGS.get():
                        text = reword(text)
                    write_over_progress(text + "\n")
    finally:
        write_over_progress("")
    return causes


def _event(line: str) -> Event:
    """A line that is no event, such as one from cargo or a panic, counts as a note."""
    try:
        event = json.loads(line)
    except ValueError:
        event = None
    if isinstance(event, dict) and {"event", "text"} <= event.keys():
        return event
    return {"event": "note", "text": line.rstrip("\n")}
