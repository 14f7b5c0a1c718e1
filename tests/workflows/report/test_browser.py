"""Pages in headless Chromium, opened from their files with the network switched off."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

import radier
from mechanics import SOIL, winkler
from small import ROOT

HOSTILE = "</script><b>$x^ & {{ 7 * 7 }}"
MIXES = {"G+Q/2": {"dead": 1}, HOSTILE: {"dead": 2}}
A4_TEXT_WIDTH = 680  # pixels


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        without = pytest.fail if os.environ.get("RADIER_TEST_BROWSER") else pytest.skip
        without("Chromium is not installed; on Debian, apt-get install chromium")
    with sync_playwright() as playwright:
        no_hosts = "--host-resolver-rules=MAP * ~NOTFOUND"
        chromium = playwright.chromium.launch(executable_path=program, args=[no_hosts])
        yield chromium
        chromium.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's report; afterwards, holds it to what every page must do."""

    @contextmanager
    def report(result):
        (path,) = radier.report(result, tmp_path / "report.html")
        page, requests, faults = browser.new_page(offline=True), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.goto(path.as_uri())
        assert page.locator("h2").all_inner_texts()[:2] == ["Answer", "Inputs"]
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        yield page
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
        assert page.locator("select:visible").count() == 0
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert faults == []
        page.close()

    return report


def test_a_solve_shows_one_combination_and_prints_them_all(opened):
    study = radier.Study(
        title=HOSTILE,
        soil=SOIL,
        piles={"positions": [[0, 0]], "names": [HOSTILE], "length": 9, "diameter": 0.5},
        loads=[{"at": [0, 0], "vertical": 100}],
        combinations=MIXES,
    )
    with opened(radier.solve(study)) as page:
        shown = page.locator(".combination > h3:visible")
        assert page.title() == page.inner_text("h1") == HOSTILE
        assert HOSTILE in page.locator("th").all_inner_texts()
        assert shown.all_inner_texts() == [f"Combination {HOSTILE}"]
        page.select_option("#combination", label="G+Q/2")
        assert shown.all_inner_texts() == ["Combination G+Q/2"]
        page.emulate_media(media="print")
        assert shown.count() == 2


def test_a_sweeps_selectors_choose_the_cases_that_are_drawn(opened):
    """A slab on springs settles by pressure over modulus."""
    raft = {"rectangle": [4, 4], "rigid": True, "mesh_size": 2, "bearing_limit": 300}
    study = radier.Study(
        soil=winkler(1e4), raft=raft, loads=[{"pressure": 100}], combinations=MIXES
    )
    axes = {
        "loads.0.pressure": [100, 20, 40, 400],
        "soil.subgrade_modulus": [1e4, 2e4, 4e4],
        "soil.modulus_factor": [1, 2],
    }
    grid = radier.sweep(study, axes, workers=1)
    with opened(grid[["settlement_max", "total_load", "status", "reason"]]) as page:

        def values(chart):
            titles = page.locator(f"#{chart} title").all_text_contents()
            return [re.match(r"(.*?) at ", title)[1] for title in titles]

        assert values("chart") == ["4", "8", "20", "2", "4", "10", "1", "2", "5"]
        assert values("map").count("no finite value") == 3
        page.select_option("#at-combination", label="G+Q/2")
        page.select_option("#at-soil_modulus_factor", label="2")
        assert values("chart")[:3] == ["1", "2", "5"]
        page.select_option("#along", label="soil.subgrade_modulus (kN/m³)")
        assert values("chart")[:3] == ["1", "0.5", "0.25"]
        page.select_option("#across", label="(one curve)")
        page.select_option("#result", label="Total downward load")
        page.select_option("#at-loads_0_pressure", label="100")
        assert values("chart") == ["1,600"] * 3
        assert page.locator("#map").is_hidden()


def test_an_optimisation_stored_by_the_last_release_opens(opened):
    with opened(ROOT / "tests/fixtures/format-1/search") as page:
        assert "The one limit is met" in page.inner_text("#verdict")
        figures = page.locator("figure").evaluate_all("all => all.map((f) => f.dataset.picture)")
        assert figures[:4] == ["model", "layout", "convergence", "settlement"]
