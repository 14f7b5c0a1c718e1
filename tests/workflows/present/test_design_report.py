"""The report of a design, read as its checker would, and the pictures of envelopes."""

import numpy as np
import pytest
from matplotlib.patches import Rectangle

import radier
from helpers.designed_raft import SERVICE, ULTIMATE, designed_study
from helpers.report_reading import assumptions, blocks, cards, columns, document, numbers, tables
from helpers.report_reading import texts as texts_in
from helpers.small_raft import small_study
from radier.present.tables.document import Formula, pictures_in


@pytest.fixture(scope="module")
def solved():
    return radier.solve(designed_study())


@pytest.fixture(scope="module")
def report(solved):
    return document(solved)


def test_the_report_opens_with_the_checks_that_govern(solved, report):
    (table,) = report.answer.leading
    rows = {row[0]: row for row in table.rows}
    ratios = numbers([row[-2] for row in table.rows])
    assert list(ratios) == sorted(ratios, reverse=True)
    assert table.flagged == list(np.flatnonzero(ratios > 1))
    assert report.answer.verdict.level == ("missed" if ratios[0] > 1 else "met")
    allowed = np.pi * 0.6 * 120 * solved.pile_length / 1.6 + np.pi * 0.3**2 * 3000 / 2
    used = solved.pile_load.loc["ULS"] / allowed
    _, pile, combination, *_, ratio, _ = rows["Piles in compression"]
    assert (used[int(pile[1]) - 1], combination) == (pytest.approx(float(used.max()), 1e-3), "ULS")
    assert float(ratio) == pytest.approx(float(used.max()), abs=6e-4)
    assert rows["Piles in tension"][2] == "UPL"
    assert rows["Greatest settlement"][2] == "SLS"
    assert cards(report)["Greatest settlement"].remark == "in SLS"
    assert cards(report)["Greatest pile load"].remark == "in ULS"


def test_one_failed_check_or_one_missed_limit_is_the_verdict():
    easy = {"piles.shaft_limit": 400, "design.limits": {}}
    assert document(radier.solve(designed_study(easy))).answer.verdict.level == "met"
    tight = {"settlement_max": {"max": "1 mm"}}
    for key in ("design.limits", "optimise.limits"):
        assert (
            document(radier.solve(designed_study(easy | {key: tight}))).answer.verdict.level
            == "missed"
        )


def test_each_pile_and_column_has_a_line_with_its_governing_combination(solved, report):
    piles, above = tables(report, "Piles and columns")
    assert [row[0] for row in piles.rows] == ["P1", "P2", "P3", "P4"]
    at = piles.headings.index("Design ratio\n")
    ratios = solved.pile_design_ratio.loc[ULTIMATE]
    assert [row[at + 1] for row in piles.rows] == list(ratios.idxmax("combination").values)
    np.testing.assert_allclose(
        numbers([r[at] for r in piles.rows]), ratios.max("combination"), atol=6e-4
    )
    settled = solved.column_settlement.loc[SERVICE].idxmax("combination").values
    assert [(row[0], row[2]) for row in above.rows] == list(zip("AB", settled, strict=True))


def test_a_checker_can_redo_every_line_from_the_formula_and_the_values_shown(report):
    found = list(blocks(report, "The checks in full"))
    at = found.index(Formula("Piles in compression", "F ≤ Rs/γs + Rb/γb"))
    worked, lines = found[at + 2 : at + 4]
    value = {symbol: numbers([text.split()[0]]) for symbol, _, text in worked.rows}
    for index, heading in list(enumerate(lines.headings))[2:]:
        value[heading.partition("\n")[0]] = numbers([row[index] for row in lines.rows])
    allowed = value["Rs"] / value["γs"] + value["Rb"] / value["γb"]
    np.testing.assert_allclose(value["F"] / allowed, value["Ratio"], atol=2e-3)
    assert len(lines.rows) == 4


def test_what_is_not_checked_is_said(report):
    (points,) = blocks(report, "Not checked")
    for words in ("no code is named", "as a block", "Sliding", "structural members", "the walls"):
        assert words in " ".join(points.items)
    assert "Flotation" not in " ".join(points.items)


def test_a_design_that_checks_nothing_is_not_passed():
    assert document(radier.solve(small_study({"design": {}}))).answer.verdict.level == "note"


def test_a_study_with_no_design_has_none_of_this():
    plain = document(radier.solve(designed_study({"design": None})))
    assert not plain.answer.leading
    assert [section.title for section in plain.sections][:1] == ["Inputs"]
    assert "greatest load" in columns(plain, "Schedules", "Pile schedule")


def test_pictures_of_a_design_are_envelopes_over_their_limit_states(solved, report):
    drawn = [picture.name for picture in pictures_in(list(report.sections[-3].blocks))]
    assert {"settlement", "pile_load", "pile_load_min", "pile_design_ratio"} <= set(drawn)
    figure = radier.plot(solved, "settlement")
    assert figure.get_suptitle() == "Greatest over QP and SLS"
    assert f"{1000 * solved.settlement.loc[SERVICE].max().item():.4g}" in texts_in(figure.axes[0])
    for name, combination in (("pile_load_min", "envelope"), ("pile_load", "min")):
        heads = radier.plot(solved, name, combination=combination).axes[0].collections[0]
        np.testing.assert_allclose(
            heads.get_array(), solved.pile_load.loc[ULTIMATE].min("combination")
        )
    assert radier.plot(solved, "moment_x", combination="QP").get_suptitle() == "Combination QP"
    with pytest.raises(radier.InputError, match="no picture 'sections'"):
        radier.plot(solved, "sections", combination="max")


def test_steel_is_drawn_in_square_millimetres_and_never_under_one_combination():
    code = {"code": "EC2", "concrete": "35 MPa", "steel": "500 MPa", "cover": 0.06}
    result = radier.solve(designed_study({f"design.{key}": value for key, value in code.items()}))
    for combination in (None, "QP", "max"):
        figure = radier.plot(result, "steel_bottom_y", combination=combination)
        assert figure.get_suptitle() == "Greatest over ULS, UPL"
    assert figure.axes[1].get_ylabel().endswith("(mm²/m)")
    assert numbers(texts_in(figure.axes[0])) == pytest.approx(
        1e6 * result.steel_bottom_y.max().item(), 1e-3
    )
    report = document(result)
    kinds = {row[0] for row in report.answer.leading[0].rows}
    formulas = {b.title for b in blocks(report, "The checks in full") if isinstance(b, Formula)}
    assert kinds - formulas == {"Greatest settlement"}
    assert {"Punching at columns", "Punching at piles", "One-way shear"} < formulas
    assert all("Punching ratio\n" in each.headings for each in tables(report, "Piles and columns"))


def test_plans_show_columns_walls_and_zones_over_the_colours(solved):
    axes = radier.plot(solved, "settlement").axes[0]
    drawn = {patch.get_gid(): patch for patch in axes.patches}
    np.testing.assert_allclose(drawn["wall"].get_path().get_extents(), [[-1.15] * 2, [1.15] * 2])
    np.testing.assert_allclose(drawn["column"].get_path().get_extents(), [[-3.3, -0.3], [3.3, 0.3]])
    assert min(patch.zorder for patch in axes.patches) > axes.collections[-1].zorder


def test_a_thickening_hangs_below_a_level_top():
    side = radier.plot(designed_study({"walls": None}), "model").axes[1]
    slabs = {p.get_width(): p.get_bbox() for p in side.patches if isinstance(p, Rectangle)}
    np.testing.assert_allclose([slabs[10].intervaly, slabs[3].intervaly], [[0, -0.5], [0.4, -0.5]])


def test_a_rough_base_is_stated_and_drawn():
    rough = {
        "raft.base": "rough",
        "raft.friction": 0.3,
        "raft.contact": "unilateral",
        "piles": None,
    }
    loads = [{"pressure": 40}, {"at": [0, 0], "size": [1, 1], "fx": 800}]
    result = radier.solve(small_study(rough | {"loads": loads, "output": None}))
    report = document(result)
    assert "0.3 times the pressure" in assumptions(report)
    drawn = {picture.name for picture in pictures_in(report.sections[-3].blocks)}
    assert {"contact_shear", "slip", "membrane_force_x"} <= drawn
    arrows = radier.plot(result, "contact_shear").axes[0].collections[-1]
    assert arrows.U.mean() > 0.8
    assert radier.plot(result, "raft_ux").axes[1].get_ylabel().endswith("(mm)")
