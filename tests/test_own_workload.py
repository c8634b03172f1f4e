"""Tables of laws, named samples and orders, from Python."""

import re

import pytest
import scipy.stats


class Tower:
    """Leaves a gap under a rectangle that is wider than the one before, so the order matters."""

    def __init__(self, problem):
        self.last, self.top = problem.strip_width, 0

    def place(self, width, height):
        y = self.top + (width > self.last)
        self.last, self.top = width, y + height
        return 0, 0, y


def test_scipy_accepts_the_draws_from_the_table_that_the_docs_write(project, package, tmp_path):
    page = (project / "docs/reference/inputs.md").read_text(encoding="utf-8")
    [lines] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(lines, {})
    law = "cdf:beta.csv"
    placements = package.pack(n=100_000, widths=law, heights=law).placements
    for side in ["width", "height"]:
        assert scipy.stats.kstest(placements[side], scipy.stats.beta(2, 5).cdf).pvalue > 0.05
        assert scipy.stats.kstest(placements[side], scipy.stats.beta(2, 5.1).cdf).pvalue < 0.001


def test_names_and_orders_reach_frames_and_figures_as_text(package, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "$a^$.csv").write_text("size,probability\n0,0\n0.5,1\n")
    (tmp_path / "1.csv").write_text("w,h\n0.5,1\n0.3,2\n")
    (tmp_path / "2.csv").write_text("w,h\n0.5,1\n0.2,2\n")
    trials = package.sweep(
        n=[10, 100],
        k=1,
        algo=["a", Tower],
        widths="cdf:~/$a^$.csv",
        sample={"NA": tmp_path / "1.csv", 2024: "~/2.csv"},
        order=["given", "width-down"],
        trials=2,
    )
    names = {sizes.split(":")[1] for sizes in trials["sizes"]}
    assert names == {"NA", "2024", "%24a%5E%24"}
    by_order = trials[trials["algo"] == "tower"].groupby("order")
    assert by_order["area"].sum().nunique() == 1
    assert by_order["height"].sum().is_monotonic_decreasing and by_order["height"].sum().is_unique
    assert len(package.report(trials, series={"sizes": "NA", "order": "width-down"})) == 4

    figure = package.plot(trials, figures="waste")["waste"]
    figure.savefig(tmp_path / "waste.png")
    texts = " ".join(it.get_text() for it in figure.findobj(lambda it: hasattr(it, "get_text")))
    assert all(it in texts for it in ["sample NA", "sample 2024", r"\$a^\$", "order width-down"])
    assert set(package.sweep(n=10, trials=1)["order"]) == {"given"}


@pytest.mark.parametrize("sample", [{"a=b": "1.csv"}, {"a": [(1, 2)]}, {}])
def test_a_sample_that_no_flag_can_spell_is_refused(package, sample):
    with pytest.raises(package.InputError, match="sample"):
        package.sweep(n=10, sample=sample)
