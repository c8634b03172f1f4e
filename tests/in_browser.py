"""The report and the replay, in Chromium. Only `.ci/run` runs this file, by naming it."""

import json
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import sync_playwright

HOSTILE = "</script><img src=x onerror=alert(1)>&amp;"
# The height that each packing is drawn to, in pixels: the span of its rows that are mostly inked.
# Labels and the frame of the close view ink too little of a row to count.
DRAWN_HEIGHTS = """[...document.querySelectorAll('canvas.whole')].map(canvas => {
    const { width, height } = canvas
    const pixels = canvas.getContext('2d').getImageData(0, 0, width, height).data
    const inked = Array(height).fill(0)
    for (let at = 0; at < pixels.length; at += 4) {
        const [red, green, blue, opacity] = pixels.slice(at, at + 4)
        if (opacity > 127 && Math.min(red, green, blue) < 200) inked[Math.floor(at / 4 / width)]++
    }
    const isMostlyInked = count => count > width / 2
    return inked.findLastIndex(isMostlyInked) - inked.findIndex(isMostlyInked)
})"""
CUT_OFF = """[...document.querySelectorAll('.table, pre, img')]
    .filter(it => it.scrollWidth > it.clientWidth + 1).length"""


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "install Debian's chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(params=[1440, 390], ids=["wide", "narrow"])
def visit(browser, tmp_path, request):
    """Opens a page. The test fails if it logs an error, asks for anything, or scrolls sideways."""
    page = browser.new_page(viewport={"width": request.param, "height": 844})
    faults, requests = [], []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append("a script ran"), dialog.dismiss()))
    page.on("request", lambda it: it.url.startswith("data:") or requests.append(it.url))

    def open_page(name):
        page.goto((tmp_path / name).as_uri())
        return page

    yield open_page
    assert (faults, set(requests)) == ([], {page.url.split("#")[0]})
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


def test_no_table_is_cut_off_on_a_screen_or_in_print_and_the_keyboard_unfolds(msp_sim, visit):
    laws = "--widths uniform,power:2,uniform:0.2:0.4"
    algorithms = "--algo a,storeys,shelf,on-demand"
    msp_sim(f"sweep --n 100..1e4 --k 1,sqrt {algorithms} {laws} --trials 10 --out a.csv")
    msp_sim("report a.csv --out r.html --only answer,winners,overview,ratios,growth,waste,claims")
    page = visit("r.html")
    folded = page.locator("details table").first
    assert not folded.is_visible()
    page.locator("details:has(table) summary").first.focus()
    page.keyboard.press("Enter")
    assert folded.is_visible()
    page.get_by_role("link", name="How to cite").click()
    assert page.locator(":target").inner_text() == "How to cite"
    page.evaluate("document.querySelectorAll('details').forEach(it => it.open = true)")
    assert page.evaluate(CUT_OFF) == 0
    page.evaluate("document.querySelectorAll('details').forEach(it => it.open = false)")
    screen = page.viewport_size
    page.emulate_media(media="print")
    # A4 less its margins.
    page.set_viewport_size({"width": 700, "height": 1000})
    assert page.evaluate(
        "[...document.querySelectorAll('table')].every(it => it.checkVisibility())"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    page.emulate_media(media="screen")
    page.set_viewport_size(screen)


def shown(page):
    count = int(page.inner_text("#status").split(" of ")[0].replace(",", ""))
    assert int(page.input_value("#time")) == count
    return count


def test_the_replay_follows_slider_and_keys_and_ids_stay_text(msp_sim, visit, tmp_path):
    (tmp_path / "<b>.csv").write_text(f"id,w,h\nfirst,4,3\n{HOSTILE},6,1\nlast,10,2\n")
    msp_sim("pack --strip-width 10 --algo bottom-left,shelf --html p.html", "<b>.csv")
    page = visit("p.html")
    page.fill("#time", "2")
    # On a tie, neither is marked as the lowest.
    assert page.locator(".totals").all_inner_texts() == ["height 3, waste\u00a012"] * 2
    assert page.inner_text("#packing1 .destination") == "It went to strip 1, at height 0."
    assert HOSTILE in page.inner_text("#status") and "<b>.csv" in page.title()
    assert page.locator("img, b").count() == 0 and page.is_disabled("#overflow")
    for key, count in [("Home", 0), ("ArrowRight", 1), ("End", 3), ("ArrowLeft", 2), ("Home", 0)]:
        page.keyboard.press(key)
        assert shown(page) == count
    page.keyboard.press("Space")
    page.get_by_text("3 of 3").wait_for()
    assert page.inner_text("#packing1 .totals").startswith("height 5, waste\u00a012")


def test_a_replay_of_two_algorithms_fits_the_screen_at_one_scale(msp_sim, visit):
    msp_sim("pack --n 5000 --k 4 --algo a,storeys --html p.html")
    page = visit("p.html")
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    assert page.inner_text("#packing1 .totals").endswith("(lowest)")
    a, storeys = page.evaluate(DRAWN_HEIGHTS)
    assert 150 < storeys < a < 1.03 * storeys
    page.fill("#time", "2500")
    assert page.inner_text(".totals.lowest").endswith("(lowest so far)")


def test_next_overflow_finds_each_in_turn(msp_sim, visit):
    rows = msp_sim("pack --n 400 --k 4 --out - --html p.html").splitlines()[1:]
    overflows = [number for number, row in enumerate(rows, 1) if "overflow" in row]
    page = visit("p.html")
    for expected in [*overflows, overflows[0]]:
        page.keyboard.press("o")
        assert shown(page) == expected and "as overflow" in page.inner_text(".destination")
    assert "overflow: no room" in page.inner_text(".legend")


def test_space_plays_after_a_click_and_going_back_keeps_the_slider_true(msp_sim, visit):
    msp_sim("pack --n 5000 --k 4 --html p.html")
    page = visit("p.html")
    page.fill("#time", "100")
    page.click("#step")
    page.keyboard.press("Space")
    page.wait_for_function("() => document.getElementById('time').valueAsNumber > 110")
    page.keyboard.press("Space")
    assert page.inner_text("#play") == "Play" and shown(page) < 5000
    page.goto("about:blank")
    page.go_back()
    page.wait_for_timeout(200)
    shown(page)


def test_titles_and_sizes_are_true(msp_sim, visit, tmp_path):
    (tmp_path / "jobs.csv").write_text("w,h\n3,1234567\n5,1234.56789\n")
    msp_sim("pack jobs.csv --strip-width 8 --k 1 --algo bottom-left --html p.html")
    page = visit("p.html")
    assert page.inner_text("#status").endswith("width 5 and height 1,234.56789")
    assert page.inner_text(".totals").startswith("height ≈\u00a01,234,567,")
    for algorithms, title in [("a1", "in 1 strip"), ("trushnikov", "in 1 strip"), ("a,a1", "")]:
        text = msp_sim(f"pack --n 40 --k 4 --algo {algorithms} --html -")
        assert f"<title>{f'40 rectangles {title}'.strip()} (seed 1" in text


def test_the_largest_replay_jumps_anywhere_and_a_larger_one_is_refused(msp_sim, visit):
    msp_sim("pack --n 20000 --k 8 --algo a,on-demand --html p.html")
    page = visit("p.html")
    for count in [12345, 7, 19999, 12346, 0, 20000]:
        page.fill("#time", str(count))
        assert shown(page) == count
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        msp_sim("pack --n 20001 --html q.html")
    assert refusal.value.returncode == 2
