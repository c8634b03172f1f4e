"""Turns a class, even one from a notebook, into a program that msp-sim can start.

The class is pickled into the user's cache folder, under its fingerprint. It stays there, so that
the commands that replay or resume its trials work later too. Running this module with a
fingerprint serves that class.
"""

import os
import pickle
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Any

from .program import serve_on, take_stdout

# Rows leave defaults out, and a frame has no run TOML that would give them.
DEFAULTS: dict[str, dict[str, float]] = {}


def as_program(algorithm: type[Any]) -> tuple[str, str]:
    """Returns the name and the command for `--program`."""
    import cloudpickle

    from .binary import InputError
    from .fingerprint import fingerprint

    name = algorithm.__name__.lower().replace("_", "-")
    DEFAULTS[name] = dict(getattr(algorithm, "params", {}))
    module = sys.modules.get(algorithm.__module__)
    is_registered = algorithm.__module__ in cloudpickle.list_registry_pickle_by_value()
    # Its module's file may have changed since the import, and what runs must be what is hashed.
    by_value = module if algorithm.__module__ != "__main__" and not is_registered else None
    try:
        if by_value:
            cloudpickle.register_pickle_by_value(by_value)
        pickled, key = cloudpickle.dumps(algorithm), fingerprint(algorithm)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"{algorithm.__name__} cannot be sent to another process: {error}; "
            "open files and the like in its __init__"
        ) from error
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(by_value)
    _folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=_folder(), delete=False) as draft:
        pickle.dump(([os.path.abspath(entry) for entry in sys.path], pickled), draft)
    os.replace(draft.name, _folder() / f"{key}.pickle")
    return name, shlex.join([sys.executable, "-m", "msp_sim.classes", key])


def _folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "msp-sim"


def _serve(key: str) -> None:
    answers, file = take_stdout(), _folder() / f"{key}.pickle"
    if not file.exists():
        sys.exit(f"{file} is gone; give the class to msp_sim.sweep again")
    sys.path[:], pickled = pickle.loads(file.read_bytes())
    serve_on(answers, pickle.loads(pickled))


if __name__ == "__main__":
    _serve(sys.argv[1])
