"""The Python package."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

SERIES = ["algo", "engine", "k_rule", "k", "d_rule", "d", "sizes", "params", "strips", "program"]


def tower(step=0):
    class Tower:
        params = {"gap": 0}

        def __init__(self, problem):
            self.top, self.gap = 0, problem.params["gap"] + step

        def place(self, width, height):
            print("a stray print does no harm")
            self.top += height + self.gap
            return 0, 0, self.top - height

    return Tower


def test_frames_of_any_files_concatenate_and_group(package, project):
    files = [
        project / f"tests/data/format-{name}.csv" for name in ["1/direct", "2/laws", "3/params"]
    ]
    frames = [package.read(file) for file in files]
    frames.append(package.sweep(n=[10, 100], algo=["shelf", tower()], trials=2, seed=2**64 - 1))
    joined = pd.concat(frames)
    for frame in [*frames, joined]:
        assert frame.drop(columns="effort", errors="ignore").dtypes.equals(frames[0].dtypes)
    assert joined.groupby(SERIES).size().sum() == len(joined)
    lines = files[0].read_text().splitlines()[1:]
    assert list(frames[0]["s_sp"]) == [float(line.split(",")[9]) for line in lines]
    assert all(package.read(frame).equals(frame) for frame in frames)
    cells = package.report(frames[3])
    assert list(cells["mean"]) == pytest.approx(
        list(frames[3].groupby(["algo", "n"])["s_sp"].mean())
    )


def test_no_row_drops_out_of_a_groupby_and_a_parameter_is_a_column_of_numbers(package):
    trials = package.sweep(
        n=50, algo=["a", "offline"], param={"forecast": [0.5, 1, 2]}, trials=3, out="f.csv"
    )
    assert list(pd.read_csv("f.csv").groupby(["algo", "params", "n"]).size()) == [3] * 4
    assert set(trials["params"]) == {"", "forecast=0.5", "forecast=2"}
    # A frame has no run TOML, and a report's frame has one row for each cell.
    for frame in [trials, package.read(trials), package.report("f.csv")]:
        of_a = frame[frame["algo"] == "a"]
        assert of_a.groupby("params")["forecast"].mean().to_dict() == {
            "": 1,
            "forecast=0.5": 0.5,
            "forecast=2": 2,
        }
        assert frame[frame["algo"] == "offline"]["forecast"].isna().all()
    assert "forecast" not in package.sweep(n=9, trials=1)


def test_a_frame_passes_on_the_defaults_of_a_program(package):
    script = Path(__file__).parent / "data/format-3/tower.sh"
    program = {"stack": f"sh {script}"}
    trials = package.sweep(n=9, trials=1, algo="stack", program=program, param={"gap": [0, 5]})
    for frame in [trials, package.read(iter([trials])), package.report(trials)]:
        assert sorted(frame["gap"]) == [0, 5]


def test_a_parameter_of_a_class_is_a_column_too_and_never_takes_the_place_of_another(package):
    algo = type("Tall", (tower(),), {"params": {"gap": 4, "height": 1}})
    trials = package.sweep(n=9, k=1, algo=algo, param={"gap": [4, 5], "height": 2}, trials=1)
    for frame in [trials, package.read(trials)]:
        assert sorted(frame["gap"]) == [4, 5] and list(frame["param_height"]) == [2, 2]
        assert frame["height"].min() > 2


def test_a_class_gets_parameters_and_figures(package):
    trials = package.sweep(n=50, k=1, algo=tower(), param={"gap": [0, 2**24]}, trials=3)
    assert list(trials["height"].diff()[1::2]) == [50] * 3
    figure = package.plot(trials, figures="params")["params-gap"]
    assert list(figure.axes[0].containers[0][0].get_xdata()) == [0, 2**24]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_same_class_resumes_and_a_changed_one_is_refused(package, capsys):
    package.sweep(n=20, algo=tower(), trials=2, out="a.csv")
    assert len(package.sweep(n=20, algo=tower(), trials=3, out="a.csv")) == 3
    assert "Reused 2 rows" in capsys.readouterr().err
    with pytest.raises(package.InputError, match="another version of `tower`"):
        package.sweep(n=20, algo=tower(step=1), trials=3, out="a.csv")


def test_a_fingerprint_follows_helpers_and_not_the_session(package):
    def fingerprint(helper, padding=""):
        code = (
            f"{padding}from msp_sim.fingerprint import fingerprint\nimport dataclasses\n"
            "@dataclasses.dataclass\nclass Row:\n x: int = 0\n"
            f"NAMES = {{'a', 'b', 'c'}}\ndef helper(): return {helper}\n"
            "class A:\n def place(self): return [helper() for _ in NAMES], Row(), super()\n"
            "print(fingerprint(A))"
        )
        return subprocess.check_output([sys.executable, "-c", code])

    assert fingerprint(1) == fingerprint(1, "\n\n") != fingerprint(2)


def test_an_offline_class_packs_a_frame(package):
    class Row:
        def __init__(self, problem):
            pass

        def pack(self, rectangles):
            return [(0, sum(w for w, _ in rectangles[:at]), 0) for at in range(len(rectangles))]

    packing = package.pack(
        pd.DataFrame({"width": [2, 3], "height": [4, 5]}), strip_width=5, algo=Row
    )
    assert list(packing.placements["x"]) == [0, 2] and packing.figures["s_sp"][0] == 2


def test_mistakes_raise_the_tools_own_message(package):
    class Broken(tower()):
        def place(self, width, height):
            return 0, 0, 1 // (self.top < 2**26) * super().place(width, height)[2]

    with pytest.raises(ValueError, match="^--n: `1e7..1e3` is reversed|^--n: the range"):
        package.sweep(n="1e7..1e3")
    with pytest.raises(ValueError, match="--trials"):
        package.sweep(trails=5)
    with pytest.raises(
        package.Error, match="(?s)trial 0 .*rectangle .*ZeroDivisionError"
    ) as caught:
        package.sweep(n=100, algo=Broken, trials=1)
    replay = str(caught.value).splitlines()[-1].replace("msp-sim", os.environ["MSP_SIM"], 1)
    assert (
        "ZeroDivisionError"
        in subprocess.run(replay, shell=True, capture_output=True, text=True).stderr
    )


def test_no_file_name_is_taken_for_a_message(package, tmp_path, capsys):
    name = "a\nerror: b\nResults: c.csv"
    (tmp_path / "c.toml").write_text(f"out = {json.dumps(name)}")
    assert len(package.sweep(config="c.toml", n=9, trials=2)) == 2
    assert f"Writing 2 rows to {name}\n" in capsys.readouterr().err


def test_progress_shows_and_an_interrupt_keeps_the_rows(package, tmp_path):
    code = "import msp_sim; msp_sim.sweep(n=[10, 1e13], trials=2, out='a.csv')"
    with (tmp_path / "log").open("w") as log:
        child = subprocess.Popen([sys.executable, "-c", code], stderr=log)
    while child.poll() is None and "ETA" not in (tmp_path / "log").read_text():
        time.sleep(0.05)
    child.send_signal(signal.SIGINT)
    child.wait(20)
    said = (tmp_path / "log").read_text()
    assert "KeyboardInterrupt" in said and "resume a.csv" in said
    assert len(package.read("a.csv")) == 2


def test_the_pyramids_waste_what_trushnikov_published(package, project):
    command = f"{sys.executable} {project}/examples/pyramids.py"
    [cell] = package.report(
        package.sweep(n=1e4, k=1, algo="p", program={"p": command}, trials=300)
    ).itertuples()
    assert (
        cell.per_sqrt_n_low < 1.6
        and cell.per_sqrt_n_high > 1.5
        and cell.per_sqrt_n_high - cell.per_sqrt_n_low < 0.12
    )


def test_a_class_is_told_the_forecast_and_the_strips(package):
    class Told:
        def __init__(self, problem):
            assert problem.strips == (2**38, 2**40)
            self.top, self.gap = 0, problem.n * problem.max_height

        def place(self, width, height):
            self.top += self.gap
            return 1, 0, self.top

    trials = package.sweep(n=10, strips=[1, 4], algo=Told, param={"forecast": [0.5, 1]}, trials=1)
    assert [int(height) for height in trials["height"]] == [100, 50]


def test_a_series_keeps_its_marker_and_a_dropped_point_is_noted(package):
    trials = package.sweep(n=[1, 10, 100], k=1, algo=["a", "shelf", "best-fit"], trials=3)

    def marker(figure):
        handles, labels = figure.axes[0].get_legend_handles_labels()
        return handles[labels.index("Best fit (offline)")].lines[0].get_marker()

    whole = package.plot(trials, figures="waste")["waste"]
    part = package.plot(trials, figures="waste", curves="shelf,best-fit")["waste"]
    assert marker(whole) == marker(part)
    assert "left out: 3 points" in whole.axes[0].get_title("right")


def test_computed_floats_mean_their_round_values(package):
    forecasts = np.arange(0.7, 1.15, 0.1)
    assert 1 not in forecasts
    computed = package.sweep(n=np.geomspace(8, 1024, 8), param={"forecast": forecasts}, trials=1)
    typed = package.sweep(
        n=[2**power for power in range(3, 11)], param={"forecast": "0.7,0.8,0.9,1,1.1"}, trials=1
    )
    assert computed.equals(typed)
    gaps = package.sweep(n=9, k=1, algo=tower(), param={"gap": [0.1 + 0.2 - 0.3, 1.0]}, trials=1)
    assert list(gaps["params"]) == ["", "gap=1"]


@pytest.mark.parametrize("kind", [list, tuple, np.array, iter])
def test_every_flag_that_takes_a_list_takes_a_python_one(package, tmp_path, kind):
    (tmp_path / "x.csv").write_text("w,h\n0.5,1\n")
    (tmp_path / "y.csv").write_text("w,h\n0.25,1\n")
    lists = {
        "n": ["10", "20"],
        "k": ["1", "2"],
        "d": ["paper", "2*k"],
        "algo": ["a", "storeys", "shelf"],
        "trials": ["3", "2"],
        "widths": ["uniform", "grid:2"],
        "heights": ["uniform", "power:2"],
        "order": ["given", "shuffled"],
    }
    repeated = {"sample": ["x=x.csv", "y=y.csv"], "param": ["forecast=1,2"]}
    as_text = {name: ",".join(values) for name, values in lists.items()}
    as_lists = {name: kind(values) for name, values in (lists | repeated).items()}
    assert package.sweep(**as_lists).equals(package.sweep(**as_text, **repeated))
    assert len(list(tmp_path.glob("results/*.csv"))) == 1

    trials = package.sweep(n=[10, 20], k=[1, 2], algo=lists["algo"], trials=2)
    assert package.report(
        trials,
        format="table",
        only=kind(["answer", "overview"]),
        series=kind(["a", "storeys"]),
        baseline=kind(["storeys"]),
    ) == package.report(
        trials, format="table", only="answer,overview", series="a,storeys", baseline="storeys"
    )
    curves = kind(["a", "storeys", "k=1"])
    drawn = package.plot(trials, figures=kind(["waste", "constant"]), curves=curves)
    assert [len(figure.axes[0].containers) for figure in drawn.values()] == [2, 2]


def test_a_stored_value_and_a_whole_float_keep_their_digits(package):
    package.sweep(n=9, param="forecast=0.9999999999999999", trials=1, out="a.csv")
    assert list(package.read("a.csv")["params"]) == ["forecast=0.9999999999999999"]
    assert list(package.sweep(n=9, seed=float(2**50 + 1), trials=1)["seed"]) == [2**50 + 1]


@pytest.mark.parametrize("index", [False, True])
def test_a_saved_frame_is_read_again(package, index):
    trials = package.sweep(n=20, algo=["a", "on-demand"], trials=2)
    trials.to_csv("saved.csv", index=index)
    assert package.read("saved.csv").equals(trials)


def test_a_page_of_a_frame_has_figures_and_no_path(package, tmp_path, monkeypatch):
    trials = package.sweep(n=[10, 100], trials=3)
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("MSP_SIM_PYTHON", raising=False)
    package.report(trials, out="page.html")
    page = (tmp_path / "page.html").read_text()
    assert "<img" in page and tempfile.gettempdir() + "/" not in re.sub(r"base64,[^\"]*", "", page)


def test_pack_takes_arrays_pairs_and_columns(package):
    pairs = [(2, 2**35 + 1), (3, 5)]
    expected = package.pack(pd.DataFrame(pairs, columns=["width", "height"]), strip_width=5)
    columns = {"width": [2, 3], "height": [2**35 + 1, 5]}
    for given in [
        pairs,
        np.array(pairs),
        np.array(pairs, float),
        iter(pairs),
        columns,
        pd.DataFrame(pairs),
    ]:
        assert package.pack(given, strip_width=5).placements.equals(expected.placements)
    for given in [np.ones((2, 3)), [1, 2], 5]:
        with pytest.raises(package.InputError, match="N×2 array"):
            package.pack(given)


def test_a_tilde_is_the_home_folder(package, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    trials = package.sweep(n=[10, 100], trials=3, out="~/x.csv", quiet=np.True_)
    assert package.read("~/x.csv").equals(trials)
    assert len(package.pack(n=9, out="~/p.csv", svg="~/p.svg").placements) == 9
    package.report(trials, out="~/r.md")
    figures = package.plot("~/x.csv", figures="waste", size=3.4, out="~")
    assert figures["waste"].get_figwidth() == 3.4
    written = {file.name for file in (tmp_path / "home").iterdir()}
    assert written >= {"x.csv", "p.csv", "p.svg", "r.md", "x-waste.png"}
    assert not (tmp_path / "~").exists()


def test_messages_name_a_frame_and_its_row(package, capsys):
    rectangles = pd.DataFrame({"width": [1, 9, 2], "height": [1, 1, -1]}, index=["p", "q", "r"])
    trials = package.sweep(n=9, trials=2, quiet=True)
    for mistake, words in [
        (lambda: package.pack(rectangles), "the frame, row r"),
        (lambda: package.pack([(1, 1), (1, 0)]), "the list, row 1"),
        (lambda: package.pack(n=9, out="-"), "name a file"),
        (lambda: package.read(trials, trials.assign(n=["9", "x"])), "frame 2, row 1"),
        (lambda: package.report(trials.drop(columns="s_sp")), "the frame"),
        (lambda: package.plot(trials[:0]), "no rows in the frame"),
    ]:
        with pytest.raises(package.InputError, match=words) as caught:
            mistake()
        assert tempfile.gettempdir() + "/" not in str(caught.value)
    package.pack(rectangles[:2], strip_width=5, skip_oversize=True)
    said = capsys.readouterr().err
    assert "the frame" in said and tempfile.gettempdir() + "/" not in said


def test_an_installation_with_target_finds_its_binary_and_itself(project, binary, tmp_path):
    shutil.copytree(project / "python/msp_sim", tmp_path / "lib/msp_sim")
    (tmp_path / "lib/bin").mkdir()
    (tmp_path / "lib/bin/msp-sim").symlink_to(binary)
    code = """
import sys; sys.path.insert(0, "lib")
import msp_sim
class One:
    def __init__(self, problem): pass
    def place(self, width, height): return 0, 0, 0
print(len(msp_sim.sweep(n=1, algo=One, trials=2)))"""
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env={"HOME": tmp_path})
        == b"2\n"
    )


def test_the_version_is_that_of_the_binary(package, msp_sim):
    assert msp_sim("--version").split()[1] == package.__version__


def test_a_page_needs_neither_absolute_paths_nor_utf_8_pipes(package, tmp_path, monkeypatch):
    package.sweep(n=[10, 100], trials=3, out="√ж.csv")
    (tmp_path / "python").write_text(f'#!/bin/sh\nexec {sys.executable} "$@"\n')
    (tmp_path / "python").chmod(0o755)
    for name, value in {
        "MSP_SIM_PYTHON": "./python",
        "PATH": "",
        "PYTHONIOENCODING": "cp1252",
    }.items():
        monkeypatch.setenv(name, value)
    package.report("√ж.csv", out="page.html")
    assert "<img" in (tmp_path / "page.html").read_text(encoding="utf-8")
