"""Finds the classes in `algo`, and spells the command that has them as programs."""

import os
import re
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .binary import InputError
from .classes import file_name
from .flags import arguments
from .program import Algorithm, class_of, defaults_of, greeting

# Rows leave defaults out, and a frame has no run TOML that would give them.
DEFAULTS: dict[str, dict[str, float]] = {}


@dataclass
class UserClass:
    """A class, the name of its series, and the key by which its program finds it."""

    name: str
    algorithm: Algorithm
    key: str = ""

    def file(self, folder: str | Path, kind: str) -> Path:
        """One of the files that `classes.py` lists."""
        return Path(folder, file_name(self.key, self.name, kind))


def find(flags: Mapping[str, Any]) -> tuple[dict[str, Any], list[UserClass]]:
    """Returns the flags with only names in `algo`, and the classes."""
    if (algo := flags.get("algo")) is None or algo is False:
        return dict(flags), []
    is_single = isinstance(algo, str | type) or not isinstance(algo, Iterable)
    listed = (
        algo.items()
        if isinstance(algo, Mapping)
        else [(None, it) for it in ([algo] if is_single else algo)]
    )
    names, classes = [], []
    for name, algorithm in listed:
        if isinstance(algorithm, str):
            if name is not None and _as_stored(name) != _as_stored(algorithm):
                raise InputError(
                    f"algo: only a class can be given a name; write {algorithm!r}: {algorithm!r}"
                )
            names.append(algorithm)
        elif isinstance(class_of(algorithm), type):
            names.append(_as_stored(class_of(algorithm).__name__ if name is None else name))
            classes.append(UserClass(names[-1], algorithm))
            DEFAULTS[names[-1]] = defaults_of(algorithm)
        else:
            raise InputError(f"algo: {algorithm!r} is no name and no class; give the class itself")
    for one in classes:
        # The name becomes part of a flag and of files' names, before the binary can check it.
        if not re.fullmatch("[a-z0-9-]{1,40}", one.name):
            raise InputError(
                f"algo: {one.name!r} cannot be a name; use up to 40 ASCII letters, digits and "
                'hyphens. To name a class, write algo={"mine": MyClass}'
            )
        try:
            greeting(one.algorithm)
        except (TypeError, ValueError) as error:
            raise InputError(f"algo: {error}") from None
    return {**flags, "algo": names}, classes


def command(
    subcommand: str, flags: Mapping[str, Any], classes: list[UserClass], files: Sequence[Path]
) -> list[str]:
    """The arguments for the binary."""
    program = shlex.join([sys.executable, "-m", "msp_sim.classes"])
    defaults = {name: it for one in classes for name, it in defaults_of(one.algorithm).items()}
    words = [subcommand, *(f"--class={one.name}={program} {one.key}" for one in classes)]
    return [*words, *arguments(flags, defaults), *(["--", *map(os.fspath, files)] if files else [])]


def _as_stored(name: object) -> str:
    return str(name).strip().lower().replace("_", "-")
