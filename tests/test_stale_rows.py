"""A class's rows are those of the class as its caller sees it, whatever has been edited.

Ten rectangles of height 1, with gaps of g between them, make a tower that is 10 + 9g high.
"""

import decimal
import functools
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TOWER = """
class Tower:
    def __init__(self, problem):
        self.top, self.unit = 0, problem.max_height

    def place(self, width, height):
        y, self.top = self.top, self.top + height + gap() * self.unit
        return 0, 0, y
"""
PLAN = {"n": 10, "k": 1, "heights": "grid:1", "trials": 2, "threads": 1}
READS_A_FILE = "def gap(): return int(open('gap.txt').read())" + TOWER


def gap_of(package, algorithm, **flags):
    [height] = set(package.sweep(algo=algorithm, **PLAN | flags)["height"])
    return (height - 10) / 9


def files():
    return {file.name: file.read_bytes() for file in Path("results").glob("*.csv")}


# In each, GAP stands for the number that is edited.
EDITS = {
    "a submodule": {
        "mine": "import kit.sizes\ndef gap(): return kit.sizes.SIZE" + TOWER,
        "kit__INIT": "",
        "kit__sizes": "SIZE = GAP",
    },
    "a helper's helper": {
        "mine": "import helper\ndef gap(): return helper.gap()" + TOWER,
        "helper": "import deeper\ndef gap(): return deeper.gap()",
        "deeper": "def gap(): return GAP",
    },
    "an imported function": {
        "mine": "from helper import gap" + TOWER,
        "helper": "gap = lambda: GAP",
    },
    "a decorator that is a class": {
        "mine": """import functools
class Times:
    def __init__(self, function): functools.update_wrapper(self, function)
    def __call__(self): return GAP * self.__wrapped__()
@Times
def gap(): return 1"""
        + TOWER
    },
    "a wrapped partial": {
        "mine": """import functools
def same(size): return size
gap = functools.update_wrapper(functools.partial(same, GAP), same)"""
        + TOWER
    },
    "a factory": {
        "mine": """import collections
SIZES = collections.defaultdict(lambda: GAP)
def gap(): return SIZES[0]"""
        + TOWER
    },
}


@pytest.mark.parametrize("case", EDITS)
def test_an_edit_counts_once_it_is_loaded(package, modules, case):
    def write(gap):
        return modules(**{name: it.replace("GAP", str(gap)) for name, it in EDITS[case].items()})

    loaded = write(1).Tower
    assert gap_of(package, loaded) == gap_of(package, loaded, out="a.csv") == 1
    write(2)
    assert gap_of(package, loaded, out="a.csv", trials=3) == 1
    modules.forget()
    assert gap_of(package, write(2).Tower) == 2
    with pytest.raises(package.InputError, match="has changed|another version"):
        gap_of(package, write(2).Tower, out="a.csv", trials=4)


def test_each_behaviour_has_a_file_that_is_found_again(package, modules, capsys):
    tower = modules(mine=READS_A_FILE).Tower
    for gap in [1, 2, 3, 2, 1]:
        Path("gap.txt").write_text(str(gap))
        before = files()
        assert gap_of(package, tower) == gap
        assert before.items() <= files().items()
    assert len(files()) == 3 and capsys.readouterr().err.count("Reused 2 rows") == 2
    assert package.read(Path("results").glob("*.csv"))["program"].nunique() == 3

    Path("gap.txt").write_text("2")
    [its_file] = [name for name, rows in files().items() if b",28.0," in rows]
    assert gap_of(package, tower, trials=3, out=f"results/{its_file}") == 2


def test_two_classes_that_change_together_both_get_a_new_version(package, modules):
    tower = modules(mine=READS_A_FILE).Tower
    for gap in "12":
        Path("gap.txt").write_text(gap)
        package.sweep(algo={"x": tower, "y": tower}, **PLAN)
    assert len(package.read(Path("results").glob("*.csv")).groupby(["algo", "program"])) == 4


@pytest.mark.parametrize("flags", [{}, {"out": "a.csv"}, {"config": "c.toml"}])
def test_a_change_that_no_probe_shows_is_refused(package, modules, tmp_path, flags):
    only_at_10 = READS_A_FILE.replace(
        "problem.max_height", "problem.max_height * (problem.n == 10)"
    )
    tower = modules(mine=only_at_10).Tower
    Path("c.toml").write_text("out = 'a.csv'")
    Path("gap.txt").write_text("1")
    gap_of(package, tower, **flags)

    def stored():
        return {it: it.read_bytes() for it in tmp_path.rglob("*") if it.suffix in (".csv", ".toml")}

    before = stored()
    Path("gap.txt").write_text("2")
    with pytest.raises(package.InputError, match="trial 0 .* height of 19, .* height of 28"):
        gap_of(package, tower, **flags)
    assert stored() == before


SEEN_BY_THE_CALLER = {
    "an attribute": "import kit.sizes\ndef gap(): return kit.sizes.SIZE",
    "a function's global": "from kit.sizes import size as gap",
    "an import in a function": "def gap():\n from kit import sizes\n return sizes.SIZE",
    "a relative import": "from kit.user import gap",
    "a global that a function sets": "from kit import sizes\n"
    "def gap(): return sizes.copy() or sizes.COPY",
    "a cache": "import functools, kit.sizes\n@functools.cache\n"
    "def gap(depth=2): return gap(depth - 1) if depth else kit.sizes.SIZE",
    "an enumeration": "from kit.sizes import Kind\ndef gap(): return Kind.ONE.size",
}
SIZES = """
import enum
import kit.user
SIZE = COPY = 1
def size(): return SIZE
def copy():
    global COPY
    COPY = SIZE
class Kind(enum.Enum):
    ONE = 1
"""


@pytest.mark.parametrize("case", SEEN_BY_THE_CALLER)
def test_a_change_in_memory_reaches_the_copies(package, modules, capsys, case):
    user = "def gap():\n from . import sizes\n return sizes.SIZE"
    sizes = modules(kit__sizes=SIZES, kit__user=user, kit__INIT="")
    tower = modules(mine=SEEN_BY_THE_CALLER[case] + TOWER).Tower
    sizes.SIZE = sizes.Kind.ONE.size = 2
    shutil.rmtree("kit")
    assert gap_of(package, tower) == 2 and "warning" not in capsys.readouterr().err


@pytest.mark.parametrize(
    "obstacle",
    [
        "import threading\nLOCK = threading.Lock()",
        "class A:\n def __init_subclass__(cls, *, size): pass\nclass B(A, size=1): pass",
    ],
)
def test_a_module_that_cannot_travel_is_imported_with_a_warning(package, modules, capsys, obstacle):
    code = "import helper\ndef gap(): return helper.SIZE" + TOWER
    assert gap_of(package, modules(mine=code, helper=f"SIZE = 3\n{obstacle}").Tower) == 3
    assert "change that you have made" in capsys.readouterr().err


def test_a_lock_beside_the_class_matters_only_if_the_class_uses_it(package, modules, capsys):
    code = "import kit, threading\nLOCK = threading.Lock()\ndef gap(): return kit.SIZE" + TOWER
    mine = modules(kit__mine=code, kit__INIT="SIZE = 3")
    assert gap_of(package, mine.Tower) == 3 and "module `kit`" in capsys.readouterr().err
    mine.Tower.lock = mine.LOCK
    with pytest.raises(package.InputError, match="Tower cannot be sent .*lock"):
        gap_of(package, mine.Tower)
    assert capsys.readouterr().err == ""


def test_the_recursion_limit_and_the_decimal_context_travel(package, modules):
    code = """import decimal, sys
def gap(): return decimal.getcontext().prec + sys.getrecursionlimit() - 4321"""
    tower, limit = modules(mine=code + TOWER).Tower, sys.getrecursionlimit()
    with decimal.localcontext() as context:
        context.prec = 50
        sys.setrecursionlimit(4321)
        try:
            assert gap_of(package, tower) == 50
        finally:
            sys.setrecursionlimit(limit)


def test_a_library_in_any_folder_is_not_copied(package, modules):
    from msp_sim.ownership import is_users_source

    modules(mine="import theirs.part", theirs__INIT="", theirs__part="")
    Path("theirs-1.dist-info").mkdir()
    Path("theirs-1.dist-info/RECORD").write_text("theirs/part.py,,\n")
    names = ["mine", "theirs", "theirs.part", "pytest", "os"]
    assert list(filter(is_users_source, names)) == ["mine"]


@pytest.mark.parametrize(
    "code",
    [
        "class Tower(Tower):\n seen = []\n def __init__(self, problem):\n"
        "  super().__init__(problem)\n  self.seen.append(1)\ndef gap(): return len(Tower.seen)",
        "import random\ndef gap(): return random.randrange(10**6)",
    ],
)
def test_what_is_not_repeatable_brings_one_warning_and_still_grows(package, modules, capsys, code):
    tower = modules(mine=TOWER + code).Tower
    for trials in [2, 4]:
        assert len(package.sweep(algo=tower, **PLAN | {"trials": trials, "out": "a.csv"})) == trials
        assert capsys.readouterr().err.count("`tower` is not repeatable") == 1


def test_state_that_depends_on_the_first_trial_is_not_taken_for_a_change(package, modules, capsys):
    code = """
class Tower(Tower):
    first = None
    def __init__(self, problem):
        super().__init__(problem)
        Tower.first = Tower.first or problem.n
def gap(): return Tower.first"""
    tower = modules(mine=TOWER + code).Tower
    for n in [20, [10, 20]]:
        package.sweep(algo=tower, **PLAN | {"n": n, "out": "a.csv"})
    assert len(package.sweep(algo=tower, **PLAN | {"n": [10, 20], "out": "a.csv"})) == 4
    assert "not repeatable" in capsys.readouterr().err


def test_a_loop_over_n_gives_one_version(package, modules):
    mine = modules(mine="def gap(): return 0" + TOWER.replace("problem.max_height", "problem.n"))
    versions = set()
    for mine.n in [10, 20]:
        versions |= set(package.sweep(n=mine.n, algo=mine.Tower, trials=1)["program"])
    assert len(versions) == 1


def test_slots_and_cached_properties_resume_in_a_new_process(package):
    code = """
import collections, dataclasses, functools, typing, msp_sim
Size = typing.TypeVar("Size")
@dataclasses.dataclass(slots=True)
class Row(typing.Generic[Size]):
    size: int = 2
ROWS = collections.deque([Row()])
class Gap:
    @functools.cached_property
    def size(self): return Row().size + ROWS[0].size
def gap(): return Gap().size"""
    code += f"{TOWER}for _ in 'ab': print(*set(msp_sim.sweep(algo=Tower, **{PLAN})['height']))"
    runs = [subprocess.run([sys.executable, "-c", code], capture_output=True) for _ in range(2)]
    assert runs[1].stdout.split() == [b"46.0"] * 2, runs[1].stderr
    assert len(files()) == 1


def test_partials_and_a_dictionary_name_series(package):
    class Shelf:
        params = {"more": 0}

        def __init__(self, problem, gap=0):
            self.top, self.gap = 0, (gap + problem.params["more"]) * problem.max_height

        def place(self, width, height):
            y, self.top = self.top, self.top + height + self.gap
            return 0, 0, y

    algo = {"wide": functools.partial(Shelf, gap=2), "Same_1": Shelf, "same-2": Shelf, "a": "a"}
    trials = package.sweep(algo=algo, param={"more": 1}, **PLAN).groupby("algo")["height"].max()
    assert trials.drop("a").to_dict() == {"wide": 37, "same-1": 19, "same-2": 19}
    assert gap_of(package, {"wide": functools.partial(Shelf, gap=3)}, param={"more": 1}) == 4
    with pytest.raises(package.InputError, match='called `shelf` already.* algo={"mine": MyClass}'):
        gap_of(package, Shelf)
    with pytest.raises(package.InputError, match="only a class can be given a name"):
        gap_of(package, {"paper": "a"})
    for name in ["gap=2", "my shelf"]:
        with pytest.raises(package.InputError, match="digits and hyphens"):
            gap_of(package, {name: Shelf})
    with pytest.raises(package.InputError, match="needs a method `place` or `pack`"):
        gap_of(package, dict)


def test_a_running_sweep_does_not_use_the_shared_cache(package, modules, monkeypatch):
    from msp_sim import binary, classes

    def run(*arguments, run=binary.run):
        shutil.rmtree(classes.cache_folder(), ignore_errors=True)
        return run(*arguments)

    monkeypatch.setattr(binary, "run", run)
    assert gap_of(package, modules(mine="def gap(): return 1" + TOWER).Tower) == 1
