"""The report agrees with SciPy on a fixed file."""

import csv
import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats


@pytest.fixture
def rows(msp_sim):
    msp_sim("sweep --n 100..1e5 --k 1,sqrt --algo a,shelf,offline --trials 25 --out a.csv")
    return list(csv.DictReader(msp_sim("merge a.csv --out -").splitlines()))


@pytest.fixture
def report(msp_sim, rows):
    series = json.loads(msp_sim("report a.csv --format json"))["series"]
    assert [len(one["cells"]) for one in series] == [4] * 6
    return series


def sample(rows, series, cell, column="s_sp"):
    wanted = (series["algo"], series["k_rule"], str(cell["n"]))
    return np.array([float(r[column]) for r in rows if (r["algo"], r["k_rule"], r["n"]) == wanted])


def test_summaries(rows, report):
    for series in report:
        for cell in series["cells"]:
            waste = sample(rows, series, cell)
            interval = stats.ttest_1samp(waste, 0).confidence_interval()
            assert (cell["mean"], cell["sd"]) == approx((waste.mean(), stats.tstd(waste)), 1e-12)
            assert (cell["ci_low"], cell["ci_high"]) == approx(tuple(interval), 1e-9)
            law = np.sqrt(cell["n"]) * np.log(cell["n"])
            assert cell["per_sqrt_n_ln_n"] == approx(waste.mean() / law, 1e-12)
            if series["algo"] == "a":
                for column in ["h1", "h2", "overflow_height"]:
                    assert cell[f"mean_{column}"] == approx(
                        sample(rows, series, cell, column).mean()
                    )
            else:
                partner = sample(rows, series | {"algo": "a"}, cell)
                paired = stats.ttest_rel(waste, partner).confidence_interval()
                assert (cell["paired_ci_low"], cell["paired_ci_high"]) == approx(tuple(paired))


def test_quantiles_and_differences_from_the_baseline(rows, report):
    for series in report:
        for cell in series["cells"]:
            waste = sample(rows, series, cell)
            found = [cell[name] for name in ["q05", "median", "q95", "q99", "max"]]
            assert found == approx(np.quantile(waste, [0.05, 0.5, 0.95, 0.99, 1]), 1e-12)
            assert cell["per_sqrt_n_high"] == approx(cell["ci_high"] / np.sqrt(cell["n"]))
            if series is not report[0]:
                paired = stats.ttest_rel(waste, sample(rows, report[0], cell)).confidence_interval()
                assert (cell["baseline_ci_low"], cell["baseline_ci_high"]) == approx(tuple(paired))


def test_quantiles_of_more_trials_than_are_held(msp_sim):
    msp_sim("sweep --n 20 --trials 3e5 --out a.csv")
    waste = [float(row["s_sp"]) for row in csv.DictReader(msp_sim("merge a.csv -o -").splitlines())]
    [cell] = json.loads(msp_sim("report a.csv --format json"))["series"][0]["cells"]
    assert 0 < cell["quantile_error"] < 1e-4 and "approximate" in msp_sim("report a.csv")
    found = [cell[name] for name in ["q05", "median", "q95", "q99"]]
    assert found == approx(np.quantile(waste, [0.05, 0.5, 0.95, 0.99]), cell["quantile_error"])


def test_the_fit(rows, report):
    assert {series["misfit"] for series in report} == {False, True}
    for series in report:
        ln_n = np.log([cell["n"] for cell in series["cells"]])
        samples = np.array([sample(rows, series, cell) for cell in series["cells"]])
        variance = (stats.sem(samples, axis=1) / samples.mean(axis=1)) ** 2
        x, y = np.log(ln_n), np.log(samples.mean(axis=1)) - ln_n / 2 + variance / 2

        slope = np.polyfit(ln_n, np.log(variance), 1)[0]
        slope *= max(0, 1 - 16 / (24 * len(x) * ln_n.var() * slope**2))
        trend = np.exp(slope * ln_n) * np.mean(variance / np.exp(slope * ln_n))
        sigma = np.sqrt((24 * variance + 200 * trend) / 224)

        for start in range(len(x) - 1):
            design = np.vander(x[start:], 2)
            solver = np.linalg.pinv(design / sigma[start:, None]) / sigma[start:]
            beta, ln_c = solver @ y[start:]
            chi_squared = np.sum(((y[start:] - design @ [beta, ln_c]) / sigma[start:]) ** 2)
            if start == 0:
                assert series["chi_squared"] == approx(chi_squared)
            spare = len(design) - 2
            p_value = stats.f.sf(chi_squared / spare, spare, 24 * len(design)) if spare else 1
            if p_value >= 0.002:
                break
        shares = solver[0] ** 2 * variance[start:]
        freedom = 0.6 * 24 * shares.sum() ** 2 / np.sum(shares**2)
        widening = chi_squared / spare if p_value < 0.05 else 1
        margin = stats.t.ppf(0.975, freedom) * np.sqrt(shares.sum() * widening)

        found = [series[name] for name in ["beta_low", "beta", "beta_high", "c", "beta_from_n"]]
        expected = [beta - margin, beta, beta + margin, np.exp(ln_c), np.exp(ln_n[start])]
        assert found == approx(expected, rel=1e-5, abs=1e-6)


def test_the_limit(report):
    for cell in report[1]["cells"]:
        mu = np.sqrt(cell["n"]) / (2 * cell["d"])

        def weighted_maximum(b, mu=mu):
            tail = integrate.quad(lambda x: np.exp(-6 * x * (x - b)), max(b, 0), np.inf)[0]
            return (max(b, 0) + tail) * stats.norm.pdf(b, -mu, np.sqrt(1 / 12))

        limit = mu + integrate.quad(weighted_maximum, -4, 4, points=[0])[0]
        assert cell["overflow_limit"] == approx(limit, 1e-6)


def test_the_limit_of_the_waste(package):
    def overflow_tail(x, mu):
        m, s = max(x - mu, 0), 1 / np.sqrt(12)
        bridge = np.exp(-4.5 * m * m - 6 * m * mu) * stats.norm.cdf((mu + m / 2) / s)
        return stats.norm.cdf(-(m + mu) / s) + bridge

    def renewal(level):
        if level > 12:
            return 2 * level + 2 / 3
        terms = range(int(level) + 1)
        return sum((j - level) ** j * np.exp(level - j) / math.factorial(j) for j in terms)

    trials = package.sweep(n=1e4, k=[1, 7, 25, 100, 200], d=[20, "2*sqrt", "4*sqrt"], trials=1)
    cells = package.report(trials)
    assert len(cells) == 15
    for cell in cells.itertuples():
        kappa, mu = cell.k / 100, 50 / cell.d

        def is_passed(level, kappa=kappa, mu=mu):
            return overflow_tail(kappa * renewal(level) / 2, mu)

        # The integrand has corners at the first whole levels, and where it leaves 1.
        corners = [1, 2, 3, max(mu / kappa - 1 / 3, 0)]
        mean_level = integrate.quad(is_passed, 0, 4 + (mu + 3) / kappa, points=corners)[0]
        assert cell.waste_limit == approx(kappa * (1 + mean_level), abs=1e-6)


UNITS = {"overflow_height": "1", "height": "n / k"}


@pytest.mark.parametrize(
    "of",
    ["s_sp", "h1", "h2", "overflow", "overflow_height", "container_waste", "n1", "n2", "height"],
)
def test_any_column(package, of):
    trials = package.sweep(n=[100, 1e4], k=[1, "sqrt"], d=["paper", "8*k"], trials=120, out="a.csv")
    rows = pd.read_csv("a.csv").eval("overflow = h1 + h2")
    rows = rows.eval(f"unit = {UNITS.get(of, 'sqrt(n)')}")
    groups = dict(list(rows.groupby(["k_rule", "d_rule", "n"])))
    cells = package.report(trials, of=of, baseline="d=paper")
    assert len(cells) == 8 and set(cells["of"]) == {of}
    for cell in cells.itertuples():
        group = groups[cell.k_rule, cell.d_rule, cell.n]
        values = group[of].to_numpy(float)
        assert (cell.mean, cell.sd) == approx((values.mean(), stats.tstd(values)), 1e-9)
        assert cell.scale == approx(group["unit"].iloc[0])
        assert (cell.ci_low, cell.ci_high) == approx(student(values), 1e-9)
        found = [cell.q05, cell.median, cell.q95, cell.q99, cell.max]
        assert found == approx(np.quantile(values, [0.05, 0.5, 0.95, 0.99, 1]), 1e-12)
        for name, share in [("median", 0.5), ("q95", 0.95)]:
            expected = stats.quantile_test(values, p=share).confidence_interval()
            assert ends(cell, name) == approx(tuple(expected), 1e-12)
        for column in ["h1", "h2", "overflow_height", "container_waste"]:
            assert getattr(cell, f"mean_{column}") == approx(group[column].mean())
            assert ends(cell, f"{column}_ci") == approx(student(group[column]), 1e-9)
        if cell.d_rule != "paper":
            theirs = groups[cell.k_rule, "paper", cell.n][of].to_numpy(float)
            assert cell.ratio == approx(values.mean() / theirs.mean())
            # At each end of Fieller's interval, the t test of x = ratio · y just rejects.
            for end in ends(cell, "ratio"):
                if values.any():
                    assert stats.ttest_rel(values, end * theirs).pvalue == approx(0.05, 1e-5)
                else:
                    assert end == 0

    figures = package.plot(trials, of=of, figures="constant,distribution,tail", curves="d=paper")
    scaled = {key: (it[of] / it["unit"]).to_numpy() for key, it in groups.items() if "paper" in key}
    means = [y for curve in figures["constant"].axes[0].containers for y in curve[0].get_ydata()]
    assert means == approx([values.mean() for values in scaled.values()])
    for name in ["distribution", "tail"]:
        steps = [it for it in figures[name].axes[0].lines if it.get_drawstyle() != "default"]
        for line, values in zip(steps, scaled.values(), strict=True):
            assert list(line.get_xdata()[-120:]) == approx(sorted(values))
            shares = np.arange(1, 121) / 120
            assert line.get_ydata()[-120:] == approx(shares if name != "tail" else shares[::-1])


def student(values):
    return tuple(stats.ttest_1samp(values, 0).confidence_interval())


def ends(cell, name):
    return getattr(cell, f"{name}_low"), getattr(cell, f"{name}_high")


def test_the_intervals_of_quantiles_and_of_the_overflow_cover_about_95_percent(package):
    """Each of 2,000 samples of 200 trials gets an N of its own, so that one report has them all."""
    rows = pd.concat([package.sweep(n=1000, trials=100_000, seed=seed) for seed in (1, 2, 3, 4)])
    samples = rows.assign(n=1000 + np.arange(len(rows)) // 200, k_rule="31", d_rule="62")
    shares = {}

    def check(name, cells, field, truth):
        low, high = ends(cells, field)
        shares[name] = float(((low <= truth) & (truth <= high)).mean())

    samples.to_csv("samples.csv", index=False)
    for of in ["s_sp", "overflow_height"]:
        cells = package.report("samples.csv", of=of)
        assert len(cells) == 2000
        check(f"median of {of}", cells, "median", rows[of].median())
        check(f"q95 of {of}", cells, "q95", rows[of].quantile(0.95))
    for column in ["h1", "h2", "overflow_height", "container_waste"]:
        check(f"mean of {column}", cells, f"{column}_ci", rows[column].mean())
    print(shares)
    assert all(0.93 < share < 0.98 for share in shares.values()), shares
