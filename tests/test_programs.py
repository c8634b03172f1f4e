"""`--program`: good programs, faulty ones, and what becomes of their processes."""

import io
import os
import re
import resource
import shlex
import signal
import subprocess
import sys
import time
from itertools import starmap
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from msp_sim import program

TOWER = """
import os, sys, time
open(f"pid-{os.getpid()}", "w").close()
print("online gap=0", flush=True)
for line in sys.stdin:
    words = line.split()
    if words[0] == "problem":
        told = dict(word.split("=") for word in words[1:])
        top = count = 0
        continue
    count += 1
    answer = f"0 0 {top}"
    top += int(words[1]) + int(told["gap"])
    if told["n"] == "50" and count == 7:
        print("my last words", file=sys.stderr)
        FAULT
    print(answer, flush=True)
"""
PROGRAM = f"--program 'mine={sys.executable} mine.py'"


@pytest.fixture
def shell(binary, tmp_path):
    def run(arguments, status=0):
        done = subprocess.run(
            [binary, *shlex.split(arguments)], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        assert not survivors(tmp_path)
        return done

    return run


def write(folder, fault="pass"):
    (folder / "mine.py").write_text(TOWER.replace("FAULT", fault))


def survivors(folder):
    def state(file):
        command = ["ps", "-o", "stat=", "-p", file.name[4:]]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()

    return [file.name for file in folder.glob("pid-*") if state(file)[:1] not in ("", "Z")]


@pytest.mark.parametrize("strips", ["--k 1,3 --algo a,", "--strips 64,128,256 --algo best-fit,"])
def test_next_fit_gives_the_rows_of_the_rust_example(shell, project, binary, strips):
    plan = f"sweep --n 1,300,12000 --widths uniform,grid:7 {strips}next-fit --trials 3 -q -o -"
    expected = subprocess.check_output(
        [binary.parent / "examples/next_fit", *plan.split()], text=True
    )
    program = f"next-fit={sys.executable} {project}/examples/next_fit.py"
    # The same placements give the same second part of the version, too.
    for threads in [1, 3]:
        rows = shell(f"{plan} --threads {threads} --program '{program}'").stdout
        assert re.sub(",v[0-9a-f]{16}-", ",v-", rows) == expected


def test_a_program_that_ignores_unequal_strips_is_told_so(shell, tmp_path):
    write(tmp_path)
    message = shell(f"pack --n 40 --strips 1,9 --algo mine {PROGRAM}", 1).stderr
    assert "every strip for the widest" in message and "bug" not in message


@pytest.mark.parametrize(
    "fault, cause",
    [
        ("sys.exit(9)", "(exit status: 9) before it gave the place of rectangle 7"),
        ("os.kill(os.getpid(), 11)", "SIGSEGV"),
        ("answer = '0 0 0'", "rectangles 1 and 7 overlap"),
        ("answer = f'0 {2**40} {top}'", "rectangle 7 lies outside"),
        ("answer = f'1 0 {top}'", "rectangle 7 lies outside"),
        ("answer = f'0 -1 {top}'", "rectangle 7: strip 0, x = -1, y = "),
        ("answer = '-1 0 -2.0'", "rectangle 7: strip -1, x = 0, y = -2, width "),
        ("print(answer, end=''); sys.exit()", "no line end"),
        ("answer = '0 -1 0.5'", "`0 -1 0.5` instead of the place of rectangle 7"),
        ("print('debug')", "`debug` instead of the place of rectangle 7"),
        (
            "[print(end='1' * 999) for _ in iter(int, 1)]",
            "over 4096 bytes instead of the place of rectangle 7",
        ),
        ("print(answer)", "too many answers"),
    ],
)
def test_a_fault_is_explained_and_can_be_replayed(shell, tmp_path, fault, cause):
    write(tmp_path, fault)
    plan = (
        "--n 20,50 --k 1 --algo mine --heights grid:9 --param gap=2 --seed 5 --trials 2 --threads 1"
    )
    said = shell(f"sweep {plan} {PROGRAM} -q --out a.csv", 1).stderr
    assert said.count("error: ") == 1 and "trial 0 of algo mine" in said
    assert cause in said and "| my last words" in said, said
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 3
    replay = said.splitlines()[-1].removeprefix("  msp-sim ")
    assert "--heights grid:9 --seed 5 --trial 0" in replay and "gap=2" in replay
    assert cause in shell(replay, 1).stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_silence_is_warned_of_and_no_child_outlives_the_run(binary, tmp_path, stop):
    # One reads ahead, as an online program must not. The other has a busy child of its own.
    fork = "os.fork() or open(f'pid-{os.getpid()}', 'w'); time.sleep(99)"
    write(tmp_path, "sys.stdin.readline()" if stop == signal.SIGINT else fork)
    command = [binary, *shlex.split(f"sweep --n 50 {PROGRAM} -q --out a.csv")]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as child:
        warning = child.stderr.readline()
        assert "flush" in warning and "rectangle 7" in warning and survivors(tmp_path)
        child.send_signal(stop)
        assert "resume a.csv --program" in child.stderr.read()
    time.sleep(0.1)
    assert child.returncode == 130 and not survivors(tmp_path)


def test_versions_never_mix_and_no_file_starts_a_program(shell, tmp_path):
    write(tmp_path)
    (tmp_path / "jobs.csv").write_text("w,h\n0.5,1\n0.2,3\n")
    plan = f"sweep --n 30 --k 1 --sample jobs.csv --precision 20% --param gap=0,1 {PROGRAM}"
    whole = shell(f"{plan} -q -o -").stdout
    for part in [1, 2]:
        shell(f"{plan} --shard {part}/2 -o {part}.csv")
    assert shell("merge 1.csv 2.csv -o -").stdout == whole
    shell("merge 1.csv -o a.csv")
    for file in tmp_path.glob("pid-*"):
        file.unlink()
    for command in ["resume a.csv", "sweep --config a.run.toml"]:
        assert f"add {PROGRAM}" in shell(command, 2).stderr
    assert PROGRAM in " ".join(shell("status a.csv").stdout.split())
    assert not list(tmp_path.glob("pid-*"))
    os.rename(tmp_path / "mine.py", tmp_path / "moved.py")
    shell(f"resume a.csv {PROGRAM.replace('mine.py', 'moved.py')}")
    assert Path(tmp_path, "a.csv").read_text() == whole

    write(tmp_path, "pass  # edited")
    assert "another version" in shell(f"resume a.csv {PROGRAM}", 2).stderr
    shell(f"{plan} -o b.csv")
    assert shell("report a.csv b.csv --format csv").stdout.count("\nmine,") == 4


@pytest.mark.parametrize(
    "flag, status, cause",
    [
        ("mine", 2, "NAME=COMMAND"),
        ("a=true", 2, "already"),
        ("mine=", 2, "no command"),
        ("mine=absent-program", 2, "cannot start"),
        ("mine=true", 1, "its first line"),
        ("mine=echo hello", 1, "`hello`"),
        ("mine=echo online n=3", 1, "another meaning"),
    ],
)
def test_bad_programs_are_refused_at_once(shell, flag, status, cause):
    assert cause in shell(f"sweep --n 9 --program '{flag}'", status).stderr


def test_a_last_answer_without_a_line_end_is_refused(shell):
    program = "--program 'cut=sh -c \"echo online; read a; read b; printf 0\\ 0\\ 1\"'"
    assert "`0 0 1` with no line end" in shell(f"pack --n 1 --algo cut {program}", 1).stderr


@pytest.mark.parametrize(
    "answer, told, marks",
    [
        (
            "0 1 3",
            "1: strip 0, x = 0, y = 0, width 2, height 4|7: strip 0, x = 1, y = 3, width 2",
            2,
        ),
        ("0 4 24", "7: strip 0, x = 4, y = 24, width 2, height 4|strip 0 is 5 wide", 1),
        ("3 0 -9", "7: strip 3, x = 0, y = -9, width 2, height 4|the last strip is 0", 1),
    ],
)
def test_a_wrong_place_is_told_in_full_and_drawn(shell, tmp_path, answer, told, marks):
    write(tmp_path, f"answer = '{answer}'")
    (tmp_path / "r.csv").write_text("width,height,copies\n2,4,50\n")
    flags = f"r.csv --strip-width 5 --algo mine {PROGRAM} --svg a.svg --out p.csv"
    said = shell(f"pack {flags}", 1).stderr
    assert all(part in said for part in told.split("|")) and "drawn in a.svg" in said, said
    picture = ElementTree.parse(tmp_path / "a.svg")
    styles = [it.get("class") for it in picture.iter() if it.find("{*}title") is not None]
    assert styles[6:] == ["overlapped", "misplaced"][-marks:]
    assert not (tmp_path / "p.csv").exists()


@pytest.mark.parametrize("fault", ["time.sleep(99)", "count -= 1; time.sleep(0.03)"])
def test_a_timeout_is_a_fault_like_any_other(shell, tmp_path, fault):
    write(tmp_path, fault)
    plan = f"sweep --n 5,50 --trials 2 --algo mine {PROGRAM} --threads 1 --out a.csv"
    said = shell(f"{plan} --timeout 1", 1).stderr
    assert "trial 0 of algo mine" in said and "--timeout of 1 s" in said and "my last words" in said
    assert said.endswith("--timeout 1 --trial 0\n")
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 3


def test_a_timeout_that_cannot_work_is_refused_or_warned_of(shell):
    for value in ["0", "-1", "nan", "soon"]:
        assert "no number of seconds" in shell(f"pack --n 9 --timeout {value}", 2).stderr
    assert "--timeout: this is ignored" in shell("pack --n 9 --timeout inf").stderr


@pytest.mark.parametrize("stop", [signal.SIGQUIT, signal.SIGUSR1])
def test_no_signal_leaves_a_program_running(binary, tmp_path, stop):
    write(tmp_path, "open('asleep', 'w'); time.sleep(99)")
    command = [binary, *shlex.split(f"sweep --n 50 {PROGRAM} -q --out a.csv")]

    def as_in_a_terminal():
        signal.signal(stop, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=as_in_a_terminal) as child:
        while child.poll() is None and not (tmp_path / "asleep").exists():
            time.sleep(0.02)
        child.send_signal(stop)
    assert child.returncode == -stop and not survivors(tmp_path)


@pytest.mark.parametrize("plan", ["--trials 4", "--trials 4 --shard 2/2", "--precision 30%"])
def test_an_edit_that_no_hash_covers_is_refused(shell, tmp_path, plan):
    write(tmp_path)
    sweep = f"sweep --n 20,50 {plan} --program 'mine={sys.executable} -B -m mine' --out a.csv"
    shell(sweep)
    before = [file.read_bytes() for file in tmp_path.glob("a.*")]
    write(tmp_path, "pass  # The same rule.")
    assert "0 to compute" in shell(sweep).stderr
    write(tmp_path, "top += 1")
    said = shell(sweep.replace("20,50", "20,50,60"), 2).stderr
    assert "`mine` has changed" in said and "n 50" in said
    assert before == [file.read_bytes() for file in tmp_path.glob("a.*")]


def test_unseeded_randomness_with_two_results_still_grows_its_file(shell, tmp_path):
    write(tmp_path, "top += os.urandom(1)[0] % 2")
    sweep = f"sweep --n 50 --algo mine --param gap=0..29:+1 {PROGRAM} --out a.csv --trials"
    shell(f"{sweep} 1")
    assert shell(f"{sweep} 2").stderr.count("`mine` is not repeatable") == 1
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 61


class Echo:
    def __init__(self, problem):
        self.n = problem.n

    def place(self, width, height):
        return self.n, width, height


class OfflineEcho:
    def __init__(self, problem):
        self.n = problem.n

    def pack(self, rectangles):
        return [(self.n, *rectangle) for rectangle in rectangles]


@pytest.mark.parametrize("algorithm", [Echo, OfflineEcho])
@pytest.mark.parametrize("form", ["{} {}\n", "{} {}\r\n", " 0{}\t{}\n", "{} {} 5\n", "{} {} a=b\n"])
def test_a_class_gets_the_same_sizes_wherever_its_input_is_cut(algorithm, form):
    trials = [[(1, 2), (2**64, 30), (7, 7)], [(5, 6)], [(8, 9), (10, 11)]]
    problem = "problem n={} k=1 strip_width=9 max_height=9 seed=0\n"
    text = "".join(problem.format(len(it)) + "".join(starmap(form.format, it)) for it in trials)
    expected = "".join(f"{len(it)} {width} {height}\n" for it in trials for width, height in it)
    for length in range(1, len(text) + 1):
        pieces = [text[start : start + length].encode() for start in range(0, len(text), length)]
        answers = io.StringIO()
        program.answer(algorithm, pieces, answers)
        assert answers.getvalue() == expected


def test_an_answer_keeps_its_value_when_the_class_changes_it_in_place():
    class Tower:
        def __init__(self, problem):
            self.y, self.height = np.array(0), 0

        def place(self, width, height):
            self.y += self.height
            self.height = height
            return 0, 0, self.y

    trial = b"problem n=3 k=1 strip_width=9 max_height=9 seed=0\n1 2\n1 3\n1 4\n"
    answers = io.StringIO()
    program.answer(Tower, [trial], answers)
    assert answers.getvalue() == "0 0 0\n0 0 2\n0 0 5\n"
