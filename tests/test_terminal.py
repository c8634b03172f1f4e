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
        "resume a.csv",
        "sweep --n 10 --k 50",
        "pack --n 9 --algo all",
    ]:
        _, output = at_terminal(binary, tmp_path, arguments, 72)
        assert 40 < max(map(len, output.splitlines())) <= 72, output
