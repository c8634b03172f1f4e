"""Trushnikov's online algorithm of 2012, for one strip, as a class:

msp-sim sweep --n 1e3..1e5 --k 1 --program pyramids='python3 examples/pyramids.py'

Two staircases of containers stand side by side, one of them upside down. A coin chooses the
staircase, and the rectangle takes its narrowest step that is wide enough and has room.

This is not `--algo trushnikov`, which is Lazarev and Kuzyurin's algorithm of the same type.
"""

import math
import random

import msp_sim


class Pyramids:
    def __init__(self, problem: msp_sim.Problem) -> None:
        if problem.k != 1:
            raise ValueError("the pyramids fill one strip; use k = 1")
        self.strip_width = problem.strip_width
        self.coin = random.Random(problem.seed)
        # Each staircase has the steps 1 to s - 1. Step j is j/s of the strip wide.
        self.s = max(1, math.isqrt(problem.n) // 4)
        self.step_height = problem.n * problem.max_height // (4 * self.s)
        self.loads = [[0] * self.s, [0] * self.s]
        self.top = (self.s - 1) * self.step_height

    def place(self, width: int, height: int) -> tuple[int, int, int]:
        is_right = self.coin.getrandbits(1)
        loads, narrowest = self.loads[is_right], -(-width * self.s // self.strip_width)
        for step in range(narrowest, self.s):
            if loads[step] + height <= self.step_height:
                # The right staircase's step j stands beside the left one's step s - j.
                level = self.s - step if is_right else step
                y = (level - 1) * self.step_height + loads[step]
                loads[step] += height
                return 0, self.strip_width - width if is_right else 0, y
        self.top += height
        return 0, 0, self.top - height


if __name__ == "__main__":
    msp_sim.serve(Pyramids)
