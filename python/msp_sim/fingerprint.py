"""Hashes a class and what it refers to, for the first part of its version.

A pickle would not do: it differs between two runs of one notebook. No such walk can see all that a
class depends on, so a version also has a hash of the class's answers. What this walk covers is
frozen, since stored rows carry it.
"""

import dis
import functools
import hashlib
import io
import typing
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from .ownership import is_users
from .pickling import by_value, unsendable
from .program import Algorithm, class_of

# These say where or when a class was made, or are made anew with it.
_INCIDENTAL = {
    "__module__",
    "__qualname__",
    "__firstlineno__",
    "__doc__",
    "__dict__",
    "__weakref__",
    "__slotnames__",
    "_abc_impl",
    "__dataclass_fields__",
    "__dataclass_params__",
    "__annotations__",
    "__annotate_func__",
    "__annotations_cache__",
}
_USES_OF_GLOBALS = ("LOAD_GLOBAL", "STORE_GLOBAL", "DELETE_GLOBAL", "LOAD_NAME")


def fingerprint(algorithm: Algorithm) -> str:
    """Covers the class's code, and the user's own functions, classes and values that it uses."""
    try:
        return _digest(algorithm)
    except Exception as error:
        raise unsendable(algorithm, error) from error


def _digest(algorithm: Algorithm) -> str:
    with by_value(class_of(algorithm).__module__):
        whole: Any = algorithm
        if isinstance(algorithm, functools.partial):
            whole = algorithm.func, algorithm.args, sorted(algorithm.keywords.items())
        return hashlib.sha256(repr(_describe(whole, [])).encode()).hexdigest()[:24]


def _describe(value: Any, open_values: list[Any]) -> object:
    """`open_values` are those being described, which a value may refer to again."""
    if value is None or isinstance(value, bool | int | float | str | bytes):
        return repr(value)
    for depth, other in enumerate(open_values):
        if other is value:
            return "again", depth

    def each(*values: Any) -> list[object]:
        return [_describe(it, [*open_values, value]) for it in values]

    if isinstance(value, ModuleType):
        file = getattr(value, "__file__", None)
        has_source = file and is_users(value.__name__) and Path(file).is_file()
        return Path(str(file)).read_bytes() if has_source else value.__name__
    if isinstance(value, type | FunctionType) and not is_users(value.__module__):
        return value.__module__, value.__qualname__
    if isinstance(value, type):
        members = {name: it for name, it in vars(value).items() if name not in _INCIDENTAL}
        return each(value.__bases__, members)
    if isinstance(value, FunctionType):
        used = {
            name: value.__globals__[name]
            for name in _global_names(value.__code__)
            if name in value.__globals__ and name != "__name__"
        }
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return each(value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, used)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, each(value.co_consts)
    if isinstance(value, property):
        return each(value.fget, value.fset)
    # Before Python 3.12 it holds a lock, which cannot be pickled.
    if isinstance(value, functools.cached_property) and hasattr(value, "lock"):
        return each(value.func)
    # Such as a static method, or a function under functools.cache.
    if hasattr(value, "__wrapped__"):
        return each(value.__wrapped__)
    if isinstance(value, dict):
        return each(*value.items())
    if isinstance(value, list | tuple):
        return each(*value)
    if isinstance(value, set | frozenset):
        return sorted(map(repr, each(*value)))
    if is_users(type(value).__module__) and hasattr(value, "__dict__"):
        return each(type(value), vars(value))
    return hashlib.sha256(_pickled(value, each)).hexdigest()


def _global_names(code: CodeType) -> list[str]:
    """`problem.n` uses no global `n`. The order is that of `co_names`."""
    used = {it.argval for it in dis.get_instructions(code) if it.opname in _USES_OF_GLOBALS}
    names = [name for name in code.co_names if name in used]
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names += _global_names(inner)
    return names


def _pickled(value: Any, describe: typing.Callable[[Any], object]) -> bytes:
    """For any other value. A class inside it, such as that of a slot, is described."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            # cloudpickle would give each of these a random id.
            if isinstance(part, typing.TypeVar):
                return str, (part.__name__,)
            reduced = super().reducer_override(part)
            if (
                isinstance(part, type)
                and reduced is not NotImplemented
                and is_users(part.__module__)
            ):
                return str, (repr(describe(part)),)
            return reduced

    file = io.BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()
