"""The example notebook, edited and run again in a real kernel. `.ci/wheel` runs this."""

import json
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel

NOTEBOOK = json.loads((Path(__file__).parent.parent / "examples/own_algorithm.ipynb").read_text())
CELLS = ["".join(cell["source"]) for cell in NOTEBOOK["cells"] if cell["cell_type"] == "code"]
CLASS, PACK, SWEEP, PLOT = CELLS


def with_line(line):
    return CLASS.replace("        level = ", f"        {line}\n        level = ")


class Kernel:
    def __init__(self, folder):
        self.manager, self.client = start_new_kernel(cwd=folder)

    def run(self, cell, interrupt_if=lambda: False, typed=()):
        """Returns all that the cell shows, as text."""
        shown, typed, has_interrupted = [], list(typed), False

        def show(message):
            nonlocal has_interrupted
            content = message["content"]
            shown.extend([content.get("text", ""), *content.get("data", {})])
            shown.extend(content.get("traceback", []))
            if not has_interrupted and (has_interrupted := interrupt_if()):
                self.manager.interrupt_kernel()

        self.reply = self.client.execute_interactive(
            cell,
            output_hook=show,
            stdin_hook=lambda _: self.client.input(typed.pop(0)),
            allow_stdin=True,
            stop_on_error=False,
            timeout=120,
        )["content"]
        return "\n".join(shown)

    def restart(self):
        self.manager.restart_kernel()
        self.client.wait_for_ready(60)


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    started = Kernel(tmp_path)
    yield started
    started.client.stop_channels()
    started.manager.shutdown_kernel(now=True)


def test_the_notebook_shows_pictures_resumes_and_follows_an_edit(kernel, tmp_path):
    shown = [kernel.run(cell) for cell in CELLS]
    assert "image/svg+xml" in shown[1] and "image/png" in shown[3]
    kernel.restart()
    kernel.run(f"n = top = 5\n{CLASS}")
    assert "Reused 180 rows" in kernel.run(SWEEP)
    kernel.run(CLASS.replace("level * self.step", "level * self.step + 1"))
    assert "Writing 180 rows" in kernel.run(SWEEP)
    assert len(list(tmp_path.glob("results/*.csv"))) == 2


def test_a_print_an_exception_and_a_breakpoint(kernel):
    kernel.run(with_line("self.top or print('the first of', self.problem.n)"))
    assert "the first of 60" in kernel.run(PACK) and "the first of 10000" in kernel.run(SWEEP)

    kernel.run(with_line("marker = 6 * 7; self.open['absent']"))
    for cell in [SWEEP, PACK]:
        shown = kernel.run(cell)
        assert kernel.reply["ename"] == "Error" and "KeyError: 'absent'" in kernel.reply["evalue"]
        assert "direct cause" in shown and "dynamic-code" not in shown
        assert "4200" in kernel.run("%debug", typed=["p marker * 100", "q"])

    kernel.run(with_line("marker = 6 * 7; self.top or breakpoint()"))
    assert "msp_sim.pack" in kernel.run(SWEEP) and kernel.reply["ename"] == "Error"
    shown = kernel.run(PACK, typed=["p marker * 100", "c"])
    assert "4200" in shown and "image/svg+xml" in shown


def test_an_interrupt_keeps_the_rows_and_a_rerun_resumes(kernel, tmp_path):
    # The class waits at the largest N, for as long as a file is there.
    wait = "while self.problem.n > 1e3 and os.path.exists('hold'): print('held'); time.sleep(0.1)"
    kernel.run(f"import os, time\n{with_line(wait)}")
    (tmp_path / "hold").touch()

    def rows():
        return sum(len(it.read_text().splitlines()) - 1 for it in tmp_path.glob("results/*.csv"))

    shown = kernel.run(SWEEP, interrupt_if=lambda: rows() >= 120)
    assert kernel.reply["ename"] == "KeyboardInterrupt" and "Finished rows are kept" in shown
    kept = rows()
    (tmp_path / "hold").unlink()
    assert f"Reused {kept} rows" in kernel.run(SWEEP) and rows() == 180
