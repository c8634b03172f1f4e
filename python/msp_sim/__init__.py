"""Monte Carlo experiments on online multiple strip packing.

`sweep`, `pack`, `report`, `read` and `plot` run the msp-sim binary, and take its flags as keywords.
An algorithm of your own is a class:

    class Tower:
        def __init__(self, problem):
            self.top = 0

        def place(self, width, height):
            self.top += height
            return 0, 0, self.top - height

    trials = msp_sim.sweep(n="1e3..1e5", k=1, algo=["a", Tower], trials=50)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import Packing, pack, plot, read, report, sweep
    from .binary import Error, InputError
    from .program import Problem, serve

__all__ = [
    "Error",
    "InputError",
    "Packing",
    "Problem",
    "pack",
    "plot",
    "read",
    "report",
    "serve",
    "sweep",
]
__version__: str
_HOMES = {"Error": "binary", "InputError": "binary", "Problem": "program", "serve": "program"}


def __getattr__(name: str) -> Any:
    # Every worker thread starts a copy of a program, and none of them should wait for pandas.
    if name in __all__:
        return getattr(import_module(f".{_HOMES.get(name, 'api')}", __name__), name)
    if name == "__version__":
        return import_module(".installation", __name__).version()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
