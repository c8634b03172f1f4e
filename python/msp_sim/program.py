"""Speaks msp-sim's protocol for a class, so that a script needs only the algorithm."""

import contextlib
import functools
import io
import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn, TextIO

# A class, or a `functools.partial` of one.
Algorithm = Callable[..., Any]
_SPACES_TO_COMMAS = bytes.maketrans(b" \n", b",,")


@dataclass(frozen=True)
class Problem:
    """What an algorithm is told before the first rectangle. Sizes are in whole units.

    A width times a height can pass 2**63. That is exact in Python's `int`, and overflows NumPy's.
    """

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


class NoTerminalError(BaseException):
    """It is no `Exception`, so that a class's own `except` does not hide it."""


def serve(algorithm: Algorithm) -> None:
    """Runs a class as a program for `msp-sim --program`, until its input ends.

    For each trial the class is called with a `Problem`. An online one has `place(width, height)`,
    which returns `strip, x, y`. An offline one has `pack(rectangles)`, which gets a list of
    `(width, height)` and returns a position for each. A class attribute such as
    `params = {"gap": 0.5}` declares parameters with their defaults. What it prints goes to stderr.
    """
    with take_pipes() as answers:
        answers.write(greeting(algorithm))
        answer(algorithm, read_input(answers), answers)


def class_of(algorithm: Algorithm) -> Any:
    """Looks through any partials."""
    while isinstance(algorithm, functools.partial):
        algorithm = algorithm.func
    return algorithm


def defaults_of(algorithm: Algorithm) -> dict[str, float]:
    """The parameters that it declares."""
    return dict(getattr(class_of(algorithm), "params", {}))


def greeting(algorithm: Algorithm) -> str:
    """The program's first line."""
    kind = class_of(algorithm)
    if not hasattr(kind, "place") and not hasattr(kind, "pack"):
        raise TypeError(f"{kind.__name__} needs a method `place` or `pack`")
    declared = [f"{name}={float(default)}" for name, default in defaults_of(algorithm).items()]
    return " ".join(["online" if hasattr(kind, "place") else "offline", *declared]) + "\n"


def take_pipes() -> TextIO:
    """Keeps standard input and output for the protocol, and returns the file for the answers.

    Close it even if the class raises an error. That sends the answers so far, and msp-sim's message
    then names the right rectangle.
    """
    answers = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.stdout.flush()
    if isinstance(sys.stderr, io.TextIOWrapper):
        # msp-sim reads UTF-8, which is not the default of a pipe on Windows.
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout, sys.stdin = sys.stderr, _NoInput()
    if os.environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = _refuse_terminal
    threading.Thread(target=_end_with_parent, args=[os.getppid()], daemon=True).start()
    return answers


def read_input(answers: TextIO) -> Iterator[bytes]:
    """The input, piece by piece. Answers are flushed only before a read, which may wait."""
    while True:
        answers.flush()
        if not (piece := os.read(0, 16384)):
            return
        yield piece


def answer(algorithm: Algorithm, pieces: Iterable[bytes], answers: TextIO) -> None:
    """Runs the class on each trial in the input, whose pieces may end in the middle of a line."""
    is_online, defaults = hasattr(class_of(algorithm), "place"), defaults_of(algorithm)
    rectangles: list[tuple[int, int]] = []
    for part in _parts(pieces):
        if isinstance(part, bytes):
            problem, rectangles = _problem(part.split(), defaults), []
            packer = algorithm(problem)
        elif is_online:
            _place(packer, part, answers)
        else:
            rectangles += part
            if len(rectangles) == problem.n:
                answers.writelines(_pack(packer, rectangles))


def _parts(pieces: Iterable[bytes]) -> Iterator[bytes | Iterator[tuple[int, int]]]:
    """Each `problem` line less its first word, and the sizes that follow it, many at a time."""
    rest = b""
    for piece in pieces:
        lines, _, rest = (rest + piece).rpartition(b"\n")
        for number, part in enumerate((b"\n" + lines).split(b"\nproblem")):
            problem, _, sizes = part.partition(b"\n")
            if number > 0:
                yield problem
            if sizes:
                yield _sizes(sizes)


def _sizes(lines: bytes) -> Iterator[tuple[int, int]]:
    """The JSON parser reads many whole numbers fastest, but it takes only the usual form."""
    with contextlib.suppress(ValueError):
        numbers = json.loads(b"[" + lines.translate(_SPACES_TO_COMMAS) + b"]")
        if len(numbers) == 2 * (lines.count(b"\n") + 1):
            in_turn = iter(numbers)
            return zip(in_turn, in_turn, strict=True)
    return ((int(words[0]), int(words[1])) for words in map(bytes.split, lines.split(b"\n")))


def _place(packer: Any, sizes: Iterable[tuple[int, int]], answers: TextIO) -> None:
    """Formats the answers together, which is faster. They are sent even if the class raises."""
    words: list[int | str] = []
    try:
        for width, height in sizes:
            position = packer.place(width, height)
            try:
                strip, x, y = position
            except (TypeError, ValueError):
                raise TypeError(f"place gave {position!r}, not strip, x, y") from None
            # The next call could change any other value, as `+=` changes a NumPy array.
            if strip.__class__ is not int or x.__class__ is not int or y.__class__ is not int:
                strip, x, y = f"{strip}", f"{x}", f"{y}"
            words.append(strip)
            words.append(x)
            words.append(y)
    finally:
        answers.write("%s %s %s\n" * (len(words) // 3) % tuple(words))


def _pack(packer: Any, rectangles: list[tuple[int, int]]) -> Iterator[str]:
    count = len(rectangles)
    positions = list(packer.pack(rectangles))
    if len(positions) != count:
        raise ValueError(f"pack gave {len(positions)} positions, not {count}")
    return (f"{strip} {x} {y}\n" for strip, x, y in positions)


def _refuse_terminal(*_arguments: Any, **_keywords: Any) -> NoReturn:
    raise NoTerminalError(
        "this process has no terminal for a breakpoint or for input; to debug the class, give it "
        "to msp_sim.pack, which runs it in your own thread"
    )


class _NoInput(io.StringIO):
    """Otherwise `pdb` or `input()` would read the rectangles, and then wait for ever."""

    read = readline = readlines = __next__ = _refuse_terminal


def _end_with_parent(parent: int) -> None:
    """If msp-sim is killed outright, a class in an endless loop would never see its input end."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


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
