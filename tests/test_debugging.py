"""What a broken class tells its author."""

import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from pathlib import Path

import pytest

TOWER = """
class Mistake(Exception):
    pass

class Tower:
    def __init__(self, problem):
        self.top, self.count, self.problem = 0, 0, problem

    def place(self, width, height):
        self.count += 1
        x, y, self.top = 0, self.top, self.top + height
        if self.count == 7:
            FAULT
        return 0, x, y
"""


@pytest.fixture
def broken(modules):
    return lambda fault: modules(mine=TOWER.replace("FAULT", fault))


@pytest.mark.parametrize("command", ["sweep", "pack"])
def test_an_exception_arrives_with_its_real_traceback(package, broken, command):
    mine = broken("raise Mistake(width)")
    with pytest.raises(package.Error, match="(?s)rectangle 7.*Mistake") as caught:
        getattr(package, command)(n=20, algo=mine.Tower)
    cause = caught.value.__cause__
    assert type(cause) is mine.Mistake and str(cause) in str(caught.value)
    for error in [cause, caught.value]:
        last = traceback.extract_tb(error.__traceback__)[-1]
        assert (last.filename, last.line) == (mine.__file__, "raise Mistake(width)")
    assert "dynamic-code" not in str(caught.value) and "raised-" not in str(caught.value)


def test_an_exception_that_a_replay_lacks_is_still_told(package, broken):
    mine = broken(f"import os; assert os.getpid() == {os.getpid()}, 'a copy'")
    with pytest.raises(package.Error, match="(?s)mine.py.*os.getpid.*raised nothing") as caught:
        package.sweep(n=20, algo=mine.Tower)
    assert repr(caught.value.__cause__) == "AssertionError('a copy')"


@pytest.mark.parametrize("command", ["sweep", "pack"])
def test_an_exit_in_a_class_does_not_end_its_caller(package, broken, command):
    with pytest.raises(package.Error, match="SystemExit: 0"):
        getattr(package, command)(n=20, algo=broken("raise SystemExit(0)").Tower)


@pytest.mark.parametrize(
    "fault, words",
    [("return", "place gave None, not strip"), ("x = 1 / 2", "gave `0 0.5 .*whole numbers")],
)
def test_an_answer_of_the_wrong_kind_is_explained(package, broken, fault, words):
    with pytest.raises(package.Error, match=words):
        package.pack(n=20, algo=broken(fault).Tower)


def test_prints_are_seen_in_any_code_page_up_to_a_limit(package, broken, capsys, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    mine = broken("print('√N ×', self.problem.n, end='\\n' * self.problem.n**2)")
    package.sweep(n=9, algo=mine.Tower, trials=2, quiet=True)
    assert capsys.readouterr().err.count("√N × 9") >= 2
    package.sweep(n=200, algo=mine.Tower, trials=1, quiet=True)
    *lines, warning = capsys.readouterr().err.splitlines()
    assert len(lines) == 10_000 and "the rest are not shown" in warning


@pytest.mark.parametrize("stop", ["breakpoint()", "import pdb; pdb.set_trace()", "input()"])
def test_a_breakpoint_in_a_sweep_points_to_pack(package, broken, stop):
    fault = f"try: {stop}\n            except Exception: pass"
    with pytest.raises(package.Error, match="no terminal .* msp_sim.pack"):
        package.sweep(n=20, algo=broken(fault).Tower)


def test_pack_runs_a_class_in_the_callers_thread(package, broken, capsys):
    mine = broken("SEEN.append(threading.current_thread()); print('here', self.problem.n)")
    mine.SEEN, mine.threading, mine.LOCK = [], threading, threading.Lock()
    flags = {"n": 20, "k": 2, "seed": 3, "param": {"forecast": 2}}
    both = package.pack(algo={"x": mine.Tower, "y": mine.Tower, "a": "a"}, trial=1, **flags)
    assert [threading.current_thread()] * 2 == mine.SEEN
    assert capsys.readouterr().out == "here 40\n" * 2
    mine.SEEN.clear()
    row = package.sweep(algo=mine.Tower, trials=2, **flags).iloc[1]
    packed = package.pack(algo=mine.Tower, trial=1, **flags).figures.iloc[0]
    assert (packed["s_sp"], packed["program"]) == (row["s_sp"], row["program"])
    assert list(both.figures["s_sp"][1:]) == [row["s_sp"]] * 2


def test_a_breakpoint_in_pack_opens_the_debugger(package, broken):
    broken("breakpoint()")
    code = "import mine, msp_sim; print(len(msp_sim.pack(n=20, algo=mine.Tower).placements))"
    done = subprocess.run(
        [sys.executable, "-c", code], input="p self.count * 11\nc\n", capture_output=True, text=True
    )
    assert done.stdout.split()[-3:] == ["77", "(Pdb)", "20"], done.stderr


@pytest.mark.parametrize("command", ["sweep", "pack"])
def test_a_timeout_ends_an_endless_loop(package, broken, command):
    with pytest.raises(package.Error, match="longer than the --timeout of 0.2 s") as caught:
        getattr(package, command)(n=20, algo=broken("while True: pass").Tower, timeout=0.2)
    assert caught.value.status == 1


def test_a_packing_shows_as_a_picture_unless_it_is_large(package):
    assert package.pack(n=50, k=2)._repr_svg_().count("slot ") == 50
    for flags in [
        {"n": 30_000},
        {"n": 9, "k": 10**5, "algo": "shelf"},
        {"n": 9, "algo": "lower-bound"},
    ]:
        assert package.pack(placements=False, **flags)._repr_svg_() is None


@pytest.mark.parametrize(
    "victim, stop",
    [("python", signal.SIGTERM), ("python", signal.SIGKILL), ("binary", signal.SIGKILL)],
)
def test_nothing_outlives_a_killed_process(package, broken, victim, stop):
    tell = "import os; open('pid', 'w').write(f'{os.getpid()} {os.getppid()}')"
    broken(f"{tell}\n            while True: pass")
    flags = {"n": [5, 9], "threads": 1, "quiet": True, "out": "a.csv"}
    code = f"import mine, msp_sim; msp_sim.sweep(algo=mine.Tower, **{flags})"

    def wait_for(condition):
        assert any(condition() or time.sleep(0.05) for _ in range(600))

    def has_ended(pid):
        state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True).stdout
        return state.strip()[:1] in (b"", b"Z")

    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL) as python:
        wait_for(lambda: Path("pid").exists() and Path("pid").read_text())
        copy, binary = Path("pid").read_text().split()
        os.kill(python.pid if victim == "python" else int(binary), stop)
    wait_for(lambda: has_ended(copy) and has_ended(binary))
    assert len(package.sweep(n=5, trials=1, out="a.csv", force=True)) == 1
