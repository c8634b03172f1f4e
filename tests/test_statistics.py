"""The report agrees with SciPy on a fixed file."""

import csv
import json

import numpy as np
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
