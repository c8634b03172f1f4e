"""What the crate and the source distribution hold. maturin takes the files that cargo lists."""

import os
import re
import subprocess
from pathlib import Path


def test_every_link_in_the_packaged_pages_leads_to_a_packaged_file(project):
    command = ["cargo", "package", "--list", "--allow-dirty", "--offline"]
    files = set(subprocess.check_output(command, cwd=project, text=True).splitlines())
    targets = {
        os.path.normpath(Path(page).parent / link)
        for page in files
        if page.endswith(".md")
        for link in re.findall(r"\]\(([^)#:]+)[)#]", (project / page).read_text(encoding="utf-8"))
    }
    assert "docs/reference/limits.md" in targets and not targets - files


def test_the_citation_has_the_version_a_date_and_the_paper(project):
    citation = (project / "CITATION.cff").read_text()
    version = re.search(r'^version = "(.*)"', (project / "Cargo.toml").read_text(), re.M)[1]
    assert f"\nversion: {version}\n" in citation
    assert re.search(r"^date-released: \d{4}-\d\d-\d\d$", citation, re.M)
    assert "doi: 10.15514/ISPRAS-2017-29(6)-13" in citation.partition("\nreferences:")[2]
