"""Pages in headless Chromium, opened from their files with the network switched off."""

import base64
import math
import os
import re
import shutil
from contextlib import contextmanager
from functools import cache
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

import radier
from helpers.mechanics import SOIL, winkler
from helpers.report_reading import key_names
from helpers.small_raft import ROOT, small_study

HOSTILE = "</script><b>$x^ & {{ 7 * 7 }}"
MIXES = {"G+Q/2": {"dead": 1}, HOSTILE: {"dead": 2}}
A4_TEXT_WIDTH = 680  # pixels
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True}
MARKS = ["A1", "A2", "B1", "B2"]
SEED, LIMIT = 0, 0.013
LEAVING = (
    lambda page: (page.goto("about:blank"), page.go_back()),
    lambda page: page.reload(),
    lambda page: (page.click("nav a"), page.go_back()),
)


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


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The page of what a function gives, written once for all the tests that open it."""

    @cache
    def page(make):
        folder = tmp_path_factory.mktemp("report")
        return radier.report(make(folder), folder / "report.html")[0]

    return page


@pytest.fixture
def opened(browser, written):
    """Opens a report; afterwards, holds it to what every page must do."""

    @contextmanager
    def report(make, **device):
        path = written(make)
        page, requests, faults = browser.new_page(offline=True, **device), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.goto(path.as_uri())
        assert page.locator("h2").all_inner_texts()[:2] == ["Answer", "Inputs"]
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
        yield page
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH
        assert page.locator("select:visible").count() == 0
        assert {url for url in requests if not url.startswith("data:")} == {path.as_uri()}
        assert faults == []
        page.close()

    return report


def slab(**keys):
    """It settles by pressure over modulus: 10 mm."""
    raft = {"rectangle": [4, 4], "rigid": True, "mesh_size": 2, "bearing_limit": 300}
    return radier.Study(soil=winkler(1e4), raft=raft, loads=[{"pressure": 100}], **keys)


def only(grid, *names):
    """Each result costs a page two pictures."""
    return grid[[*names, "status", "reason"]]


def two_piles(_):
    """They have no cap, so each carries its own load."""
    piles = {"positions": [[0, 0], [3, 1]], "names": ["P1", HOSTILE], "length": 9, "diameter": 0.5}
    loads = [{"at": [0, 0], "vertical": 100}, {"at": [3, 1], "vertical": 150}]
    study = radier.Study(title=HOSTILE, soil=SOIL, piles=piles, loads=loads, combinations=MIXES)
    return radier.solve(study).drop_vars(["shaft_force", "pile_settlement"])


def three_axes(_):
    axes = {
        "loads.0.pressure": [100, 20, 40, 400],
        "soil.subgrade_modulus": [1e4, 2e4, 4e4],
        "soil.modulus_factor": [1, 2],
        "limits": {"settlement_max": {"max": "15 mm"}},
    }
    grid = radier.sweep(slab(combinations=MIXES), axes, workers=1)
    return only(grid, "settlement_max", "total_load")


def long_labels(_):
    """Two soils whose descriptions differ only at their ends, under 13 pressures."""
    soils = [winkler(1e4) | {"modulus_factor": 1}, winkler(2e4) | {"modulus_factor": 1}]
    axes = {"loads.0.pressure": list(range(10, 140, 10)), "soil": soils}
    return only(radier.sweep(slab(), axes, workers=1), "settlement_max")


def values(page, chart="chart"):
    titles = page.locator(f"#{chart} title").all_text_contents()
    return [re.match(r"(.*?)( mm| kN)? at ", title)[1] for title in titles]


def lettering(page, picture):
    """The texts in one of the page's pictures."""
    address = page.locator(f"[data-picture={picture}] img").first.get_attribute("src")
    drawing = ElementTree.fromstring(base64.b64decode(address.partition(",")[2]))
    return ["".join(text.itertext()) for text in drawing.findall(".//{*}text")]


def rows(page, title):
    table = page.locator(".table", has=page.locator("h3", has_text=title))
    return [row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()]


def test_a_solve_shows_one_combination_and_prints_them_all(opened):
    with opened(two_piles) as page:
        shown = page.locator(".combination > h3:visible")
        assert page.title() == page.inner_text("h1") == HOSTILE
        assert HOSTILE in page.locator("th").all_inner_texts()
        assert shown.all_inner_texts() == [f"Combination {HOSTILE}"]
        page.select_option("#combination", label="G+Q/2")
        assert shown.all_inner_texts() == ["Combination G+Q/2"]
        for leave in LEAVING:
            leave(page)
            expect(page.locator("#combination option:checked")).to_have_text("G+Q/2")
            expect(shown).to_have_text("Combination G+Q/2")
        page.emulate_media(media="print")
        assert shown.count() == 2


def test_the_answer_names_the_most_loaded_pile_by_its_mark(opened):
    with opened(two_piles) as page:
        named = f"The most loaded pile is {HOSTILE}, at (3, 1), with 300 kN in {HOSTILE}."
        assert named in page.inner_text(".findings")
        assert {"P1", HOSTILE} < set(lettering(page, "pile_plan"))


def test_a_sweeps_selectors_choose_the_cases_that_are_drawn(opened):
    with opened(three_axes) as page:
        assert values(page) == ["4", "8", "20", "2", "4", "10", "1", "2", "5"]
        assert values(page, "map").count("no finite value") == 3
        page.select_option("#at-combination", label="G+Q/2")
        page.select_option("#at-soil_modulus_factor", label="2")
        assert values(page)[:3] == ["1", "2", "5"]
        page.select_option("#along", label="soil subgrade modulus (kN/m³)")
        assert values(page)[:3] == ["1", "0.5", "0.25"]
        page.select_option("#across", label="(one curve)")
        page.select_option("#result", label="Total downward load")
        page.select_option("#at-loads_0_pressure", label="100")
        assert values(page) == ["1,600"] * 3
        assert page.locator("#map").is_hidden()


def test_the_chart_is_that_of_its_selectors_on_coming_back(opened):
    with opened(three_axes) as page:
        page.select_option("#at-combination", label="G+Q/2")
        page.select_option("#at-soil_modulus_factor", label="2")
        for leave in LEAVING:
            leave(page)
            expect(page.locator("#at-soil_modulus_factor option:checked")).to_have_text("2")
            assert values(page)[:3] == ["1", "2", "5"]
        # A page that comes out of the back-forward cache runs no script but its listeners.
        page.evaluate("""() => {
            document.getElementById("at-soil_modulus_factor").selectedIndex = 0;
            dispatchEvent(new PageTransitionEvent("pageshow", {persisted: true}));
        }""")
        expect(page.locator("#chart title").first).to_have_text(re.compile("^2 mm"))


def test_a_sweeps_answer_and_charts_name_their_combination(opened):
    with opened(three_axes) as page:
        assert f"in {HOSTILE}" in page.inner_text(".card")
        assert rows(page, "Limits") == [
            ["Greatest settlement", HOSTILE, "≤ 15 mm", "20 mm", "1 case"]
        ]
        assert f"In {HOSTILE}" in lettering(page, "settlement_max")
        assert page.locator("#chart title").first.text_content().endswith(f"in {HOSTILE}")
        assert f"in {HOSTILE};" in page.inner_text("#chart ~ figcaption")
        page.select_option("#at-combination", label="G+Q/2")
        assert "in G+Q/2;" in page.inner_text("#chart ~ figcaption")


def test_a_chart_says_what_it_leaves_out_and_keeps_long_labels_apart(opened):
    def moduli(texts):
        return re.findall(r"subgrade modulus = (\d+)\s000", " ".join(" ".join(texts).split()))

    with opened(long_labels) as page:
        assert moduli(page.locator("#chart ~ .key li").all_inner_texts()) == ["10", "20"]
        for picture in ("settlement_max", "settlement_max_map"):
            assert moduli(lettering(page, picture)) == ["10", "20"]
        assert "curves" not in page.inner_text("#chart ~ figcaption")
        page.select_option("#along", label="soil")
        assert "12 of the 13 curves are drawn" in page.inner_text("#chart ~ figcaption")
        assert len(values(page, "map")) == 26
        assert {"A", "B"} < set(page.locator("#chart text").all_text_contents())
        assert moduli(page.locator("#map ~ .key li").all_inner_texts()) == ["10", "20"]


def test_a_phone_shows_every_outcome_and_a_tap_gives_a_value(opened):
    with opened(three_axes, **PHONE) as page:
        for cell in [*page.locator("#answer td").all(), page.locator("td:text-is('misses')")]:
            box = cell.bounding_box()
            assert box["x"] + box["width"] <= PHONE["viewport"]["width"]
        for chart, shape in (("chart", "circle"), ("map", ".cell")):
            page.locator(f"#{chart} {shape}", has_text=re.compile("^20 mm")).tap()
            told = page.inner_text(f"#{chart} + output")
            assert told.startswith("20 mm at pressure of load 0 (kPa) 100, soil subgrade modulus")


def sampled(_):
    """The limit lies between the worst sample and the worst case that serves for sensitivities."""
    axes = {
        "loads.0.pressure": {"distribution": "uniform", "min": 50, "max": 150},
        "soil.subgrade_modulus": {"distribution": "uniform", "min": 5e3, "max": 15e3},
        "samples": {"count": 2, "sensitivity": True, "seed": SEED},
        "limits": {"settlement_max": {"max": LIMIT}},
    }
    grid = radier.sweep(slab(), axes, workers=1)
    settlements = (grid.loads_0_pressure / grid.soil_subgrade_modulus).to_numpy().reshape(-1, 4)
    assert settlements[:, :2].max() < LIMIT < settlements[:, 2:].max()
    return only(grid, "settlement_max")


def test_the_cases_for_sensitivities_neither_miss_a_limit_nor_give_its_worst_value(opened):
    with opened(sampled) as page:
        assert "None of 4 samples misses a limit" in page.inner_text("#verdict")
        assert page.locator(".flagged").count() == 0
        ((*_, worst, chance),) = rows(page, "Limits")
        assert (float(worst.removesuffix(" mm")) < 1e3 * LIMIT, chance) == (True, "0 %")


def layout(folder):
    """The study's own piles are 5 m apart and 1.5 m from the edges of the raft."""
    rules = {"min_spacing": 4.98, "edge_distance": 1.5, "no_go": [[[-1, -1], [1, -1], [0, 1]]]}
    limits = {"pile_load_share": {"max": 0.89}, "angular_distortion": {"max": 1 / 77}}
    search = {"minimise": "settlement_max", "limits": limits, "trials": 1, **rules}
    study = small_study({"raft.mesh_size": 2.5, "piles.names": MARKS, "optimise": search})
    best = radier.optimise(study, folder / "best", workers=1)
    assert best.binding == ("min_spacing 4.98", "edge_distance 1.5")
    return folder / "best"


@pytest.mark.slow
def test_an_optimisation_has_the_rules_that_bind_and_a_plan_for_its_schedule(opened):
    with opened(layout) as page:
        binding = "spacing of piles ≥ 4.98 m; distance from a pile to an edge ≥ 1.5 m."
        assert f"bind, to within 1 %: {binding}" in page.inner_text(".findings")
        assert [row[2:] for row in rows(page, "Rules of the layout")] == [
            ["5 m", "met, within 1 %"],
            ["1.5 m", "met, within 1 %"],
            [f"{math.hypot(2.5, 1.5):.4g} m", "met"],
        ]
        schedules = page.locator("section", has=page.locator("h2", has_text="Schedules"))
        assert schedules.locator("[data-picture=pile_plan]").count() == 1
        assert [row[0] for row in rows(page, "Pile schedule")] == MARKS
        assert set(MARKS) < set(lettering(page, "pile_plan"))


@pytest.mark.slow
@pytest.mark.parametrize("make", [layout, three_axes, sampled])
def test_a_page_is_written_for_a_client(opened, make):
    with opened(make) as page:
        pictures = page.locator("[data-picture]").evaluate_all(
            "all => all.map(f => f.dataset.picture)"
        )
        texts = [text for picture in pictures for text in lettering(page, picture)]
        assert key_names("\n".join([page.inner_text("body"), *texts])) == []
        if make is layout:
            assert [row[1] for row in rows(page, "Limits")] == ["≤ 89 %", "≤ 1/77"]
            assert re.fullmatch(r"\d\d %", rows(page, "Limits")[0][2])


def test_a_search_that_fails_quotes_the_same_nearest_miss_as_the_command(opened):
    """Each limit is met by some trial, and both by none."""
    said = []

    def failed(folder):
        limits = {"settlement_max": {"max": "8 mm"}, "total_load": {"min": 2000}}
        ranges = {"loads.0.pressure": {"choices": [50, 110, 150]}}
        search = {"minimise": "tilt", "ranges": ranges, "limits": limits, "trials": 7}
        with pytest.raises(radier.NoSolutionError) as error:
            radier.optimise(slab(optimise=search), folder / "none", workers=1)
        said.append(str(error.value))
        return folder / "none"

    with opened(failed) as page:
        assert re.findall(r"it has ([\d.]+)", said[0]) == ["0.011", "1760"]
        assert [row[2] for row in rows(page, "Limits")] == ["11 mm", "1,760 kN"]
        trial = re.search(r"trial \d+", said[0])[0]
        assert f"The nearest is {trial}," in page.inner_text(".findings")


@pytest.mark.slow
def test_an_optimisation_stored_by_the_last_release_opens(opened):
    with opened(lambda _: ROOT / "tests/fixtures/format-1/search") as page:
        assert "The one limit is met" in page.inner_text("#verdict")
        figures = page.locator("figure").evaluate_all("all => all.map((f) => f.dataset.picture)")
        assert figures[:5] == ["model", "layout", "convergence", "pile_plan", "settlement"]
