import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radier.kinds.kind import Result
from radier.present.style.numbers import display_unit, figure
from radier.present.tables.items import side_by_side
from radier.present.tables.terminal import show_items


@pytest.mark.parametrize(
    ("name", "unit", "shown"),
    [
        ("node_ux", "m", "mm"),
        ("uz_max", "m", "mm"),
        ("probe_displacement", "m", "mm"),
        ("uplift_length_flux", "kN", "kN"),
        ("deflection_ratio", "1", ""),
        ("flux", "m", "m"),
        ("pile_length", "m", "m"),
        ("EI", "kN m2", "kNm²"),
    ],
)
def test_movements_alone_are_shown_in_millimetres(name, unit, shown):
    assert display_unit(name, unit) == (1000.0 if shown == "mm" else 1.0, shown)


def test_items_have_their_labels_and_a_column_for_each_component(capsys):
    results = [Result("node_displacement", "m", "", ("node", "axis"))]
    values = {"node_displacement": np.array([[0.001, 1e-19], [0.003, -0.004]])}
    show_items(results, values, {"node": ["A", "[b]"], "axis": ["x", "y"]})
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["displacement", "x", "displacement", "y"] in rows
    assert ["A", "1", "0"] in rows
    assert ["[b]", "3", "-4"] in rows


@given(st.floats(1e-6, 1e4), st.sampled_from([1, -1]))
def test_a_settlement_as_written_reads_back_to_four_figures(size, sign):
    written = figure("settlement_max", "m", sign * size)
    assert float(written.replace(",", "")) == pytest.approx(1e3 * sign * size, rel=5.1e-4)


@given(st.lists(st.integers(1, 4), min_size=1, max_size=20))
def test_a_wide_schedule_is_split_with_no_column_lost_and_its_labels_repeated(widths):
    groups = [[(index, part) for part in range(width)] for index, width in enumerate(widths)]
    tables = side_by_side([["pile"], *groups], 8)
    assert all(table[0] == "pile" and len(table) <= 8 for table in tables)
    assert [c for table in tables for c in table[1:]] == [c for group in groups for c in group]
