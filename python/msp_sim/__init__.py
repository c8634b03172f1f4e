"""Monte Carlo experiments on online multiple strip packing.

`sweep`, `pack`, `report`, `read` and `plot` run the msp-sim binary, and take its flags as keywords.
Progress and warnings go to `sys.stderr`. A failure raises `Error` with the binary's own message;
for bad input it is an `InputError`, which is also a `ValueError`. An interrupt keeps the finished
rows.

A float that is not whole is rounded to 12 digits, so that the 0.9999999999999999 of `np.arange`
is 1. One that is a trillion times smaller than the largest in its list is taken for 0, unless it
has at most 12 digits. To keep more digits, give the value as text.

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
