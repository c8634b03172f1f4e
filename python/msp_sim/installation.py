"""Where this package is: in a checkout, or installed with its binary."""

import os
import re
import shutil
import site
import sys
from importlib import metadata
from pathlib import Path

# The folder from which `msp_sim` was imported.
_FOLDER = Path(__file__).resolve().parents[1]
_BINARY_NAMES = ("msp-sim", "msp-sim.exe")


def manifest() -> Path | None:
    """The Cargo.toml of this package's checkout, if it is in one."""
    path = _FOLDER.parent / "Cargo.toml"
    is_checkout = _FOLDER.name == "python" and path.exists()
    return path if is_checkout else None


def version() -> str:
    """The package and its binary share one version."""
    if path := manifest():
        return str(re.findall(r'^version = "(.*)"', path.read_text("utf-8"), re.M)[0])
    return metadata.version("msp-sim")


def own_binaries() -> list[Path]:
    """Where the binary that belongs to this package may be."""
    if path := manifest():
        return [path.parent / "target/release/msp-sim"]
    # `pip install --target` moves it beside the package, and leaves its record as it was.
    beside = [_FOLDER / "bin" / name for name in _BINARY_NAMES]
    # A notebook's PATH often lacks the environment that its kernel runs in.
    try:
        files = metadata.files("msp-sim") or []
    except metadata.PackageNotFoundError:
        files = []
    return beside + [Path(file.locate()) for file in files if file.name in _BINARY_NAMES]


def environment() -> dict[str, str]:
    """The variables that let the binary start this Python, and let that import this package."""
    variables = dict(os.environ)
    # This Python can draw a page's figures, and may be neither beside the binary nor on the PATH.
    if not shutil.which(variables.get("MSP_SIM_PYTHON", "")):
        variables["MSP_SIM_PYTHON"] = sys.executable
    searched = [*site.getsitepackages(), site.getusersitepackages()]
    if _FOLDER not in (Path(folder).resolve() for folder in searched):
        folders = [os.environ.get("PYTHONPATH"), str(_FOLDER)]
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    return variables
