"""Reports are written for a client: in words, percentages and fractions."""

import re

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text

import radier
from helpers.mechanics import SOIL, winkler
from helpers.report_reading import document, key_names
from helpers.small_raft import ROOT, small_study
from radier.kinds.foundation.present.pictures.key_plan import key_plans
from radier.kinds.registry import KINDS, kind_named
from radier.present.pages.common.wording import Messages, key_name
from radier.present.pages.sweep.labels import namer, shortened
from radier.present.style.numbers import report_figure
from radier.present.tables.document import Combinations, Gallery, Table, pictures_in
from radier.study.keys import owner_of


def keys_of(schema, path=()):
    owner = owner_of(schema, (*path, "0") if path else ())
    for name in owner.model_fields if owner else ():
        yield ".".join([*path, name])
        yield from keys_of(schema, (*path, name))


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_has_words_of_its_own(kind):
    keys = [key for key in keys_of(kind_named(kind).schema) if ".optimise" not in key]
    names = [key_name(key) for key in keys]
    assert len(set(names)) == len(keys) > 30
    assert (
        key_names("\n".join(n for k, n in zip(keys, names, strict=True) if "sections." not in k))
        == []
    )


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("piles.length", "pile length"),
        ("piles.length.3", "length of pile 3"),
        ("piles.positions.3.1", "position along y of pile 3"),
        ("soil.layers.1.poisson", "Poisson's ratio of soil layer 1"),
        ("raft.rectangle.0", "raft size in plan along x"),
        ("loads.2.fx", "force along x of load 2"),
        ("combinations.ULS_1.self_weight", "factor on self_weight in combination ULS_1"),
        ("frame.sections.col_max.EI", "EI of frame section col_max"),
    ],
)
def test_a_key_in_words(key, words):
    assert key_name(key) == words


@pytest.mark.parametrize(
    ("said", "written"),
    [
        ("moment_max lies at a corner", "the greatest moment lies at a corner"),
        (
            "only 7% is in contact; reduce raft.mesh_size",
            "only 7 % is in contact; reduce the raft mesh size",
        ),
        ('set raft.contact = "none" to clear it', 'set the raft contact to "none" to clear it'),
        (
            "shaft_limit acts; [interface] limits",
            "the limiting shaft friction acts; the interface limits",
        ),
        ("case_type = my_type, x = pile_x", "case type = my_type, x = pile_x"),
        ("piles.csv and data/pile_load.xlsx: total_load.csv", None),
        ("combination pile_load: the heads of piles raft.radius, 5% overhang", None),
    ],
)
def test_a_message_loses_its_keys_and_keeps_the_users_names(said, written):
    names = {
        "piles.names": ["raft.radius", "5%", "C", "D"],
        "combinations": {"pile_load": {"dead": 1}},
    }
    assert Messages(small_study(names)).in_words(said) == (written or said)


@pytest.mark.parametrize(
    ("name", "unit", "value", "text"),
    [
        ("pile_load_share", "1", 0.8873, "89"),
        ("pile_utilisation_max", "1", 0.997, "99.7"),
        ("pile_utilisation_max", "1", 1.234, "123"),
        ("volume_loss", "1", 0.00134, "0.13"),
        ("angular_distortion", "rad", 0.013, "1/77"),
        ("tilt", "rad", 0.4, "1/2.5"),
        ("factor_of_safety", "1", 2.5, "2.5"),
    ],
)
def test_shares_are_percentages_and_angles_are_fractions(name, unit, value, text):
    assert report_figure(name, unit, value) == text


def words_of(blocks):
    for block in blocks:
        if isinstance(block, Combinations):
            yield from words_of(next(iter(block.blocks.values())))
        elif isinstance(block, Gallery):
            for picture in pictures_in([block]):
                yield picture.caption
                yield from (text.get_text() for text in picture.draw().findobj(Text))
        elif isinstance(block, Table):
            yield from (block.title, block.note, *block.headings, *np.ravel(block.rows))
        else:
            yield str(block[0])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["strip-footing", "mazzilli-portal", "strip-load", "lamas-sphere"])
def test_no_kind_of_study_shows_a_key(name):
    report = document(radier.solve(radier.load(ROOT / f"studies/{name}/{name}.toml")))
    answer = [text for part in (*report.answer.cards, *report.answer.findings) for text in part]
    blocks = [block for section in report.sections for block in section.blocks]
    assert key_names("\n".join(map(str, [*answer, *words_of(blocks)]))) == []


@given(
    st.lists(st.text("ab, ", max_size=4), min_size=1, max_size=30, unique=True)
    | st.lists(st.integers(0, 50).map(lambda n: 1 + n * 1e-9), min_size=1, unique=True),
    st.sampled_from(["", "long " * 40]),
    st.sampled_from(["", " long" * 40]),
)
def test_swept_values_that_differ_never_read_the_same(values, start, end):
    values = [f"{start}{v}{end}" if isinstance(v, str) else v for v in values]
    texts = list(map(namer(xr.DataArray(values, name="key")), values))
    assert len(set(texts)) == len(set(shortened(texts))) == len(values)


def test_a_sweeps_picture_has_fractions_and_says_what_it_leaves_out():
    raft = {"rectangle": [4, 4], "rigid": True, "mesh_size": 2}
    study = radier.Study(soil=winkler(1e4), raft=raft, loads=[{"at": [1, 0], "vertical": 100}])
    axes = {
        "loads.0.vertical": list(range(100, 1000, 100)),
        "soil.modulus_factor": list(range(1, 9)),
    }
    grid = radier.sweep(study, axes, workers=1)
    chart = radier.plot(grid, "tilt").axes[0]
    assert chart.get_title() == "7 of the 8 values of soil modulus factor are drawn"
    assert (chart.get_ylabel(), chart.yaxis.get_major_formatter()(0.002)) == ("tilt", "1/500")


def test_a_sweep_names_the_most_loaded_pile_of_all_its_cases():
    piles = {"positions": [[0, 0], [3, 0]], "names": ["A", "B"], "length": 9, "diameter": 0.5}
    loads = [{"at": [0, 0], "vertical": 100}, {"at": [3, 0], "vertical": 50}]
    study = radier.Study(soil=SOIL, piles=piles, loads=loads)
    (finding,) = document(
        radier.sweep(study, {"loads.1.vertical": [250, 50]}, workers=1)
    ).answer.findings
    assert re.fullmatch(
        r"The most loaded pile is B, at \(3, 0\), with 250 kN.* = 250 kN.", finding.text
    )
    uplift = study.with_values({"loads.1.vertical": -40})
    assert (
        "most tension is B, at (3, 0), with 40 kN"
        in document(radier.solve(uplift)).answer.findings[1].text
    )


def test_a_large_layout_is_marked_on_sheets_where_no_marks_overlap():
    grid = {"nx": 60, "ny": 2, "spacing": 2}
    marks = [f"BP{number:03}" for number in range(120)]
    piles = {"grid": grid, "names": marks, "length": 9, "diameter": 0.5}
    study = radier.Study(soil=SOIL, piles=piles, loads=[{"at": [1, 1], "vertical": 1}])
    sheets = [picture.draw() for picture in key_plans(study)]
    assert sorted(text.get_text() for sheet in sheets for text in sheet.axes[0].texts) == marks
    sheets[0].draw_without_rendering()
    boxes = [text.get_window_extent() for text in sheets[0].axes[0].texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
