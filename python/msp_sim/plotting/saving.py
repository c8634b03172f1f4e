"""Names figures and saves them. msp-sim itself decides which files they may replace."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from .. import binary
from ..binary import Error, InputError
from .page import NARROW, STYLE

CREATOR = f"A figure by msp-sim, drawn with Matplotlib {mpl.__version__}"
# Without a date, the same results give the same bytes.
METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": CREATOR},
    "svg": {"Creator": CREATOR, "Date": None},
    "pdf": {"Creator": CREATOR, "CreationDate": None},
}


@dataclass
class Drawn:
    """A figure, its name, the first file that it shows, and its column unless that is the waste."""

    source: Path
    name: str
    figure: Figure
    column: str = ""


def save(
    drawn: list[Drawn], folder: Path, format: str, inputs: list[Path], force: bool
) -> list[Path]:
    """Writes each figure as SOURCE-[COLUMN-]NAME.FORMAT, and returns the paths.

    A refusal writes none.
    """
    format = format.strip().lower()
    if format not in METADATA:
        raise InputError(f"--format: unknown format `{format}`; choose from {', '.join(METADATA)}")
    stems = ["-".join(filter(None, [_stem(one), one.column, one.name])) for one in drawn]
    paths = [folder / f"{stem}.{format}" for stem in stems]
    command = ["store-figures", f"--format={format}"]
    command += [f"--input={file}" for file in inputs] + (["--force"] if force else [])
    with tempfile.TemporaryDirectory() as drafts:
        for number, (one, path) in enumerate(zip(drawn, paths, strict=True)):
            draft = Path(drafts, f"{number}.{format}")
            _render(one.figure, draft, path)
            command.append(f"--draft={draft}")
        binary.run([*command, "--", *paths])
    return paths


def _stem(drawn: Drawn) -> str:
    source = drawn.source
    if source.name == "-":
        return "stdin"
    # The end of `f0.5` or `run.v2` is no extension: it tells the file from `f0.9` or `run.v3`.
    stem = source.stem if source.suffix[1:].isalpha() else source.name
    return stem.removesuffix(f"-{drawn.name}")


def _render(figure: Figure, draft: Path, path: Path) -> None:
    is_narrow = figure.get_figwidth() < NARROW
    try:
        with mpl.rc_context(STYLE | {"font.size": 8 if is_narrow else 9}):
            figure.savefig(
                draft, dpi=300 if is_narrow else 200, metadata=METADATA[draft.suffix[1:]]
            )
    except OSError as error:
        raise Error(f"cannot write {draft}: {error.strerror}; make room in TMPDIR") from error
    except ValueError as error:
        raise InputError(
            f"cannot set the text of {path}: {str(error).strip()}\ncheck the formulas in --title"
        ) from error
