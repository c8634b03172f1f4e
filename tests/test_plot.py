import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure


@pytest.fixture
def plot(project, binary, tmp_path):
    def run(arguments):
        command = [sys.executable, project / "scripts/plot.py"]
        return subprocess.run(
            [*command, *arguments.split()],
            cwd=tmp_path,
            env=os.environ | {"MSP_SIM": str(binary), "PYTHONWARNINGS": "error::UserWarning"},
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.mark.parametrize(
    "plan, expected",
    [
        ("--n 1..1e4 --algo a,shelf,lower-bound", "waste normalised overflow distribution tail"),
        (
            "--n 10,100 --widths uniform,grid:3,power:2 --trials 3",
            "waste normalised overflow distribution",
        ),
        ("--n 10,100 --algo offline --trials 1", "waste normalised"),
        (
            "--n 9 --algo best-fit,search --param effort=0.01,0.1,1 --trials 3",
            "params-effort distribution",
        ),
        ("--n 1e4 --k 1..sqrt", "k distribution tail"),
        ("--n 1e4 --k 1 --d sqrt/4..4*sqrt", "d distribution tail"),
        (
            "--n 100..1e4 --k 1..10:+1 --d 5040 --trials 2",
            "waste normalised overflow k distribution",
        ),
    ],
)
def test_it_draws_what_the_data_support(msp_sim, plot, tmp_path, plan, expected):
    msp_sim(f"sweep {plan} --out a.csv")
    done = plot("a.csv")
    assert done.stdout.split() == [f"a-{name}.png" for name in expected.split()], done.stderr
    assert all(
        (tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in done.stdout.split()
    )


@pytest.mark.parametrize("form, start", [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_file_saved_by_a_spreadsheet_gives_the_same_figure(msp_sim, plot, tmp_path, form, start):
    rows = msp_sim("sweep --n 100 --trials 9 --out -")
    (tmp_path / "clean.csv").write_text(rows)
    saved = "My results\n" + rows.replace(",", ";").replace(".", ",")
    (tmp_path / "saved.csv").write_text(saved, encoding="utf-16")
    clean, saved = (
        (tmp_path / plot(f"{name}.csv --format {form} --out figures").stdout.strip()).read_bytes()
        for name in ["clean", "saved"]
    )
    assert clean.startswith(start) and clean == saved


def test_the_points_and_bars_are_the_reported_ones(package, msp_sim):
    msp_sim("sweep --n 100..1e4 --out a.csv")
    figure = package.plot("a.csv")["normalised"]
    cells = json.loads(msp_sim("report a.csv --format json"))["series"][0]["cells"]
    for axes, field in zip(figure.axes, ["per_sqrt_n", "per_sqrt_n_ln_n"], strict=True):
        drawn = axes.containers[0][0].get_ydata()
        assert list(drawn) == pytest.approx([cell[field] for cell in cells])
    bars = figure.axes[0].containers[0][2][0].get_segments()
    for (low, high), cell in zip(bars, cells, strict=True):
        assert list(low) == pytest.approx([cell["n"], cell["per_sqrt_n_low"]])
        assert list(high) == pytest.approx([cell["n"], cell["per_sqrt_n_high"]])


@pytest.mark.parametrize(
    "plan, panels",
    [
        ("--k 1,sqrt --algo a,shelf,storeys,on-demand --widths uniform,power:2,grid:5", 6),
        ("--k 1..30:+1 --algo shelf", 5),
        ("--k 1..300:+1 --algo shelf", 24),
        # These waste nothing, and the last case has a series with one N.
        ("--k 1 --algo a,best-fit --widths grid:1 --heights grid:1", 1),
        ("--k 1,20 --algo a", 1),
    ],
)
def test_no_series_is_dropped(package, msp_sim, plan, panels):
    msp_sim(f"sweep --n 100,1e3 {plan} --trials 2 --out a.csv")
    cells = package.report("a.csv")
    series = cells.groupby(["algo", "k_rule", "sizes"]).ngroups
    figures = package.plot("a.csv", figures="constant,waste")
    for figure in figures.values():
        assert len(figure.axes) == panels
        assert sum(len(axes.containers) for axes in figure.axes) == series
    curves = [it for axes in figures["constant"].axes for it in axes.containers]
    drawn = [y for curve in curves for y in curve[0].get_ydata()]
    assert sorted(drawn) == pytest.approx(sorted(cells["per_sqrt_n"]))


def lines_called(axes, label):
    return [line for line in axes.lines if line.get_label() == label]


def test_the_k_figure_of_several_n_is_against_k_over_the_root_with_one_limit(package):
    trials = package.sweep(n=[1e4, 4e4], k="sqrt/4..4*sqrt", d="2*sqrt", trials=3)
    figure = package.plot(trials, figures="k")["k"]
    [axes], kappas = figure.axes, [0.25, 0.5, 1, 2, 4]
    assert [list(curve[0].get_xdata()) for curve in axes.containers] == [kappas] * 2
    limits = [list(line.get_ydata()) for line in lines_called(axes, "heuristic limit")]
    assert limits == [pytest.approx([0.70537, 0.86596, 1.15517, 2.00317, 4], abs=1e-5)] * 2
    assert [line.get_xdata()[0] for line in lines_called(axes, r"$k$ = $\sqrt{N}$")] == [1]
    assert r"$d = \max(2\sqrt{N}, 2k)$" in figure.get_suptitle().replace("\n", " ")


def test_the_distribution_of_the_overflow_height_has_its_limit_and_its_own_file(package, tmp_path):
    package.sweep(n=1e4, trials=50, out="a.csv")
    figures = package.plot("a.csv", of="overflow_height", figures="distribution", out=".")
    assert (tmp_path / "a-overflow_height-distribution.png").exists()
    [limit] = lines_called(figures["distribution"].axes[0], "heuristic limit")
    at_one = [share for height, share in limit.get_xydata() if height == 1]
    assert (min(at_one), max(at_one)) == pytest.approx((0, 0.49), abs=0.005)


def test_pooled_engines_make_one_curve_with_the_leaps_marked(package):
    direct = package.sweep(n=[100, 1e6], trials=3)
    leap = package.sweep(n=[1e6, 1e7], trials=4, engine="leap")
    figures = package.plot(direct, leap, pool_engines=True, figures="constant,distribution")
    [axes] = figures["constant"].axes
    assert [list(curve[0].get_xdata()) for curve in axes.containers] == [[100, 1e6, 1e7]]
    filled = next(it for it in axes.lines if (it.get_linestyle(), it.get_marker()) == ("None", "o"))
    assert list(filled.get_xdata()) == [1e6, 1e7] and lines_called(axes, "filled: leap engine")
    steps = [it for it in figures["distribution"].axes[0].lines if it.get_drawstyle() != "default"]
    assert [len(it.get_xdata()) - 1 for it in steps] == [3, 4, 4]


def test_a_bound_in_the_timeline_shares_its_panel_only_with_what_it_bounds(package, msp_sim):
    msp_sim("pack --n 1e7 --timeline t.csv")
    panels = package.plot("t.csv")["timeline"].axes
    [axes] = [it for it in panels if lines_called(it, "Lemma 3's bound")]
    run, bound = (line.get_ydata() for line in axes.lines)
    pairs = [pair for pair in zip(run, bound, strict=True) if pair[1] >= 0]
    assert len(pairs) > 10 and all(ours <= most for ours, most in pairs)


def test_curves_and_series_have_one_grammar(package, msp_sim):
    msp_sim("sweep --n 100,1e3 --k 1,sqrt --algo a,shelf,storeys --param forecast=1,2 --out a.csv")
    conditions = ["a,shelf", "k=√N", "forecast=2"]
    [axes] = package.plot("a.csv", figures="constant", curves=conditions)["constant"].axes
    drawn = [y for curve in axes.containers for y in curve[0].get_ydata()]
    for series in [conditions, {"algo": ["a", "shelf"], "k": "sqrt", "forecast": 2}]:
        chosen = package.report("a.csv", series=series, baseline=["shelf"])
        assert len(drawn) == 4 and drawn == pytest.approx(list(chosen["per_sqrt_n"]))
    with pytest.raises(package.InputError, match="--curves: no series has k `7`"):
        package.plot("a.csv", curves="k=7")


def test_bad_input_is_a_clear_error(msp_sim, plot, tmp_path):
    one_row = msp_sim("sweep --n 100 --trials 1 --out -")
    for content, cause in [
        ("x,y\n1,2\n", "not a results file"),
        (one_row.splitlines()[0] + "\n", "no rows in a.csv"),
        (one_row, "nothing to draw"),
    ]:
        Path(tmp_path, "a.csv").write_text(content)
        done = plot("a.csv")
        assert done.returncode == 2 and cause in done.stderr and "Traceback" not in done.stderr


@pytest.fixture
def installed(binary, tmp_path):
    """Runs `plot` from a copy of the binary, with only the given folder on the PATH."""
    copy = shutil.copy(binary, tmp_path)

    def run(arguments, path=Path(sys.executable).parent, **environment):
        command = [copy, "plot", *arguments.split(" ")]
        environment["PATH"] = str(path)
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_the_binary_carries_the_script_and_passes_its_options(msp_sim, installed, tmp_path):
    msp_sim("sweep --n 100,1e3 --k 1,sqrt --algo a,shelf,offline --trials 5 --out a.csv")
    options = "--figures constant --size 72x50mm --format svg --title Mine"
    done = installed(f"a.csv {options} --curves a,shelf --curves k=1,sqrt")
    assert done.stdout.split() == ["a-constant.svg"], done.stderr
    picture = (tmp_path / "a-constant.svg").read_text()
    assert 'width="204.09' in picture and "Mine" in picture and "Two stacks" not in picture
    assert r"Algorithm A, $k = \sqrt{N}$" in picture
    for mistake in [
        "--curves storeys",
        "--figures d",
        "--figures pie",
        "--size 3xx",
        "--title $x^$",
    ]:
        done = installed(f"a.csv {mistake}")
        assert done.returncode == 2 and done.stderr.startswith("error: "), done.stderr

    msp_sim("pack --n 1e4 --timeline t.csv")
    assert installed("t.csv").stdout.split() == ["t-timeline.png"]


def test_without_python_it_uses_uv_or_says_what_to_install(installed, tmp_path):
    done = installed("a.csv", tmp_path)
    assert done.returncode == 1 and "pip install matplotlib" in done.stderr
    (tmp_path / "uv").write_text('#!/bin/sh\necho "$@"\n')
    (tmp_path / "uv").chmod(0o755)
    assert re.fullmatch(r"run .*\.py .* a\.csv\n", installed("a.csv", tmp_path).stdout)


def test_the_surroundings_change_no_figure(msp_sim, installed, tmp_path):
    msp_sim("sweep --n 100,1e3 --trials 5 --out a.csv")
    arguments = "a.csv --figures constant --size 3x2 --format svg --title a\x1bb"
    assert installed(arguments).returncode == 0
    plain = (tmp_path / "a-constant.svg").read_text()
    ElementTree.fromstring(plain)
    for name in ["random.py", "csv.py", "matplotlib.py"]:
        (tmp_path / name).write_text("raise SystemExit(9)")
    (tmp_path / "matplotlibrc").write_text("savefig.bbox: tight\ntext.usetex: True\n")
    done = installed(arguments, MPLBACKEND="module://absent", TMPDIR=str(tmp_path))
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "a-constant.svg").read_text() == plain


@pytest.mark.parametrize("program, start", [("py", "-3 "), ("pipx", "run --spec matplotlib")])
def test_other_runners_are_tried(installed, tmp_path, program, start):
    (tmp_path / program).write_text('#!/bin/sh\necho "$@"\n')
    (tmp_path / program).chmod(0o755)
    assert installed("a.csv", tmp_path).stdout.startswith(start)


@pytest.mark.parametrize("form", ["png", "svg", "pdf"])
def test_a_figure_replaces_only_what_msp_sim_wrote(package, tmp_path, form):
    package.sweep(n=[10, 100], trials=3, out="a.csv")
    path = tmp_path / f"a-constant.{form}"

    def draw(**options):
        package.plot("a.csv", figures="constant", size="column", format=form, out=".", **options)
        return path.read_bytes()

    earlier, ours = draw(title="Earlier"), draw()
    assert earlier != ours
    no_date = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[form]
    Figure(figsize=(3.4, 2.6)).savefig(path, dpi=300, metadata=no_date)
    for theirs in [path.read_bytes(), ours + b"<!-- My note -->"]:
        path.write_bytes(theirs)
        with pytest.raises(package.InputError, match="was edited or is not on record"):
            draw()
        assert path.read_bytes() == theirs
    assert draw(force=True) == ours


def test_one_refused_figure_stops_them_all(msp_sim, installed, tmp_path):
    msp_sim("sweep --n 10,100 --trials 3 --out a.csv")
    (tmp_path / "a-constant.png").write_text("My notes")
    arguments = "a.csv --figures waste,constant"
    done = installed(arguments)
    assert done.returncode == 2 and "--force" in done.stderr
    assert not (tmp_path / "a-waste.png").exists()
    assert installed(f"{arguments} --force").stdout.split() == ["a-waste.png", "a-constant.png"]

    shutil.copy(tmp_path / "a.csv", tmp_path / "a-constant.png")
    done = installed("a.csv a-constant.png --figures constant --force")
    assert done.returncode == 2 and "is also an input" in done.stderr


def test_files_that_differ_after_a_dot_get_their_own_figures(package, tmp_path):
    for name in ["f0.5", "f0.9", "f0.7.csv"]:
        package.sweep(n=[10, 100], trials=3, out=name)
        package.plot(name, figures="waste", format="svg", out=".")
    names = sorted(path.name for path in tmp_path.glob("*.svg"))
    assert names == ["f0.5-waste.svg", "f0.7-waste.svg", "f0.9-waste.svg"]


def test_the_figure_of_laws_shows_every_law_and_a_bound_of_zero(msp_sim, package):
    laws = "uniform:0.1:0.5,uniform:0.25:0.5,uniform:0.6:0.7"
    msp_sim(f"sweep --n 1e3 --k 1 --trials 2 --algo a,lp-bound --widths {laws} --out a.csv")
    assert "sizes" not in package.plot("a.csv")
    [axes] = package.plot("a.csv", figures="sizes")["sizes"].axes
    ticks = [it.get_text() for it in axes.get_xticklabels()]
    assert [it[it.index("(") :] for it in ticks] == ["(0.1, 0.5)$", "(0.25, 0.5)$", "(0.6, 0.7)$"]
    bounds = axes.containers[1].lines[0].get_ydata()
    assert axes.get_ylim()[0] < bounds[0] == 0 < bounds[1] < bounds[2] < axes.get_ylim()[1]
