"""Hashes what a class does, so that the same class resumes its rows and a changed one does not.

A pickle would not do: it differs between two runs of one notebook.
"""

import hashlib
import site
import sys
import sysconfig
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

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
_INSTALLED = [
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    *site.getsitepackages(),
    site.getusersitepackages(),
    str(Path(__file__).parent),
]


def fingerprint(algorithm: type[Any]) -> str:
    """Covers the class's code, and the user's own functions, classes and values that it uses."""
    return hashlib.sha256(repr(_describe(algorithm, [])).encode()).hexdigest()[:24]


def _is_users(module_name: str | None) -> bool:
    if module_name == "__main__" or module_name not in sys.modules:
        return True
    file = getattr(sys.modules[module_name], "__file__", None)
    return file is not None and not any(Path(file).is_relative_to(it) for it in _INSTALLED)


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
        return Path(file).read_bytes() if file and _is_users(value.__name__) else value.__name__
    if isinstance(value, type | FunctionType) and not _is_users(value.__module__):
        return value.__module__, value.__qualname__
    if isinstance(value, type):
        members = {name: it for name, it in vars(value).items() if name not in _INCIDENTAL}
        return each(value.__bases__, members)
    if isinstance(value, FunctionType):
        used = {
            name: value.__globals__[name]
            for name in _names(value.__code__)
            if name in value.__globals__ and name != "__name__"
        }
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return each(value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, used)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, each(value.co_consts)
    if isinstance(value, property):
        return each(value.fget, value.fset)
    # Such as a static method, or a function under functools.cache.
    if hasattr(value, "__wrapped__"):
        return each(value.__wrapped__)
    if isinstance(value, dict):
        return each(*value.items())
    if isinstance(value, list | tuple):
        return each(*value)
    if isinstance(value, set | frozenset):
        return sorted(map(repr, each(*value)))
    if _is_users(type(value).__module__) and hasattr(value, "__dict__"):
        return each(type(value), vars(value))
    return hashlib.sha256(cloudpickle.dumps(value)).hexdigest()


def _names(code: CodeType) -> list[str]:
    inner = [name for it in code.co_consts if isinstance(it, CodeType) for name in _names(it)]
    return [*code.co_names, *inner]
