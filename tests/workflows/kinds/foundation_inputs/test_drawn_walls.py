"""Walls from a layer of a drawing."""

import ezdxf
import pytest

import radier
from helpers.drawings import on, square, warnings_of

STUDY = {"soil": {"modulus": 3e4, "poisson": 0.3}, "loads": [{"pressure": 100}]}
STUDY["raft"] = {"rectangle": [20, 20], "thickness": 1}
DRAWN = {"line": "plan.dxf", "height": 4, "thickness": 0.3}


def wall(space, **keys):
    space.doc.saveas("plan.dxf")
    return radier.Wall(**DRAWN | keys)


def test_lines_loops_and_narrow_rectangles_become_middle_lines():
    space = ezdxf.new(units=4).modelspace()
    space.add_lwpolyline(square(6000, 1e5, 0), close=True, **on("S-WALL"))
    space.add_line((105e3, 0), (108e3, 0), **on("S-WALL"))
    space.add_line((108e3, 4e3), (108e3, 0), **on("S-WALL"))
    band = [(92e3, -8e3), (92.3e3, -8e3), (92.3e3, 0), (92e3, 0)]
    space.add_lwpolyline(band, close=True, **on("S-WALL"))
    space.add_line((0, 0), (9e3, 0), **on("S-WALL-DIMS"))
    read = wall(space, origin=[100, 0])
    band, core, ell = read.lines
    assert set(band) == {(-7.85, -8), (-7.85, 0)}
    assert (core[0], set(core)) == (core[-1], set(square(6)))
    assert (set(ell), ell[1]) == ({(5, 0), (8, 0), (8, 4)}, (8, 0))
    assert not warnings_of(read)
    assert "drawn 0.3 m thick" in warnings_of(wall(space, thickness="400 mm"))


def test_a_study_keeps_the_lines_and_one_height_serves_them_all(space):
    space.add_line((0, 0), (5, 0), **on("A"))
    space.add_line((0, 3), (5, 3), **on("A"))
    study = radier.Study(walls=[wall(space, layer="A")], **STUDY).with_values({"walls.0.height": 9})
    study.save("study.toml")
    (saved,) = radier.load("study.toml").walls
    assert (len(saved.lines), saved.height) == (2, 9)
    typed = study.with_values({"walls.0.line": [[0, 0], [1, 0]]})
    assert not typed.walls[0].lines
    assert typed.with_values({"walls.0.line": "plan.dxf", "walls.0.layer": "A"}) == study


def test_a_core_drawn_by_both_faces_is_refused(space):
    for side in (5.7, 6.3):
        space.add_lwpolyline(square(side), close=True, **on("CORE"))
    with pytest.raises(radier.InputError, match=r"plan\.dxf.*faces of one wall"):
        wall(space)


def test_a_drawn_wall_off_the_raft_is_told_by_its_file(space):
    space.add_line((0, 0), (15, 0), **on("WALLS"))
    with pytest.raises(radier.InputError, match=r"walls\.0\.line.*plan\.dxf.*off the raft"):
        radier.Study(walls=[wall(space)], **STUDY)


@pytest.mark.parametrize(
    ("layers", "message"), [(["A"], "no layer named WALLS"), (["WALLS", "CORE"], "choose with")]
)
def test_a_layer_in_doubt_must_be_named(space, layers, message):
    for layer in layers:
        space.add_line((0, 0), (5, 0), **on(layer))
    with pytest.raises(radier.InputError, match=message):
        wall(space)
