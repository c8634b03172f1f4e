"""The report and the replay, in Chromium. Only `.ci/run` runs this file, by naming it."""

import json
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import sync_playwright

HOSTILE = "</script><img src=x onerror=alert(1)>&amp;"
SHOWN = """[...document.querySelectorAll('#packing0 .arrivals')]
    .filter(group => group.style.display != 'none')
    .flatMap(group => [...group.children])
    .filter(shape => shape.style.display != 'none').length"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "install Debian's chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(params=[1280, 380], ids=["wide", "narrow"])
def visit(browser, tmp_path, request):
    """Opens a page. The test fails if it logs an error, asks for anything, or scrolls sideways."""
    page = browser.new_page(viewport={"width": request.param, "height": 800})
    faults, requests = [], []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
    page.on("request", lambda it: it.url.startswith("data:") or requests.append(it.url))

    def open_page(name):
        page.goto((tmp_path / name).as_uri())
        return page

    yield open_page
    assert (faults, requests) == ([], [page.url])
    assert page.evaluate("document.documentElement.scrollWidth") <= request.param
    page.close()


def test_the_report_has_its_answer_figures_and_command(msp_sim, visit, monkeypatch):
    monkeypatch.setenv("MSP_SIM_PYTHON", sys.executable)
    name = "<img src=x>.csv"
    msp_sim("sweep --n 100..1e4 --k 1,sqrt --algo a,storeys --trials 20 --out", name)
    msp_sim("report --out r.html", name)
    page = visit("r.html")
    text = " ".join(page.inner_text("body").split())
    assert json.loads(msp_sim("report --format json", name))["answer"] in text
    assert name in page.title() and "msp-sim sweep" in text
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 3 and min(widths) > 0


def test_the_replay_follows_slider_and_keys_and_ids_stay_text(msp_sim, visit, tmp_path):
    (tmp_path / "<b>.csv").write_text(f"id,w,h\nfirst,4,3\n{HOSTILE},6,1\nlast,10,2\n")
    msp_sim("pack --strip-width 10 --algo bottom-left,shelf --html p.html", "<b>.csv")
    page = visit("p.html")
    page.fill("#time", "2")
    assert page.evaluate(SHOWN) == 2
    assert page.inner_text("#packing0 p") == "height 3, waste 12"
    assert HOSTILE in page.inner_text("#status") and "<b>.csv" in page.title()
    assert page.locator("img, b").count() == 0
    for key, count in [("Home", 0), ("ArrowRight", 1), ("End", 3), ("ArrowLeft", 2), ("Home", 0)]:
        page.keyboard.press(key)
        assert page.evaluate(SHOWN) == count
    page.keyboard.press("Space")
    page.get_by_text("3 of 3").wait_for()
    assert page.inner_text("#packing0 p") == "height 5, waste 12"


def test_the_largest_replay_jumps_anywhere_and_a_larger_one_is_refused(msp_sim, visit):
    msp_sim("pack --n 20000 --k 8 --algo a,on-demand --html p.html")
    page = visit("p.html")
    for count in [12345, 7, 19999, 12346, 0, 20000]:
        page.fill("#time", str(count))
        assert page.evaluate(SHOWN) == count
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        msp_sim("pack --n 20001 --html q.html")
    assert refusal.value.returncode == 2
