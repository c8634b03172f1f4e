"""`lp-bound` against SciPy's solver, which is given every pattern."""

import numpy as np
import pandas as pd
import pytest
import scipy.optimize


def patterns(sizes, room):
    """Every way to fill `room` with copies of descending sizes, until the last no longer fits."""
    if len(sizes) == 1:
        return [[room // sizes[0]]]
    copies = range(room // sizes[0] + 1)
    return [
        [count, *rest] for count in copies for rest in patterns(sizes[1:], room - count * sizes[0])
    ]


def least_height(needs, strip):
    sizes = np.flatnonzero(needs)[::-1]
    supply = np.array(patterns(list(sizes), strip)).T
    return scipy.optimize.linprog(np.ones(supply.shape[1]), -supply, -needs[sizes]).fun


def bound(package, widths, heights, strip):
    frame = pd.DataFrame({"w": widths, "h": heights})
    packed = package.pack(frame, strip_width=strip, algo="lp-bound", placements=False)
    return packed.figures.height.item()


@pytest.mark.parametrize(("strip", "least", "most"), [(20, 3, 13), (47, 9, 24), (101, 23, 45)])
def test_whole_widths_give_the_optimum_of_the_program(package, strip, least, most):
    random = np.random.default_rng(strip)
    # The bound's area is rounded down to a whole number, which tall rectangles make negligible.
    widths, heights = random.integers(least, most, 60), random.integers(1, 10**7, 60)
    expected = least_height(np.bincount(widths, heights), strip)
    assert bound(package, widths, heights, strip) == pytest.approx(expected, rel=1e-8)


def test_other_widths_are_shared_between_those_of_a_grid(package):
    """400 rectangles get a grid of 720 steps, and these widths touch 41 of them."""
    strip, steps, random = 10**9, 720, np.random.default_rng(1)
    widths = random.integers(strip * 225 // steps + 1, strip * 265 // steps, 400)
    heights = random.integers(1, 50, 400)
    below, past = np.divmod(widths * steps, strip)
    needs = np.bincount(below, heights * (1 - past / strip), steps)
    needs += np.bincount(below + 1, heights * past / strip, steps)
    expected = least_height(needs, steps)
    assert expected > 1.1 * (widths * heights).sum() / strip
    assert bound(package, widths, heights, strip) == pytest.approx(expected, rel=1e-8)
