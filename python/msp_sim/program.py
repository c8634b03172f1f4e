"""Speaks msp-sim's protocol for a class, so that a script needs only the algorithm."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TextIO


@dataclass(frozen=True)
class Problem:
    """What an algorithm is told before the first rectangle. Sizes are in whole units."""

    n: int
    """The number of rectangles. With a `forecast` other than 1, more or fewer really come."""
    k: int
    """The number of strips."""
    strip_width: int
    """The width of a strip, or of the widest. No rectangle is wider."""
    max_height: int
    """The height that the paper calls 1. No rectangle is taller."""
    seed: int = 0
    """For the algorithm's own random choices. It differs by trial."""
    params: dict[str, float] = field(default_factory=dict)
    """The value of each parameter that the class declares."""
    strips: tuple[int, ...] = ()
    """The width of each strip if they differ, and otherwise empty."""


def serve(algorithm: type[Any]) -> None:
    """Runs a class as a program for `msp-sim --program`, until its input ends.

    For each trial the class is called with a `Problem`. An online one has `place(width, height)`,
    which returns `strip, x, y`. An offline one has `pack(rectangles)`, which gets a list of
    `(width, height)` and returns a position for each. A class attribute such as
    `params = {"gap": 0.5}` declares parameters with their defaults. What it prints goes to stderr.
    """
    serve_on(take_stdout(), algorithm)


def take_stdout() -> TextIO:
    """Returns standard output for the answers, and sends all other printing to stderr."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return answers


def serve_on(answers: TextIO, algorithm: type[Any]) -> None:
    """As `serve`, with the answers going to a given file."""
    is_online, defaults = hasattr(algorithm, "place"), getattr(algorithm, "params", {})
    if not is_online and not hasattr(algorithm, "pack"):
        raise TypeError(f"{algorithm.__name__} needs a method `place` or `pack`")
    declared = [f"{name}={float(default)}" for name, default in defaults.items()]
    print("online" if is_online else "offline", *declared, file=answers)
    # If the class raises an error, closing sends the answers so far.
    # The message then names the right rectangle.
    with answers:
        for words in _lines(answers):
            if words[0] == b"problem":
                problem, rectangles = _problem(words, defaults), []
                packer = algorithm(problem)
            elif is_online:
                strip, x, y = packer.place(int(words[0]), int(words[1]))
                answers.write(f"{strip} {x} {y}\n")
            else:
                rectangles.append((int(words[0]), int(words[1])))
                if len(rectangles) == problem.n:
                    positions = list(packer.pack(rectangles))
                    if len(positions) != problem.n:
                        raise ValueError(f"pack gave {len(positions)} positions, not {problem.n}")
                    answers.writelines(f"{strip} {x} {y}\n" for strip, x, y in positions)


def _lines(answers: TextIO) -> Iterator[list[bytes]]:
    """The words of each line of input. Answers are flushed only before a read, which may wait."""
    rest = b""
    while True:
        answers.flush()
        if not (chunk := os.read(0, 4096)):
            return
        *lines, rest = (rest + chunk).split(b"\n")
        yield from map(bytes.split, lines)


def _problem(words: list[bytes], defaults: dict[str, float]) -> Problem:
    told = dict(word.decode().split("=", 1) for word in words if b"=" in word)
    n, k, strip_width, max_height, seed = (
        int(told[name]) for name in ("n", "k", "strip_width", "max_height", "seed")
    )
    params = {name: float(told[name]) for name in defaults}
    # A parameter with a whole default is likely to end up in `range` or in a position.
    params |= {
        name: int(it)
        for name, it in params.items()
        if isinstance(defaults[name], int) and it.is_integer()
    }
    strips = tuple(map(int, told["strips"].split(","))) if "strips" in told else ()
    return Problem(n, k, strip_width, max_height, seed, params, strips)
