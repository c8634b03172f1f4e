"""The manual's commands print what it shows, and its links and numbers lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from msp_sim.plotting import FIGURES

PROJECT = Path(__file__).resolve().parent.parent
GUIDES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/guides/*.md"))]
PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)
# On a slow machine, a sweep prints such lines now and then.
PROGRESS = re.compile(r"^.*% of .* rectangles, .*ETA.*\n", re.M)


def read(path):
    return path.read_text(encoding="utf-8")


def matches(shown, printed):
    """A line of `...` stands for any lines, and `...` in a line for any text."""
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else re.escape(line).replace(r"\.\.\.", ".*") + "\n"
        for line in shown.splitlines()
    )
    return re.fullmatch(pattern, printed) is not None


def with_test_build(command, binary):
    """`cargo run --release` would build everything again."""
    command = command.replace("cargo run --release -- ", "msp-sim ")
    return re.sub(
        r"cargo run --release --example (\w+) --", rf"'{binary.parent}/examples/\1'", command
    )


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_a_guides_commands_print_what_it_shows(guide, package, binary, tmp_path, monkeypatch):
    folders = [str(binary.parent), str(Path(sys.executable).parent), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(folders))
    monkeypatch.delenv("COLUMNS", raising=False)
    (tmp_path / "examples").symlink_to(PROJECT / "examples")
    blocks = BLOCK.findall(read(guide))
    assert "console" in dict(blocks)
    for language, text in blocks:
        if language == "sh":
            continue  # These install something, or need a cluster.
        if language != "console":
            # A script's first line is a comment with the name under which the reader saves it.
            (tmp_path / re.match(r"# (\S+)\n", text)[1]).write_text(text, encoding="utf-8")
            continue
        assert text.startswith("$ ")
        for step in re.split(r"^\$ ", text, flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            if command.startswith("gnuplot") and not shutil.which("gnuplot"):
                pytest.skip("the guide is right up to its last step, which needs gnuplot")
            ran = subprocess.run(
                ["bash", "-c", with_test_build(command, binary)],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
            )
            printed = PROGRESS.sub("", ran.stdout)
            assert ran.returncode == 0 and matches(shown, printed), f"$ {command}\n{printed}"


def test_wrong_output_is_noticed():
    assert matches("...\nmean 1.5 in ...\n", "title\nmean 1.5 in 2 s\n") and matches("", "")
    assert not matches("...\nmean 1.5\n...\n", "title\nmean 1.55\n")
    assert not matches("mean 1.5\n", "mean 1.5\nwarning\n") and not matches("", "warning\n")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(link, start):
    """`start` is the file that the link is relative to."""
    path, _, anchor = link.partition("#")
    target = start.parent / path if path else start
    return target.exists() and (not anchor or anchor in anchors(target))


def links(page):
    return re.findall(r"\]\(([^)]+)\)", BLOCK.sub("", read(page)))


def test_every_link_leads_to_a_file_and_a_heading():
    assert not leads_somewhere("docs/findings.md#no-such-heading", PROJECT / "README.md")
    assert not leads_somewhere("docs/no-such-page.md", PROJECT / "README.md")
    broken = [(page, it) for page in PAGES for it in links(page) if not leads_somewhere(it, page)]
    assert broken == []


def test_the_readme_lists_every_page():
    assert {PROJECT / link for link in links(PAGES[0])} >= set(PAGES[1:])


def test_pages_help_messages_and_comments_name_only_files_that_exist():
    folders = ["src", "python", "scripts", "examples", "benches", "configs", "tests/suite"]
    kinds = {".rs", ".py", ".sh", ".toml", ".js", ".ipynb"}
    sources = [it for name in folders for it in (PROJECT / name).rglob("*") if it.suffix in kinds]
    path = r"(?<![\w/])(?:docs|src|scripts|examples|configs|tests|python)/[\w/-]+\.\w+(?:#[\w-]+)?"
    named = {name for file in [*sources, *PAGES] for name in re.findall(path, read(file))}
    assert "docs/guides/check-the-bound.md" in named
    assert [name for name in named if not leads_somewhere(name, PROJECT / "README.md")] == []


def test_the_findings_quote_their_intervals_from_the_stored_reports():
    interval = r"[\d.]+ ± [\d.]*\d|-?[\d.]+ \(-?[\d.]+ to -?[\d.]+\)"
    reports = "".join(map(read, PROJECT.glob("results/reference/*.md")))
    quoted = set(re.findall(interval, read(PROJECT / "docs/findings.md").replace("−", "-")))
    assert quoted and quoted - set(re.findall(interval, reports)) == set()


def test_the_help_describes_every_figure_and_every_part_of_a_report(binary, msp_sim, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def described(command, heading):
        section = msp_sim(f"{command} --help").partition(f"{heading}:\n")[2].partition("\n\n")[0]
        return {name for line in section.splitlines() for name in line.split("  ")[1].split(", ")}

    assert described("plot", "Figures") == set(FIGURES)
    refusal = subprocess.run([binary, "report", "x", "--only=?"], capture_output=True, text=True)
    parts = re.search(r"possible values: all, (.*)]", refusal.stderr)[1].split(", ")
    assert described("report", "Parts") == set(parts)
