import numpy as np
import pytest

from radier.kinds.kind import Result
from radier.report.figures import display_unit
from radier.report.terminal import show_items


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
