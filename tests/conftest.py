import importlib
import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

PACKAGE = str(Path(__file__).resolve().parent.parent / "python")
sys.path.insert(0, PACKAGE)

# NumPy's idle threads would spin in each of the many Pythons that the tests start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# If the tests were started with Ctrl-C ignored, a handler here gives children the default.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def binary(project):
    return project / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/msp-sim"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path.with_name(f"{tmp_path.name}-cache")))


@pytest.fixture
def msp_sim(binary, tmp_path):
    def run(arguments, *paths):
        command = [binary, *arguments.split(), *paths]
        return subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")

    return run


@pytest.fixture
def package(binary, tmp_path, monkeypatch):
    """The checkout's Python package, with the binary under test, in a folder of its own."""
    monkeypatch.setenv("MSP_SIM", str(binary))
    monkeypatch.setenv("PYTHONPATH", PACKAGE)
    monkeypatch.chdir(tmp_path)
    return __import__("msp_sim")


@pytest.fixture
def modules(package, tmp_path, monkeypatch):
    """Writes modules of a user's own, and imports the first. They are forgotten after the test."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(**sources):
        for name, source in sources.items():
            file = tmp_path / f"{name.replace('__', '/').replace('INIT', '__init__')}.py"
            file.parent.mkdir(exist_ok=True)
            file.write_text(textwrap.dedent(source), encoding="utf-8")
        importlib.invalidate_caches()
        return importlib.import_module(next(iter(sources)).replace("__", "."))

    def forget():
        for name, module in list(sys.modules.items()):
            if str(tmp_path) in repr(module):
                del sys.modules[name]

    write.forget = forget
    yield write
    forget()
