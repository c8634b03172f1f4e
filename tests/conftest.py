import os
import signal
import subprocess
from pathlib import Path

import pytest

# If the tests were started with Ctrl-C ignored, a handler here gives children the default.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def binary(project):
    return project / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/msp-sim"


@pytest.fixture
def msp_sim(binary, tmp_path):
    def run(arguments, *paths):
        command = [binary, *arguments.split(), *paths]
        return subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")

    return run
