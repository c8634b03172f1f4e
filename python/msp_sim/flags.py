"""Spells keywords as flags: `per_decade=2` is `--per-decade=2`."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .binary import InputError

# No shell expands the ~ in these.
_PATHS = ("out", "svg", "html", "timeline", "config", "sample")


def arguments(flags: Mapping[str, Any], defaults: Mapping[str, float] | None = None) -> list[str]:
    """`defaults` are those of the parameters of any classes."""
    words = []
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if value is None or isinstance(value, bool | np.bool_):
            words += [flag] if value else []
        elif name in _PATHS and isinstance(value, str | os.PathLike):
            words.append(f"{flag}={os.path.expanduser(value)}")
        elif name == "sample":
            words += [f"{flag}={item}" for item in _samples(value)]
        elif name in ("param", "program") and not isinstance(value, str):
            items = (
                (f"{key}={text(it, (defaults or {}).get(key))}" for key, it in value.items())
                if isinstance(value, Mapping)
                else value
            )
            words += [f"{flag}={item}" for item in items]
        elif name in ("series", "baseline", "curves"):
            words += [f"{flag}={condition}" for condition in conditions(value)]
        elif name == "only":
            words.append(f"{flag}={text(value).replace(' ', '')}")
        else:
            words.append(f"{flag}={text(value)}")
    return words


def _samples(value: Any) -> list[str]:
    """Spells a dictionary of paths by name, or a list of `NAME=FILE`."""
    items = []
    if isinstance(value, Mapping):
        items = [(f"{_sample_name(name)}=", path) for name, path in value.items()]
    elif isinstance(value, Iterable) and not hasattr(value, "columns"):
        items = [("", path) for path in value]
    if not items or not all(isinstance(path, str | os.PathLike) for _, path in items):
        raise InputError(
            "sample takes a path, or a dictionary of paths by name; save a frame first"
        )
    return [start + os.path.expanduser(path) for start, path in items]


def _sample_name(key: Any) -> str:
    name = str(key)
    if not name.strip() or set(name) & set("=/\\"):
        raise InputError(f"{name!r} cannot name a sample; give a name without =, / or \\")
    return name


def conditions(value: str | Mapping[str, Any] | Iterable[str]) -> list[str]:
    """`{"algo": ["a", "shelf"], "k": 1}` and `["a", "shelf", "k=1"]` give the same conditions."""
    if isinstance(value, str):
        return [value]
    if isinstance(value, Mapping):
        return [f"{key}={text(it)}" for key, it in value.items()]
    items = list(value)
    algorithms = [item for item in items if "=" not in item]
    return [text(algorithms)] * bool(algorithms) + [item for item in items if "=" in item]


def text(value: Any, default: float | None = None) -> str:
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
