"""The functions that rebuild a class in a copy. Pickles name them, so their names are frozen."""

import decimal
import functools
import linecache
import marshal
import sys
from collections.abc import Callable
from importlib.util import spec_from_file_location
from types import CodeType, ModuleType
from typing import Any

# The user's modules. One that is only the home of some functions holds just what those use.
_MODULES: dict[str, ModuleType] = {}
_WHOLE: list[str] = []


def module(name: str) -> ModuleType:
    return _MODULES.setdefault(name, ModuleType(name))


def namespace(name: str, basics: dict[str, Any]) -> dict[str, Any]:
    """The globals of a module's functions, which must be the module's own dictionary."""
    vars(module(name)).update(basics)
    return vars(module(name))


def fill(empty: ModuleType, state: tuple[dict[str, Any], ModuleType | None]) -> None:
    """The state also brings the module's package along, without which no `import` would find it."""
    names, _package = state
    vars(empty).update(names)
    if file := names.get("__file__"):
        empty.__spec__ = spec_from_file_location(empty.__name__, file)
    _WHOLE.append(empty.__name__)


def finish(
    algorithm: Any, _imported: list[ModuleType], recursion_limit: int, decimals: decimal.Context
) -> Any:
    """Lets an `import` inside a function find the modules that have come whole.

    Their code is not run again, so this also sets the two things that such code most often sets.
    """
    sys.modules.update({name: _MODULES[name] for name in _WHOLE})
    sys.setrecursionlimit(recursion_limit)
    decimal.setcontext(decimals)
    return algorithm


def code(marshalled: bytes, source: list[str]) -> CodeType:
    """A traceback shows these lines of source, even if they are those of a notebook's cell."""
    loaded: CodeType = marshal.loads(marshalled)
    if source:
        linecache.cache[loaded.co_filename] = 0, None, source, loaded.co_filename
    return loaded


def cached(function: Callable[..., Any], maxsize: int | None, typed: bool) -> Any:
    return functools.lru_cache(maxsize, typed)(function)


def fill_enum(empty: Any, state: tuple[Any, Any, dict[str, dict[str, Any]]]) -> None:
    """Gives the members their own attributes too, which cloudpickle leaves out."""
    fill_class, class_state, attributes = state
    fill_class(empty, class_state)
    for name, of_member in attributes.items():
        vars(empty[name]).update(of_member)
