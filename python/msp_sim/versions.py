"""Chooses the key of a class, from which the version of its rows follows.

A key is a fingerprint, such as `3f9a…`. If the class has changed in a way that its fingerprint
misses, a hash of a row that it gives now is added: `3f9a…-71c0…`.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .binary import Event
from .fingerprint import fingerprint, format_3_fingerprint
from .user_classes import UserClass


def key_of(one: UserClass, out: Any) -> str:
    """Its fingerprint, unless a file that it may add to has its rows under another of its keys."""
    key = fingerprint(one.algorithm)
    older = format_3_fingerprint(one.algorithm) or key
    if isinstance(out, str | os.PathLike):
        stem = re.sub(r"(?i)\.csv$", "", os.path.expanduser(out))
        recorded = _recorded(one, f"({key}|{older})(-[0-9a-f]+)?", [Path(f"{stem}.run.toml")])
    else:
        # Here a key with a row's hash is found by running the class: see `renew`.
        recorded = _recorded(one, older, Path("results").glob("*.run.toml") if older != key else [])
    return recorded or key


def renew(classes: list[UserClass], changes: list[Event], flags: Mapping[str, Any]) -> bool:
    """Gives each changed class a new key, and so a new file. Returns whether that is in order.

    The key follows from the row that it gives now, so the same call will find that file again.
    """
    by_name = {one.name: one for one in classes}
    is_allowed = (change["algo"] in by_name and change["has_default_name"] for change in changes)
    if not changes or flags.get("out") or not all(is_allowed):
        return False
    for change in changes:
        one = by_name[change["algo"]]
        digest = hashlib.sha256((one.key + change["row"]).encode()).hexdigest()
        one.key = f"{one.key.partition('-')[0]}-{digest[:16]}"
        if not flags.get("quiet"):
            print(
                f"`{one.name}` no longer gives the rows in {change['path']}, so it counts as "
                "another version, with a file of its own.",
                file=sys.stderr,
            )
    return True


def _recorded(one: UserClass, pattern: str, run_files: Iterable[Path]) -> str | None:
    """A key of that pattern in the command that some run TOML records for the class."""
    line = re.compile(rf"^{re.escape(one.name)} = .*\.classes ({pattern})[\"']", re.MULTILINE)
    for file in run_files:
        with suppress(OSError):
            if found := line.search(file.read_text(encoding="utf-8", errors="replace")):
                return found[1]
    return None
