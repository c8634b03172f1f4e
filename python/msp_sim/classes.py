"""`python -m msp_sim.classes KEY` is the program that msp-sim starts for a class.

The key is the class's fingerprint, and the command is frozen, since its hash is the first part of
the version. Two classes can have one fingerprint, so their files also have the algorithm's name,
which msp-sim puts in the environment. While the package runs a command, it keeps these files in a
folder of that command's own:

    KEY.NAME.pickle     the class, for a copy to run
    KEY.NAME.greeting   the first line of a class that runs in the package's caller
    KEY.NAME.answers    what such a class has answered, for a copy with `--repeat-answers`
    raised-HEX          what a copy leaves behind if its class raises an exception

A sweep's pickle also stays in the user's cache, so that the commands that replay or resume trials
work later too. A running command does not rely on that, since another sweep may replace it.
"""

import os
import pickle
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TextIO

from .program import Algorithm, NoTerminalError, answer, greeting, read_input, take_pipes

FOLDER_VARIABLE = "MSP_SIM_CLASS_FOLDER"
NAME_VARIABLE = "MSP_SIM_ALGO"
RAISED_PREFIX = "raised-"


class Raised(NamedTuple):
    """An exception in a copy."""

    name: str
    traceback: str
    trial: bytes
    """The trial's input, as far as it had come. It is empty if the trial should not be replayed."""
    exception: bytes
    """Its pickle, if it has one."""


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "msp-sim"


def file_name(key: str, name: str, kind: str) -> str:
    return f"{key}.{name}.{kind}"


def _main(key: str, repeats_answers: bool) -> None:
    name = os.environ.get(NAME_VARIABLE, "")
    own_folder = os.environ.pop(FOLDER_VARIABLE, None)
    folder = Path(own_folder) if own_folder else cache_folder()
    if own_folder and not any(folder.glob(file_name(key, name, "*"))):
        # The user has given this command as a program.
        own_folder, folder = None, cache_folder()
    with take_pipes() as answers:
        if repeats_answers:
            return _repeat_answers(folder, key, name, answers)
        pieces: list[bytes] = []
        try:
            algorithm = _load(folder, key, name)
            answers.write(greeting(algorithm))
            answer(algorithm, _recorded(read_input(answers), pieces), answers)
        except BaseException as error:
            if not own_folder:
                raise
            _leave_word(folder, name, error, b"".join(pieces))
            sys.exit(1)


def _load(folder: Path, key: str, name: str) -> Algorithm:
    """The file may hold a second pickle, which imports the user's other modules from disk."""
    # Release 0.1 named the file by the key alone, and its runs may still be resumed.
    places = [folder / file_name(key, name, "pickle"), folder / f"{key}.pickle"]
    if not (file := next(filter(Path.exists, places), None)):
        sys.exit(f"{places[0]} is gone; give the class to msp_sim.sweep again")
    sys.path[:], first, *second = pickle.loads(file.read_bytes())
    try:
        algorithm: Algorithm = pickle.loads(first)
    except Exception as error:
        if not second:
            raise
        print(
            f"warning: your modules cannot be rebuilt in another process ({error!r}), so they are "
            "imported from their files, without any change that you have made to them in memory"
        )
        algorithm = pickle.loads(second[0])
    return algorithm


def _recorded(pieces: Iterator[bytes], of_this_trial: list[bytes]) -> Iterator[bytes]:
    for piece in pieces:
        # msp-sim waits for all the answers of a trial, so the next one starts a piece.
        if piece.startswith(b"problem"):
            of_this_trial.clear()
        of_this_trial.append(piece)
        yield piece


def _leave_word(folder: Path, name: str, error: BaseException, trial: bytes) -> None:
    """Prints only the file's name. That reaches msp-sim's message, which the package completes."""
    from .tracebacks import users_part

    pickled = b""
    with suppress(Exception):
        pickled = pickle.dumps(error)
    trial = b"" if isinstance(error, NoTerminalError | MemoryError) else trial
    file = folder / (RAISED_PREFIX + os.urandom(8).hex())
    file.write_bytes(pickle.dumps((name, users_part(error), trial, pickled)))
    print(f"\n{file.name}")


def _repeat_answers(folder: Path, key: str, name: str, answers: TextIO) -> None:
    answers.write((folder / file_name(key, name, "greeting")).read_text(encoding="utf-8"))
    for piece in read_input(answers):
        if piece.startswith(b"problem"):
            with (folder / file_name(key, name, "answers")).open(encoding="utf-8") as stored:
                shutil.copyfileobj(stored, answers)


if __name__ == "__main__":
    _main(sys.argv[1], "--repeat-answers" in sys.argv)
