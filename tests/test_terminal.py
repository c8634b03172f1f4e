"""What happens only at a terminal."""

import fcntl
import os
import pty
import signal
import struct
import subprocess
import termios
import time
from contextlib import suppress

import pytest


def at_terminal(binary, folder, arguments, columns, interrupt_when=None):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": "1"}
    command = [binary, *arguments.split()]
    with subprocess.Popen(
        command, cwd=folder, stdout=theirs, stderr=theirs, env=environment
    ) as run:
        os.close(theirs)
        output, deadline = b"", time.monotonic() + 60
        # Reading fails once the other end has closed.
        with suppress(OSError):
            while (part := os.read(ours, 4096)) and time.monotonic() < deadline:
                output += part
                if interrupt_when and interrupt_when in output:
                    run.send_signal(signal.SIGINT)
                    interrupt_when = None
        if time.monotonic() >= deadline:
            run.kill()
    os.close(ours)
    return run.returncode, output.decode()


def test_ctrl_c_is_raised_again_and_the_bar_leaves_room_for_its_echo(binary, tmp_path):
    code, output = at_terminal(binary, tmp_path, "sweep --n 1e13 --out a.csv", 80, b"ETA")
    assert code == -signal.SIGINT and "resume a.csv" in output.replace("\r\n", " ")
    bars = [line for line in output.replace("\x1b[2K", "").split("\r") if "ETA" in line]
    assert bars and all(len(bar) <= 78 for bar in bars)


def test_text_follows_the_width(binary, msp_sim, tmp_path):
    msp_sim("sweep --n 100..1e4 --k 1,sqrt --algo a,shelf --trials 20 --out a.csv")
    for arguments in [
        "report a.csv",
        "report a.csv --only all",
        "resume a.csv",
        "sweep --n 10 --k 50",
        "pack --n 9 --algo all",
    ]:
        _, output = at_terminal(binary, tmp_path, arguments, 72)
        assert 40 < max(map(len, output.splitlines())) <= 72, output


@pytest.mark.parametrize(
    "plan",
    [
        "--n 100..1e4 --k 1,sqrt --algo a,storeys",
        "--n 100..1e4 --k 1..sqrt --algo a,shelf",
        "--n 1e4 --k 1..90:+1 --algo a,shelf",
        "--n 100..1e4 --per-decade 20",
        "--n 100..1e4 --k 1,sqrt --algo a,shelf,storeys,on-demand --widths uniform,power:2,grid:5",
    ],
)
def test_a_report_is_brief_at_a_terminal_and_complete_elsewhere(binary, msp_sim, tmp_path, plan):
    msp_sim(f"sweep {plan} --trials 12 --out a.csv")
    for columns in [80, 100]:
        lines = at_terminal(binary, tmp_path, "report a.csv", columns)[1].splitlines()
        assert len(lines) <= 31 and lines[-1].endswith("add --only all."), "\n".join(lines)
        assert any(line.startswith("- At N = 1e4") for line in lines)
        assert any(line.startswith("Mean waste over √N") for line in lines)
    whole = at_terminal(binary, tmp_path, "report a.csv --only all", 100)[1]
    assert whole.splitlines() == msp_sim("report a.csv").splitlines()
