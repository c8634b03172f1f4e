"""The report agrees with SciPy on a fixed file."""

import csv
import json

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats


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


def test_the_fit(rows, report):
    assert {series["misfit"] for series in report} == {False, True}
    for series in report:
        n = np.array([cell["n"] for cell in series["cells"]])
        samples = np.array([sample(rows, series, cell) for cell in series["cells"]])
        x, y = np.log(np.log(n)), np.log(samples.mean(axis=1) / np.sqrt(n))
        sigma = stats.sem(samples, axis=1) / samples.mean(axis=1)
        (beta, ln_c), covariance = optimize.curve_fit(
            lambda x, slope, intercept: slope * x + intercept,
            x,
            y,
            sigma=sigma,
            absolute_sigma=True,
        )
        error, spare = np.sqrt(covariance[0, 0]), len(n) - 2
        chi_squared = np.sum(((y - beta * x - ln_c) / sigma) ** 2)
        shares = ((x - np.average(x, weights=sigma**-2)) / sigma) ** 2
        margin = stats.t.ppf(0.975, 24 * shares.sum() ** 2 / np.sum(shares**2)) * error
        if stats.chi2.sf(chi_squared, spare) < 0.05:
            margin = stats.t.ppf(0.975, spare) * error * np.sqrt(chi_squared / spare)

        found = [series[name] for name in ["beta_low", "beta", "beta_high", "c", "chi_squared"]]
        expected = [beta - margin, beta, beta + margin, np.exp(ln_c), chi_squared]
        assert found == approx(expected, rel=1e-5, abs=1e-6)


def test_the_limit(report):
    for cell in report[1]["cells"]:
        mu = np.sqrt(cell["n"]) / (2 * cell["d"])

        def weighted_maximum(b, mu=mu):
            tail = integrate.quad(lambda x: np.exp(-6 * x * (x - b)), max(b, 0), np.inf)[0]
            return (max(b, 0) + tail) * stats.norm.pdf(b, -mu, np.sqrt(1 / 12))

        limit = mu + integrate.quad(weighted_maximum, -4, 4, points=[0])[0]
        assert cell["overflow_limit"] == approx(limit, 1e-6)
