# /// script
# requires-python = ">=3.10"
# dependencies = ["numba", "numpy"]
# ///
"""The plain loop of baselines.rs under Numba. Given N and trials, prints seconds and mean waste."""

import heapq
import math
import sys
import time

import numpy as np
from numba import njit


@njit()
def mean_waste(generator: np.random.Generator, n: int, k: int, trials: int) -> float:
    d = 2 * k
    capacity = n / (2 * d)
    total = 0.0
    for _ in range(trials):
        fills = np.zeros(d)
        piles = [0.0] * k
        area = 0.0
        for _ in range(n):
            width, height = generator.random(), generator.random()
            area += width * height
            index = int(width * (d + 1))
            while index < d and fills[index] + height > capacity:
                index += 1
            if index < d:
                fills[index] += height
            else:
                heapq.heapreplace(piles, piles[0] + height)
        total += k * (capacity + max(piles)) - area
    return total / trials


def main() -> None:
    n, trials = map(int, sys.argv[1:])
    generator = np.random.Generator(np.random.PCG64(1))
    mean_waste(generator, 16, 4, 1)  # Compiles, outside the timing.
    start = time.perf_counter()
    waste = mean_waste(generator, n, math.isqrt(n), trials)
    print(time.perf_counter() - start, waste)


if __name__ == "__main__":
    main()
