"""Pickles a class with the user's own modules, so that what a copy runs is what the caller sees.

By itself, cloudpickle leaves a copy to import those modules from their files. It would then miss a
setting that was changed in memory, and see an edit that the caller has not loaded.
"""

import decimal
import dis
import enum
import functools
import io
import linecache
import marshal
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from . import unpickling
from .binary import InputError
from .ownership import is_users_source
from .program import Algorithm, class_of

_CACHED_FUNCTION = type(functools.cache(len))
# A module gets these anew wherever it is built.
_LOCAL_NAMES = ("__builtins__", "__loader__", "__spec__")
_BASIC_NAMES = ("__package__", "__file__")
# cloudpickle's list of the modules to pickle by value is shared by all threads.
_REGISTRY_LOCK = threading.RLock()


def for_copies(algorithm: Algorithm) -> tuple[bytes, list[str]]:
    """The content of the file from which `classes.py` loads the class, and any warnings."""
    home = class_of(algorithm).__module__
    # The user's modules that hold something that no pickle can, such as a lock, with the causes.
    left_out: dict[str, Exception] = {}

    def is_copied(name: str) -> bool:
        return name == home or (is_users_source(name) and name not in left_out)

    while True:
        pickler = _Pickler(is_copied)
        try:
            pickles = [pickler.dump_class(algorithm)]
            break
        except Exception as error:
            if not (suspects := sorted(pickler.reached - {home})):
                raise unsendable(algorithm, error) from error
            guilty = {name: cause for name in suspects if (cause := _obstacle(name))}
            left_out |= guilty or dict.fromkeys(suspects, error)
    warnings = [
        f"the module `{name}` cannot be sent to another process ({cause}), so it is imported from "
        "its file, without any change that you have made to it in memory"
        for name, cause in left_out.items()
    ]
    if pickler.reached - {home}:
        pickles.append(_Pickler(lambda name: name == home).dump_class(algorithm))
    return pickle.dumps(([os.path.abspath(entry) for entry in sys.path], *pickles)), warnings


def unsendable(algorithm: Algorithm, cause: Exception) -> InputError:
    return InputError(
        f"{class_of(algorithm).__name__} cannot be sent to another process: {cause}; "
        "open files and the like in its __init__"
    )


@contextmanager
def by_value(module_name: str) -> Iterator[None]:
    """Makes cloudpickle copy what is defined in a module, instead of naming it."""
    with _REGISTRY_LOCK:
        module = sys.modules.get(module_name)
        copied_already = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
        if module is None or module.__name__ in copied_already:
            yield
            return
        cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            cloudpickle.unregister_pickle_by_value(module)


def _obstacle(module_name: str) -> Exception | None:
    try:
        _Pickler(lambda name: name == module_name).dump(sys.modules[module_name])
    except Exception as error:
        return error
    return None


class _Call:
    """Is unpickled as the result of a call."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self.call


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, is_copied: Callable[[str], bool]) -> None:
        """`is_copied` says which modules go by value."""
        self.file, self.is_copied = io.BytesIO(), is_copied
        super().__init__(self.file)
        self.reached: set[str] = set()
        # The top-level names of the modules that are imported inside functions.
        self.imported: set[str] = set()

    def dump_class(self, algorithm: Algorithm) -> bytes:
        """Only pickling a function shows what it imports, so this goes on until nothing is new."""
        while True:
            known = sorted(self.imported)
            self.file.seek(0)
            self.file.truncate()
            self.clear_memo()
            modules = [sys.modules[name] for name in known]
            settings = sys.getrecursionlimit(), decimal.getcontext()
            self.dump(_Call(unpickling.finish, algorithm, modules, *settings))
            if len(self.imported) == len(known):
                return self.file.getvalue()

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind is CodeType:
            # cloudpickle would drop the name of the file.
            return unpickling.code, (marshal.dumps(value), linecache.getlines(value.co_filename))
        if kind is functools.cached_property:
            return kind, (value.func,), {"attrname": value.attrname}
        if kind is _CACHED_FUNCTION:
            return self._reduce_cached(value)
        if issubclass(kind, ModuleType):
            return self._reduce_module(value)
        if kind is FunctionType or issubclass(kind, type):
            return self._reduce_definition(value)
        return NotImplemented

    def _copies(self, module_name: str | None) -> bool:
        if module_name is None or module_name == "__main__" or module_name not in sys.modules:
            return False
        if is_copied := self.is_copied(module_name):
            self.reached.add(module_name)
        return is_copied

    def _reduce_cached(self, function: Any) -> Any:
        """A copy starts with an empty cache. Left alone, pickle would store only the name."""
        home = function.__module__
        if home == "__main__" or "<locals>" in function.__qualname__ or self._copies(home):
            return unpickling.cached, (function.__wrapped__, *function.cache_parameters().values())
        return NotImplemented

    def _reduce_module(self, module: ModuleType) -> Any:
        is_imported = sys.modules.get(module.__name__) is module
        if not (is_imported and is_users_source(module.__name__) and self._copies(module.__name__)):
            return NotImplemented
        names = {name: it for name, it in vars(module).items() if name not in _LOCAL_NAMES}
        if "__path__" in names:
            names["__path__"] = list(names["__path__"])
        # As state, the names come after the module itself, so modules may refer to each other.
        state = names, sys.modules.get(module.__name__.rpartition(".")[0])
        return unpickling.module, (module.__name__,), state, None, None, unpickling.fill

    def _reduce_definition(self, value: Any) -> Any:
        if isinstance(value, FunctionType):
            self._share_globals(value.__globals__)
        with by_value(value.__module__ if self._copies(value.__module__) else "__main__"):
            reduced = super().reducer_override(value)
        if reduced is not NotImplemented and isinstance(value, FunctionType):
            self._note_imports(value)
        elif reduced is not NotImplemented and isinstance(value, enum.EnumMeta):
            return _with_members_attributes(reduced, value)
        return reduced

    def _note_imports(self, function: FunctionType) -> None:
        if names := list(_imports(function.__code__)):
            # A relative import starts in the function's own package.
            names.append(function.__globals__.get("__package__") or "")
        tops = (name.partition(".")[0] for name in names)
        self.imported |= {name for name in tops if is_users_source(name) and self._copies(name)}

    def _share_globals(self, names: dict[str, Any]) -> None:
        """cloudpickle would keep the globals of a module's functions apart from the module."""
        home = names.get("__name__")
        if self._copies(home) and vars(sys.modules[str(home)]) is names:
            basics = {name: names[name] for name in _BASIC_NAMES if name in names}
            self.globals_ref.setdefault(id(names), _Call(unpickling.namespace, home, basics))


def _with_members_attributes(reduced: tuple[Any, ...], enumeration: Any) -> tuple[Any, ...]:
    make, arguments, state, _, _, fill = reduced
    attributes = {
        name: {key: it for key, it in vars(member).items() if not key.endswith("_")}
        for name, member in enumeration.__members__.items()
    }
    return make, arguments, (fill, state, attributes), None, None, unpickling.fill_enum


def _imports(code: CodeType) -> Iterator[str]:
    yield from (it.argval for it in dis.get_instructions(code) if it.opname == "IMPORT_NAME")
    for inner in code.co_consts:
        yield from _imports(inner) if isinstance(inner, CodeType) else ()
