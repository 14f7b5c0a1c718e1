"""The manual's examples run, its links lead somewhere, and its generated tables are current."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
import tomli_w

import radier
from helpers.small_raft import ROOT
from tools.manual import DOCS, filled

pytestmark = pytest.mark.usefixtures("short_descents")
README = ROOT / "README.md"
COARSE = {"mesh_size": 4}  # for sweeps and searches, which are only to be seen to run
PAGES = {path: path.read_text("utf-8") for path in [README, *sorted(DOCS.rglob("*.md"))]}


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)
    return [(language, text) for language, text in found if language in languages]


def is_whole(text):
    keys = tomllib.loads(text)
    return "kind" in keys or ("soil" in keys and bool({"raft", "piles"} & keys.keys()))


def own_study(page):
    return next((text for _, text in blocks(page, "toml") if is_whole(text)), None)


def completed(page, text):
    """A fragment's keys laid over its page's study, or else over the README's."""
    if is_whole(text):
        return text
    keys, extra = tomllib.loads(own_study(page) or own_study(README)), tomllib.loads(text)
    if not own_study(page):
        del keys["sweep"], keys["optimise"]
        keys["loads"] += [{"pressure": 20, "case": "live"}] * ("combinations" in extra)
    for name, part in extra.items():
        joins = isinstance(part, dict) and name not in ("sweep", "optimise", "ground_movement")
        keys[name] = keys.get(name, {}) | part if joins else part
    return tomli_w.dumps(keys)


def follow(run, pages):
    """As a reader would: save the study under the name that the page uses, and type the rest."""
    names, keys = {}, tomllib.loads(own_study(pages[0]))
    saved = tomli_w.dumps(keys | ({"raft": keys["raft"] | COARSE} if "raft" in keys else {}))
    for page in pages:
        for language, text in blocks(page, "sh", "python"):
            for name in re.findall(r"(?<![\w/-])[\w-]+\.toml", text):
                if not Path(name).exists():
                    Path(name).write_text(saved, "utf-8")
            if language == "python":
                exec(text, names)
            for line in text.splitlines() if language == "sh" else ():
                if (words := shlex.split(line, comments=True))[:1] == ["radier"]:
                    status, _, errors = run(*words[1:])
                    assert status == 0, (page.name, line, errors)
    return names


@pytest.mark.slow
def test_the_readme_and_the_pages_that_build_on_it(run):
    names = follow(run, [README, *(page for page in PAGES if not own_study(page))])
    assert len(names["trials"]) == 3


@pytest.mark.parametrize(
    "page", [page for page in PAGES if own_study(page) and page != README], ids=lambda p: p.stem
)
def test_a_page_with_a_study_of_its_own(run, page):
    Path("own.toml").write_text(own_study(page), "utf-8")
    assert radier.solve(radier.load("own.toml")).data_vars
    follow(run, [page])


SNIPPETS = {
    f"{page.stem}-{index}": (page, text)
    for page in PAGES
    for index, (_, text) in enumerate(blocks(page, "toml"))
    if text != own_study(page)
}


@pytest.mark.parametrize(("page", "text"), SNIPPETS.values(), ids=SNIPPETS)
def test_every_other_snippet_makes_a_valid_study(run, page, text):
    Path("study.toml").write_text(completed(page, text), "utf-8")
    status, _, errors = run("check", "study.toml")
    assert status == 0, errors


def anchors(path):
    headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", text):
            target = path.parent / target if target else path
            assert target.exists(), (path.name, target)
            assert not anchor or anchor in anchors(target), (path.name, anchor)


def test_the_readme_lists_every_page():
    pages = [page.relative_to(ROOT).as_posix() for page in DOCS.rglob("*.md")]
    unlisted = [page for page in pages if f"({page})" not in PAGES[README]]
    assert [page for page in unlisted if not page.startswith("docs/reference/")] == []


def test_the_reference_is_current():
    """`make docs` mends a failure."""
    for page in (DOCS / "reference").glob("*.md"):
        assert PAGES[page] == filled(page)
