"""Spells the exceptions of a user's class."""

import traceback
from pathlib import Path


def users_part(error: BaseException) -> str:
    """The last frames of its traceback, and the exception. Our own frames are left out."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [it for it in frames if Path(it.filename).parent != Path(__file__).parent]
    return "".join([*traceback.format_list(theirs[-4:]), summary(error)])


def summary(error: BaseException) -> str:
    """Such as `KeyError: 3`."""
    text = "".join(traceback.format_exception_only(error)).strip()
    return text.removeprefix(f"{__package__}.program.")
