"""Prints the seconds that a sweep of a class takes, and then those of the same call again.

The arguments are the values of N, and the threads. The package comes from PYTHONPATH.
"""

import os
import sys
import tempfile
import time

import msp_sim


class NextFit:
    def __init__(self, problem: msp_sim.Problem) -> None:
        self.strip_width, self.x, self.y, self.top = problem.strip_width, 0, 0, 0

    def place(self, width: int, height: int) -> tuple[int, int, int]:
        if self.x + width > self.strip_width:
            self.x, self.y = 0, self.top
        self.x, self.top = self.x + width, max(self.top, self.y + height)
        return 0, self.x - width, self.y


def main() -> None:
    # The first use imports pandas, which is no part of a sweep.
    sweep = msp_sim.sweep
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        plan = {"n": sys.argv[1], "k": 1, "trials": 100, "threads": sys.argv[2], "quiet": True}
        for _ in range(2):
            start = time.perf_counter()
            sweep(algo=NextFit, out=os.path.join(folder, "a.csv"), **plan)
            print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
