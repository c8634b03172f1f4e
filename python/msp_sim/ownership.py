"""Tells the user's own modules from libraries."""

import functools
import os
import site
import sys
import sysconfig
from pathlib import Path

_INSTALLED = [
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    *site.getsitepackages(),
    site.getusersitepackages(),
    str(Path(__file__).parent),
]


def is_users(module_name: str | None) -> bool:
    """Whether it lies outside this Python's own folders. Fingerprints rest on this."""
    if module_name == "__main__" or module_name not in sys.modules:
        return True
    file = getattr(sys.modules[module_name], "__file__", None)
    return file is not None and _is_outside(file)


def is_users_source(module_name: str | None) -> bool:
    """Whether it is imported Python source of the user's own, which can be rebuilt from a pickle.

    That leaves out compiled modules, and libraries that were installed in some other folder.
    """
    if module_name is None or module_name == "__main__" or module_name not in sys.modules:
        return False
    names = vars(sys.modules[module_name])
    file, depth = names.get("__file__"), module_name.count(".")
    if file is None:
        # A package without an __init__.py has only folders.
        places = list(names.get("__path__", []))
    elif str(file).endswith(".py"):
        places = [os.path.dirname(file) if "__path__" in names else file]
    else:
        places = []
    return bool(places) and all(_is_outside(it) and not _is_library(it, depth) for it in places)


@functools.cache
def _is_outside(path: str) -> bool:
    return not any(Path(path).is_relative_to(it) for it in _INSTALLED)


def _is_library(place: str, depth: int) -> bool:
    """`place` is the file or folder of a module that lies `depth` packages deep."""
    top = [Path(place), *Path(place).parents][: depth + 1][-1]
    is_in_a_site = top.parent.name in ("site-packages", "dist-packages")
    return is_in_a_site or top.name in _recorded_in(top.parent)


@functools.cache
def _recorded_in(folder: Path) -> set[str]:
    """What pip has installed there, as with `--target`."""
    records = (it.read_text("utf-8", "replace") for it in folder.glob("*.dist-info/RECORD"))
    return {line.split(",")[0].split("/")[0] for text in records for line in text.splitlines()}
