"""The report as LaTeX, compiled. Only `.ci/run` runs this file, by naming it."""

import re
import subprocess

PLANS = {
    "laws": "--n 100..1e4 --k 1,sqrt --algo a,a1,shelf,storeys --widths uniform,power:2,grid:5",
    "rules": "--n 1e4 --k n^0.25,n^(1/3) --d sqrt/4..32*sqrt --param forecast=0.5,1",
    "strips": "--n 1e4 --k 1..60:+1 --algo shelf,best-fit --widths grid:1 --heights grid:1",
    "many": "--n 100..1e4 --k sqrt*ln,n^0.75 --d 2*k,2*sqrt --engine leap",
    "own": "--n 100 --algo a,shelf --widths cdf:$a_1^%#&é.csv --order given,width-up",
}
REPORTS = {name: f"{name}.csv" for name in PLANS} | {
    "pooled": "laws.csv many.csv --pool-engines --of overflow_height --series a",
    "heights": "laws.csv --of height --series widths=uniform",
    "containers": "rules.csv --of container_waste",
}


def test_several_reports_compile_in_one_paper_and_fit_its_pages(msp_sim, tmp_path):
    body = ""
    (tmp_path / "$a_1^%#&é.csv").write_text("size,probability\n0,0\n0.5,1\n")
    for name, plan in PLANS.items():
        msp_sim(f"sweep {plan} --trials 10 --out {name}.csv")
    for name, report in REPORTS.items():
        msp_sim(f"report {report} --label-prefix {name} --out {name}.tex")
        labels = re.findall(r"\\label\{(.*?)\}", (tmp_path / f"{name}.tex").read_text())
        body += f"\\input{{{name}}}\\clearpage " + " ".join(f"\\ref{{{it}}}" for it in labels)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\usepackage{hyperref}"
        rf"\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "paper.tex"]
    for _ in range(2):
        log = subprocess.check_output(command, cwd=tmp_path, text=True, errors="replace")
    assert re.findall(r"Overfull.*|Float too large.*|.*undefined.*|.*multiply.*", log) == []
