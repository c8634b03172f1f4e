import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def plot(project, binary, tmp_path):
    def run(arguments):
        command = [sys.executable, "-W", "error::UserWarning", project / "scripts/plot.py"]
        return subprocess.run(
            [*command, *arguments.split()],
            cwd=tmp_path,
            env=os.environ | {"MSP_SIM": str(binary)},
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.mark.parametrize(
    "plan, expected",
    [
        ("--n 1..1e4 --algo a,shelf,lower-bound", "waste normalised overflow distribution"),
        ("--n 10,100 --algo offline --trials 1", "waste normalised"),
        ("--n 1e4 --k 1..sqrt", "k distribution"),
        ("--n 1e4 --k 1 --d sqrt/4..4*sqrt", "d distribution"),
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
    rows = msp_sim("sweep --n 100 --out -")
    (tmp_path / "clean.csv").write_text(rows)
    saved = "My results\n" + rows.replace(",", ";").replace(".", ",")
    (tmp_path / "saved.csv").write_text(saved, encoding="utf-16")
    clean, saved = (
        (tmp_path / plot(f"{name}.csv --format {form} --out figures").stdout.strip()).read_bytes()
        for name in ["clean", "saved"]
    )
    assert clean.startswith(start) and clean == saved


def test_the_points_are_the_reported_means(project, binary, msp_sim, tmp_path, monkeypatch):
    monkeypatch.setenv("MSP_SIM", str(binary))
    msp_sim("sweep --n 100..1e4 --out a.csv")
    script = runpy.run_path(str(project / "scripts/plot.py"))
    figure = script["normalised"](script["read_cells"]([tmp_path / "a.csv"], tmp_path / "all.csv"))
    cells = json.loads(msp_sim("report a.csv --format json"))["series"][0]["cells"]
    for axes, field in zip(figure.axes, ["per_sqrt_n", "per_sqrt_n_ln_n"], strict=True):
        drawn = axes.containers[0][0].get_ydata()
        assert list(drawn) == pytest.approx([cell[field] for cell in cells])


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
