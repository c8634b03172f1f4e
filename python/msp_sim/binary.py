"""Finds the msp-sim binary, runs it, and passes on what it says."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path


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


def run(arguments: Sequence[str | Path]) -> str:
    """Returns the standard output. Progress, notes and warnings go to `sys.stderr` as they come."""
    environment = os.environ | {"MSP_SIM_RELAY_PROGRESS": "1", "NO_COLOR": "1"}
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
                message = _relay(child.stderr or [])
            except BaseException:
                # It keeps its finished rows, stops its programs, and says how to continue.
                child.terminate()
                _relay(child.stderr or [])
                raise
        if child.returncode == 130:
            raise KeyboardInterrupt
        if child.returncode != 0:
            kind = InputError if child.returncode == 2 else Error
            raise kind(message or f"msp-sim ended with status {child.returncode}", child.returncode)
        output.seek(0)
        return output.read().decode("utf-8", "surrogateescape")


def _relay(lines: Iterable[str]) -> str:
    """Shows the lines up to any error, and returns the error."""
    failure: list[str] = []
    progress = ""
    try:
        for line in lines:
            if failure or line.startswith(("error: ", "check failed: ")):
                failure.append(line)
                continue
            # Each line is written over the last report of progress.
            text = f"\r{' ' * len(progress)}\r" if progress else ""
            progress = (
                line.removeprefix("progress: ").rstrip() if line.startswith("progress: ") else ""
            )
            print(text + (progress or line), end="", file=sys.stderr, flush=True)
    finally:
        if progress:
            print(f"\r{' ' * len(progress)}\r", end="", file=sys.stderr, flush=True)
    return "".join(failure).removeprefix("error: ").strip()
