"""Finds the msp-sim binary, runs it, and passes on what it says."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

# With the value "json", the binary writes each event to its stderr as one line of JSON.
# `src/support/events.rs` defines their fields. Under "text" is what a person should see.
EVENTS_VARIABLE = "MSP_SIM_EVENTS"
Event = dict[str, Any]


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
    checkout = Path(__file__).resolve().parents[2]
    manifest = checkout / "Cargo.toml"
    places = [checkout / "target/release/msp-sim"] if manifest.exists() else _installed()
    for place in [*places, "msp-sim"]:
        if found := shutil.which(str(place)):
            return [found]
    if manifest.exists() and shutil.which("cargo"):
        return ["cargo", "run", "--release", "--manifest-path", str(manifest), "--"]
    raise InputError("cannot find msp-sim; install it, or put its path in MSP_SIM")


def _installed() -> list[Path]:
    # A notebook's PATH often lacks the environment that its kernel runs in.
    try:
        files = metadata.files("msp-sim") or []
    except metadata.PackageNotFoundError:
        return []
    return [Path(file.locate()) for file in files if file.name in ("msp-sim", "msp-sim.exe")]


@dataclass
class Run:
    """What a command that has succeeded leaves behind."""

    output: str
    events: list[Event]
    """All but those that report progress."""


def run(arguments: Sequence[str | Path]) -> str:
    """Returns the standard output. Progress, notes and warnings go to `sys.stderr` as they come."""
    return run_with_events(arguments).output


def run_with_events(arguments: Sequence[str | Path]) -> Run:
    """As `run`, for a caller that needs the events too."""
    # This Python can draw a page's figures, and may be neither beside the binary nor on the PATH.
    environment = {"MSP_SIM_PYTHON": sys.executable, **os.environ, EVENTS_VARIABLE: "json"}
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
                events = _relay(child.stderr or [])
            except BaseException:
                # It keeps its finished rows, stops its programs, and says how to continue.
                child.terminate()
                _relay(child.stderr or [])
                raise
        if child.returncode == 130:
            raise KeyboardInterrupt
        if child.returncode != 0:
            kind = InputError if child.returncode == 2 else Error
            raise kind(_cause(events, child.returncode), child.returncode)
        output.seek(0)
        return Run(output.read().decode("utf-8", "surrogateescape"), events)


def _relay(lines: Iterable[str]) -> list[Event]:
    """Shows the events as they come, except those that the exception will tell of."""
    events: list[Event] = []
    progress = ""

    def write_over_progress(text: str) -> None:
        blank = f"\r{' ' * len(progress)}\r" if progress else ""
        print(blank + text, end="", file=sys.stderr, flush=True)

    try:
        for event in map(_event, lines):
            if event["event"] == "progress":
                write_over_progress(event["text"])
                progress = event["text"]
                continue
            events.append(event)
            if event["text"] is not None and event["event"] not in ("error", "check_failed"):
                write_over_progress(event["text"] + "\n")
                progress = ""
    finally:
        if progress:
            write_over_progress("")
    return events


def _event(line: str) -> Event:
    """A line that is no event, such as one from cargo or a panic, counts as a note."""
    try:
        event = json.loads(line)
    except ValueError:
        event = None
    if isinstance(event, dict) and {"event", "text"} <= event.keys():
        return event
    return {"event": "note", "text": line.rstrip("\n")}


def _cause(events: list[Event], status: int) -> str:
    """Why a command has failed."""
    violations = [event["text"] for event in events if event["event"] == "check_failed"]
    errors = [event["message"] for event in events if event["event"] == "error"]
    return "\n".join(violations + errors).strip() or f"msp-sim ended with status {status}"
