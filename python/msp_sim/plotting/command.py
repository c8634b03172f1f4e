"""The Python side of `msp-sim plot`, which has read the flags already."""

import json
import os
import sys
from pathlib import Path

import matplotlib as mpl

from ..binary import EVENTS_VARIABLE, Error
from . import draw
from .page import printable
from .reading import Study
from .saving import save


def main() -> None:
    """The arguments are the options as JSON, the folder for the figures, and the files."""
    options, folder, files = (
        json.loads(sys.argv[1]),
        Path(sys.argv[2]),
        list(map(Path, sys.argv[3:])),
    )
    # A matplotlibrc could change the size, or ask for a LaTeX that is not there.
    mpl.rcdefaults()
    try:
        study = Study(options["curves"], options["of"], options["pool_engines"])
        drawn = draw(files, options["figures"], study, options["size"], options["title"], {})
        for path in save(drawn, folder, options["format"] or "png", files, options["force"]):
            print(printable(str(path)) if sys.stdout.isatty() else path)
    except Error as error:
        message = printable(str(error))
        line = f"error: {message}"
        if os.environ.get(EVENTS_VARIABLE) == "json":
            line = json.dumps({"event": "error", "message": message, "text": line})
        print(line, file=sys.stderr)
        sys.exit(error.status)
    except KeyboardInterrupt:
        sys.exit(130)
