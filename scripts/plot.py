#!/usr/bin/env python3
# /// script
# requires-python = ">=3.10"
# dependencies = ["matplotlib>=3.8"]
# ///
"""Runs `msp-sim plot` with this Python, and takes the same arguments.

msp-sim is taken from $MSP_SIM, this checkout's release build, or the PATH; failing those, cargo
builds it. The figures are drawn by the code in python/msp_sim/plotting.
"""

import os
import subprocess
import sys
from pathlib import Path


def main() -> int:
    # pipx runs a script without its path.
    checkout = Path(globals().get("__file__", "scripts/plot.py")).resolve().parent.parent
    sys.path.insert(0, str(checkout / "python"))
    try:
        from msp_sim import binary
    except ImportError:
        command = [os.environ.get("MSP_SIM") or "msp-sim"]
    else:
        try:
            command = binary.find()
        except binary.InputError as error:
            print(f"error: {error}", file=sys.stderr)
            return error.status
    environment = os.environ | {"MSP_SIM_PYTHON": sys.executable}
    return subprocess.call([*command, "plot", *sys.argv[1:]], env=environment, close_fds=False)


if __name__ == "__main__":
    sys.exit(main())
