"""Two forms of a user's algorithm never share a series, and files of release 0.1 still grow."""

import collections
import functools
import importlib
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from test_stale_rows import PLAN, READS_A_FILE, TOWER, gap_of

SERVED = (
    "import helper, msp_sim\ndef gap(): return helper.GAP"
    + TOWER
    + "if __name__ == '__main__': msp_sim.serve(Tower)"
)


class Gapped:
    def __init__(self, problem, gaps=None):
        self.top, self.gap = 0, self.gap_in(gaps) * problem.max_height

    def gap_in(self, gaps):
        return len(type(self).__name__) if gaps is None else gaps["any"]

    def place(self, width, height):
        y, self.top = self.top, self.top + height + self.gap
        return 0, 0, y


def with_factory(factory):
    return functools.partial(Gapped, gaps=collections.defaultdict(factory))


def versions_in(package, *files):
    return set(package.report(*files)["program"])


def stored():
    return {file.name: file.read_bytes() for file in Path().glob("a.*")}


def as_in_release_0_1():
    for file in Path().glob("a.*"):
        text = re.sub(r"(v[0-9a-f]{16})-[0-9a-f]{12}", r"\1", file.read_text())
        file.write_text(text.replace("format_version = 5", "format_version = 3"))


def resume(*flags):
    [(name, command)] = re.findall(r'\[program\]\n(\w+) = "(.*)"', Path("a.run.toml").read_text())
    command = [os.environ["MSP_SIM"], "resume", "a.csv", f"--program={name}={command}", *flags]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "pair, gaps",
    [
        ([with_factory(int), with_factory(lambda: 2)], [0, 2]),
        ([type("B", (Gapped,), {}), type("Ccc", (Gapped,), {})], [1, 3]),
    ],
)
def test_classes_with_one_fingerprint_each_run_as_themselves(package, pair, gaps):
    from msp_sim.fingerprint import fingerprint

    assert fingerprint(pair[0]) == fingerprint(pair[1])
    algo, heights = dict(zip("xy", pair, strict=True)), [10 + 9 * gap for gap in gaps]
    assert list(package.sweep(algo=algo, **PLAN, out="a.csv")["height"]) == heights * 2
    for timeout in [None, 60]:
        packed = package.pack(algo=algo, n=10, heights="grid:1", timeout=timeout)
        assert list(packed.figures["height"]) == heights

    # The cache has each of them too.
    commands = re.findall(r'^([xy]) = "(.*)"', Path("a.run.toml").read_text(), re.M)
    flags = [f"--program={name}={command}" for name, command in commands]
    subprocess.run([os.environ["MSP_SIM"], "resume", "a.csv", "--trials=3", *flags], check=True)
    assert list(package.read("a.csv")["height"]) == heights * 3

    # One after the other under one name, they get two files.
    assert [gap_of(package, {"z": it}) for it in pair] == gaps


def test_the_version_follows_the_helper_in_memory(package, modules):
    tower = modules(mine="import helper\ndef gap(): return helper.GAP" + TOWER, helper="GAP = 1")
    modules(helper="GAP = 22")
    first = package.sweep(algo=tower.Tower, seed=1, **PLAN)
    importlib.reload(tower.helper)
    second = package.sweep(algo=tower.Tower, seed=2, **PLAN)
    third = package.sweep(algo=tower.Tower, seed=3, **PLAN)
    cells = package.report(first, second, third)
    assert sorted(zip(cells["trials"], cells["max"] > 100, strict=True)) == [(2, False), (4, True)]
    assert cells["program"].str[:17].nunique() == 1


@pytest.mark.parametrize(
    "command, parts",
    [("mine.py", ["--shard 1/2", "--shard 2/2"]), ("-m mine", ["--seed 1", "--seed 2"])],
)
def test_an_edit_between_shards_or_seeds_gives_two_series(package, modules, binary, command, parts):
    def sweep(number, gap):
        modules(helper=f"GAP = {gap}", mine=SERVED)
        flags = f"--n 10 --algo mine --trials 4 {parts[number]} --out {number}.csv --force"
        program = f"mine={shlex.quote(sys.executable)} -B {command}"
        subprocess.run([binary, "sweep", *flags.split(), "--program", program], check=True)

    sweep(0, gap=1)
    sweep(1, gap=1)
    assert len(versions_in(package, "0.csv", "1.csv")) == 1
    sweep(1, gap=2)
    versions = versions_in(package, "0.csv", "1.csv")
    assert len(versions) == 2 and set(package.read("0.csv", "1.csv")["program"]) == versions
    # People can tell them apart, and choose one by its label.
    series = package.report("0.csv", "1.csv", format="json")["series"]
    for label in [it["labels"]["program"]["text"] for it in series]:
        assert len(package.report("0.csv", "1.csv", series={"program": label})) == 1


def test_a_probe_may_fail_and_print_and_leaves_no_state_in_a_working_copy(package, modules, capsys):
    code = """
def gap(): return int(open('gap.txt').read())
class Picky(Tower):
    first = None
    def __init__(self, problem):
        super().__init__(problem)
        print("n is", problem.n)
        assert problem.k == 3
        Picky.first = Picky.first or problem.n
        assert Picky.first == problem.n"""
    picky, versions = modules(mine=TOWER + code).Picky, set()
    for gap in "121":
        Path("gap.txt").write_text(gap)
        versions |= set(package.sweep(algo=picky, **PLAN | {"k": 3}, quiet=True)["program"])
        assert set(capsys.readouterr().err.splitlines()) == {"n is 10"}
    assert len(versions) == 2


@pytest.mark.parametrize(
    "chance",
    [
        "def gap(): import os; return os.getpid()",
        "import random\ndef gap(): return random.randrange(2)",
    ],
)
def test_chance_gives_a_fixed_second_part(package, modules, capsys, chance):
    tower = modules(mine=chance + TOWER).Tower
    for trials in [2, 3]:
        rows = package.sweep(algo=tower, **PLAN | {"trials": trials, "out": "a.csv"})
        assert len(rows) == trials and rows["program"].str.endswith("-" + "0" * 12).all()
        assert capsys.readouterr().err.count("`tower` is not repeatable") == 1


EXHAUSTIVE = """
import os, time
class Exhaustive(Tower):
    def __init__(self, problem):
        super().__init__(problem)
        assert problem.n <= 10 or not os.path.exists("refuses")
        while problem.n > 10 and os.path.exists("slow"): time.sleep(0.01)"""


@pytest.mark.parametrize("habit", ["refuses", "slow"])
def test_an_exhaustive_search_is_known_by_its_small_probes(package, modules, habit):
    search, versions = modules(mine=READS_A_FILE + EXHAUSTIVE).Exhaustive, set()
    Path(habit).touch()
    for gap in "12":
        Path("gap.txt").write_text(gap)
        versions |= set(package.sweep(algo=search, **PLAN)["program"])
    assert len(versions) == 2


SLOW_AND_CHANGED = """
import os, time
class Slow(Tower):
    def __init__(self, problem):
        super().__init__(problem)
        if problem.n == 256 and problem.k == 1:
            time.sleep(3.2 * os.path.exists("slow"))
            self.top = int(os.path.exists("changed"))"""


def test_a_slow_probe_is_waited_for_if_the_file_has_its_answers(package, modules, capsys):
    slow = modules(mine="def gap(): return 1" + TOWER + SLOW_AND_CHANGED).Slow

    def grow(trials):
        rows = package.sweep(algo=slow, **PLAN | {"trials": trials, "out": "a.csv"})
        [version] = set(rows["program"])
        return version

    Path("slow").touch()
    short = grow(2)
    assert "it has a shorter version" in capsys.readouterr().err
    Path("slow").unlink()
    whole = grow(3)
    assert whole != short and whole.startswith(short)
    Path("slow").touch()
    assert grow(4) == whole
    Path("changed").touch()
    before = stored()
    with pytest.raises(package.InputError, match="now places rectangles otherwise"):
        grow(5)
    assert stored() == before


def test_a_shard_without_its_rows_takes_the_new_version_of_a_class(package, modules):
    tower = modules(mine=READS_A_FILE).Tower
    plan = PLAN | {"algo": ["a", tower], "trials": 1}
    for gap in "12":
        Path("gap.txt").write_text(gap)
        assert list(package.sweep(**plan, shard="1/2", out="a.csv")["algo"]) == ["a"]
    package.sweep(**plan, shard="2/2", out="b.csv")
    assert not package.report("a.csv", "b.csv", format="json")["unfinished"]


def test_an_edit_before_the_first_row_drops_nothing(package, modules, capsys):
    tower = modules(mine=READS_A_FILE).Tower
    for gap in "12":
        Path("gap.txt").write_text(gap)
        gap_of(package, tower, out="a.csv")
        Path("a.csv").write_text(Path("a.csv").read_text().splitlines(keepends=True)[0])
    assert "warning" not in capsys.readouterr().err


def test_a_pilot_that_is_stopped_leaves_a_file_of_release_0_1_as_it_was(package, modules):
    # The spot check takes trial 0, and the pilot goes on from there.
    stops = """
class Stops(Tower):
    trials = 0
    def __init__(self, problem):
        super().__init__(problem)
        Stops.trials += problem.n == 10
        assert Stops.trials < 4"""
    tower = modules(mine="def gap(): return 1" + TOWER + stops).Stops
    package.sweep(algo=tower, **PLAN, out="a.csv")
    as_in_release_0_1()
    before = stored()
    with pytest.raises(package.Error, match="AssertionError"):
        package.sweep(algo=tower, **PLAN | {"trials": 99, "out": "a.csv"}, precision="1%")
    assert stored() == before


def test_a_run_toml_of_release_0_1_without_rows_lends_no_pilot(package, modules):
    tower = modules(mine=READS_A_FILE).Tower
    plan = {"algo": tower, "n": 10, "k": 1, "precision": "3%"}
    Path("gap.txt").write_text("0")
    earlier = package.sweep(**plan, out="a.csv")
    as_in_release_0_1()
    Path("a.csv").unlink()
    Path("gap.txt").write_text("1")
    fresh = package.sweep(**plan, out="b.csv")
    assert len(package.sweep(**plan, out="a.csv")) == len(fresh) != len(earlier)


def test_a_start_that_fails_after_a_probe_names_the_probes(binary, tmp_path):
    program = "mine=sh -c 'mkdir lock && echo online && read problem; exit 1'"
    words = [binary, "pack", "--n=5", "--algo=mine", "--program", program]
    for is_probe_to_blame in [True, False]:
        said = subprocess.run(words, capture_output=True, text=True, cwd=tmp_path).stderr
        assert "mkdir" in said and ("It got the probes" in said) == is_probe_to_blame


def test_a_programs_probes_end_before_its_next_copy_starts(package, binary):
    code = """
import os, msp_sim
os.mkdir("lock")
log = open("log", "w", buffering=1)
def gap(): return print("placed", file=log) or 0"""
    Path("mine.py").write_text(code + TOWER + "msp_sim.serve(Tower)\nos.rmdir('lock')")
    program = f"mine={shlex.quote(sys.executable)} mine.py"
    subprocess.run([binary, "pack", "--n=5", "--algo=mine", "--program", program], check=True)
    assert Path("log").read_text() == "placed\n" * 5


def test_chance_cannot_take_over_a_file_of_release_0_1(package, modules):
    tower = modules(mine="import random\ndef gap(): return random.randrange(9**9)" + TOWER).Tower
    package.sweep(algo=tower, **PLAN, out="a.csv")
    as_in_release_0_1()
    before = stored()
    with pytest.raises(package.InputError, match="nothing shows .* not repeatable"):
        package.sweep(algo=tower, **PLAN | {"trials": 3, "out": "a.csv"})
    assert stored() == before


@pytest.mark.parametrize("way", ["out", "resume"])
def test_a_classs_file_of_release_0_1_grows_unless_the_class_has_changed(package, modules, way):
    tower = modules(mine=READS_A_FILE).Tower
    Path("gap.txt").write_text("1")
    fresh = package.sweep(algo=tower, **PLAN | {"trials": 4})
    gap_of(package, tower, out="a.csv")
    as_in_release_0_1()
    [pickle] = Path(os.environ["XDG_CACHE_HOME"]).glob("msp-sim/*.pickle")
    pickle.rename(str(pickle).replace(".tower.", "."))
    before = stored()

    def grow():
        if way == "out":
            return gap_of(package, tower, out="a.csv", trials=4)
        if (done := resume("--trials=4")).returncode == 2:
            raise package.InputError(done.stderr)

    Path("gap.txt").write_text("2")
    with pytest.raises(package.InputError, match="`tower` has changed"):
        grow()
    assert stored() == before
    Path("gap.txt").write_text("1")
    grow()
    assert package.read("a.csv").equals(fresh)


def test_a_file_of_a_class_that_release_0_1_had_renamed_grows(package, modules):
    tower = modules(mine="def gap(): return 1" + TOWER).Tower
    fresh = package.sweep(algo=tower, **PLAN | {"trials": 4})
    gap_of(package, tower, out="a.csv")
    as_in_release_0_1()
    for file in Path().glob("a.*"):
        file.write_text(re.sub(r"v[0-9a-f]{16}", "v0123456789abcdef", file.read_text()))
    with pytest.raises(package.InputError, match="another version"):
        gap_of(package, tower, out="a.csv", trials=4)
    plan = Path("a.run.toml").read_text()
    Path("a.run.toml").write_text(re.sub(r"(\.classes \w+)", r"\1-71c0aa0071c0aa00", plan))
    assert package.sweep(algo=tower, **PLAN | {"trials": 4, "out": "a.csv"}).equals(fresh)


def test_a_timeout_covers_the_first_line(binary):
    program = f"mine={sys.executable} -c \"import sys; print('online'); sys.stdin.read()\""
    environment = {name: it for name, it in os.environ.items() if name != "PYTHONUNBUFFERED"}
    for command in ["sweep --n 9 --out -", "pack --n 9"]:
        words = [binary, *command.split(), "--timeout=0.3", "--program", program]
        done = subprocess.run(words, capture_output=True, text=True, env=environment, timeout=60)
        assert done.returncode == 1 and "no first line within 0.3 s" in done.stderr
        assert "flush" in done.stderr
