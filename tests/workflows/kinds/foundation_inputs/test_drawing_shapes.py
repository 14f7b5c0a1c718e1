"""Wide lines, splines, fills and gaps; and the units and forms of the file."""

import math
from pathlib import Path

import numpy as np
import pint
import pytest
import shapely

import radier
from helpers.drawings import MIRRORED, SQUARE, notes_of, on, piles, raft, square, warnings_of

RING = [(-0.15, 0, 1), (0.15, 0, 1)]


def wide(layout, corners, width, way="constant", close=True):
    corners = [(*corner, 0)[:3] for corner in corners]
    if way == "constant":
        return layout.add_lwpolyline(corners, "xyb", close=close, **on("0", const_width=width))
    if way == "default":
        widths = on("0", default_start_width=width, default_end_width=width)
        return layout.add_polyline2d(corners, "xyb", close=close, **widths)
    return layout.add_lwpolyline([(*c, width, width) for c in corners], "xybse", close=close)


@pytest.mark.parametrize("way", ["constant", "default", "each"])
@pytest.mark.parametrize(
    ("corners", "width", "size", "shape", "doubtful"),
    [
        (RING, 0.3, 0.6, "round", False),
        (RING, 0.1, 0.4, "round", True),
        (square(0.2), 0.2, 0.4, "square", False),
        (square(0.3), 0.05, 0.35, "square", True),
        ([(-0.2, 0), (0.2, 0)], 0.4, 0.4, "square", False),
    ],
)
def test_a_pile_reaches_the_outer_edge_of_a_wide_line(
    space, way, corners, width, size, shape, doubtful
):
    wide(space.doc.blocks.new("p"), corners, width, way, close=corners is RING or len(corners) > 2)
    space.add_blockref("p", (3, 4), **on("PILES", xscale=-2, yscale=2, rotation=30))
    read = piles(space)
    assert (read.positions, read.diameter, read.shape) == (((3, 4),), 2 * size, shape)
    assert ("outer edge of a wide line" in warnings_of(read)) == doubtful


@pytest.mark.parametrize(
    ("corners", "size"), [(RING, 0.3), (square(0.4), 0.4)], ids=["round", "square"]
)
def test_a_pile_drawn_with_a_thin_pen_keeps_its_size(space, corners, size):
    wide(space, corners, 0.01)
    read = piles(space)
    assert read.diameter == size
    assert "middle of a thin line" in notes_of(read)
    assert "wide line" not in warnings_of(read)


def test_a_pile_whose_line_tapers_is_refused(space):
    space.add_lwpolyline([(*corner, 0.1, 0.2) for corner in RING], "xybse", close=True)
    with pytest.raises(radier.InputError, match="width leaves its size in doubt"):
        piles(space)


@pytest.mark.parametrize(("width", "says"), [(0.02, notes_of), (0.5, warnings_of)])
def test_an_outline_follows_the_middle_of_a_wide_line(space, width, says):
    wide(space, SQUARE, width)
    wide(space, [(4.5, 5, 1), (5.5, 5, 1)], 1)
    read = raft(space, layer="0")
    assert read.outline == tuple(SQUARE)
    np.testing.assert_allclose(np.hypot(*(np.transpose(read.holes[0]) - 5)), 1, atol=1e-8)
    assert f"the middle of lines up to {width} m wide" in says(read)


def test_a_pile_may_be_two_arcs_or_a_spline(space):
    space.add_arc((1, 2), 0.3, 10, 190)
    space.add_arc((-1, 2), 0.3, 170, 350, dxfattribs=MIRRORED)
    space.add_circle((5, 2), 0.45).to_spline()
    read = piles(space)
    assert dict(zip(read.positions, read.diameter, strict=True)) == {(1, 2): 0.6, (5, 2): 0.9}


@pytest.mark.parametrize("add", ["add_polyline2d", "add_polyline3d"])
def test_the_frame_of_a_spline_fit_is_not_part_of_it(space, add):
    fitted = [(5, 1), (9, 5), (5, 9), (1, 5)]
    polyline = getattr(space, add)([SQUARE[0], *fitted, *SQUARE[1:]], close=True)
    polyline.dxf.flags |= 4
    for vertex in polyline.vertices:
        vertex.dxf.flags |= 8 if tuple(vertex.dxf.location.vec2) in fitted else 16
    assert raft(space).outline == tuple(fitted)


def test_a_curve_fit_keeps_its_added_vertices(space):
    corners = [(x, y, math.tan(math.pi / 8)) for x, y in ((5, 0), (0, 5), (-5, 0), (0, -5))]
    polyline = space.add_polyline2d(corners, "xyb", close=True)
    polyline.dxf.flags |= 2
    for vertex in polyline.vertices[1::2]:
        vertex.dxf.flags |= 1
    assert raft(space) == radier.Raft(radius=5, centre=[0, 0], thickness=1)


def test_a_closed_spline_through_fit_points_is_smooth_all_round(space):
    """A cubic through 12 points of a circle strays by h^4 / 384 = 2e-4 of its radius."""
    angles = np.arange(12) * math.pi / 6
    space.add_spline(5 * np.column_stack([np.cos(angles), np.sin(angles)])).closed = True
    outline = raft(space).outline
    np.testing.assert_allclose(np.hypot(*np.transpose(outline)), 5, rtol=2.5e-4)
    assert shapely.Polygon(outline).area == pytest.approx(25 * math.pi, abs=0.1)


def test_an_open_spline_through_fit_points_follows_its_tangents(space):
    """With one span of 10, the tangents give y = 10 t (1 - t) and x = 30 t^2 - 20 t^3."""
    spline = space.add_spline([(0, 0), (10, 0)])
    spline.dxf.start_tangent, spline.dxf.end_tangent = (0, 1, 0), (0, -1, 0)
    space.add_line((0, 0), (10, 0))
    assert shapely.Polygon(raft(space).outline).area == pytest.approx(20, abs=0.025)


def test_a_periodic_spline_stops_at_its_ends(space):
    """A uniform quadratic cuts a third of a triangle of 12.5 m2 from each corner of its frame."""
    space.add_spline().set_closed([(x, y, 0) for x, y in SQUARE], degree=2)
    assert shapely.Polygon(raft(space).outline).area == pytest.approx(100 - 50 / 3, abs=0.07)


def test_fills_are_read_only_where_no_line_is_drawn(space):
    space.add_hatch(**on("PILES")).paths.add_edge_path().add_arc((1, 1), 0.3)
    space.add_hatch(**on("PILES", **MIRRORED)).paths.add_polyline_path([(-4, 1, 1), (-5, 1, 1)])
    space.add_solid([(0, 0), (10, 0), (0, 10), (10, 10)], **on("RAFT"))
    read = piles(space)
    assert (read.positions, read.diameter) == (((1, 1), (4.5, 1)), (0.6, 1))
    assert "edges of its fills" in warnings_of(read)
    assert raft(space).outline == tuple(SQUARE)
    space.add_circle((1, 1), 0.3, **on("PILES"))
    assert piles(space).positions == ((1, 1),)
    assert "left out 1 fill" in warnings_of(piles(space))


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda s: s.add_polyface().append_face([(*p, 0) for p in SQUARE]), "1 POLYFACE MESH"),
        (lambda s: s.add_3dface(SQUARE), "cannot read 1 3DFACE"),
        (lambda s: s.add_lwpolyline(square(0.4, 5, 5)), "left out 1 open shape"),
        (lambda s: wide(s, [(5, 5), (7, 5)], 0.6, close=False), "left out 1 fill"),
        (lambda s: s.add_circle((5, 5), 0), "1 shape of no size"),
    ],
)
def test_what_may_be_a_pile_is_not_skipped_in_silence(space, draw, words):
    space.add_circle((0, 0), 0.3)
    space.add_line((-1, 0), (1, 0))
    space.add_text("P1")
    assert not warnings_of(piles(space))
    draw(space)
    assert words in warnings_of(piles(space))


def test_an_object_of_an_add_on_is_warned_of(space, write):
    space.add_circle((0, 0), 0.3, **on("PILES"))
    space.add_ray((0, 0), (1, 0), **on("PILES"))
    space.doc.saveas("a.dxf")
    text = Path("a.dxf").read_text().replace("\nRAY\n", "\nAEC_MEMBER\n")
    read = radier.Piles(table=write(text, "b.dxf"), length=10)
    assert "cannot read 1 AEC_MEMBER on the layer PILES" in warnings_of(read)


@pytest.mark.parametrize("first_gap", [0, 0.5])
def test_an_open_outline_names_its_narrowest_gap(space, run, first_gap):
    space.add_lwpolyline([(0, 0), (10, 0), (10, 8)], **on("RAFT"))
    space.add_lwpolyline([(10 - first_gap, 8), (0, 8), (0, 0.02)], **on("RAFT"))
    space.doc.saveas("plan.dxf")
    Path("a.toml").write_text(
        "soil = { modulus = 3e4, poisson = 0.3 }\nloads = [{ pressure = 100 }]\n"
        'raft = { outline = "plan.dxf", thickness = 1 }'
    )
    status, _, errors = run("check", "a.toml")
    assert status == 2
    assert "open from (0, 0) to (0, 0.02) m, a gap of 0.02 m" in " ".join(errors.split())


def test_every_unit_of_a_drawing(space):
    names = (
        "inch foot mile mm cm m km microinch thou yard angstrom nm um dm dam hm Gm au light_year "
        "parsec survey_foot survey_foot/12 survey_foot*3 survey_mile"
    )
    registry, circle = pint.UnitRegistry(), space.add_circle((0, 0), 1)
    for code, name in enumerate(names.split(), 1):
        space.doc.header["$INSUNITS"] = code
        circle.dxf.radius = 100 / registry(name).to("m").magnitude
        assert raft(space).radius == pytest.approx(100, rel=1e-9), name
    circle.dxf.radius = 393.7
    assert raft(space, units="US survey ft").radius == 120


def test_a_file_with_no_header_is_read_in_metres_with_a_warning(write):
    tags = "0 SECTION 2 ENTITIES 0 CIRCLE 8 RAFT 10 0 20 0 40 5 0 ENDSEC 0 EOF"
    path = write(tags.replace(" ", "\n"), "a.dxf")
    assert "states no unit" in warnings_of(radier.Raft(outline=path, thickness=1))
    read = radier.Raft(outline=path, thickness=1, units="ft")
    assert (read.radius, warnings_of(read)) == (1.524, "")


@pytest.mark.parametrize("form", ["binary", "utf-8-sig", "utf-16", "cp1252", "\r", "\r\n"])
def test_other_forms_of_the_file_read_alike(space, form):
    space.add_lwpolyline(SQUARE, close=True, **on("Fundação"))
    if form == "cp1252":
        space.doc.dxfversion = "R2000"
    space.doc.saveas("a.dxf", fmt="bin" if form == "binary" else "asc")
    if form not in ("binary", "cp1252"):
        text = Path("a.dxf").read_text("utf-8")
        raw = text.encode(form) if "utf" in form else text.replace("\n", form).encode()
        Path("a.dxf").write_bytes(raw)
    assert radier.Raft(outline="a.dxf", layer="FUNDAÇÃO", thickness=1).outline == tuple(SQUARE)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: "\ufeff" + text[: text.index("0.375")], "cut short"),
        (lambda text: text.replace("0.375", "nan"), "damaged CIRCLE on the layer PILES"),
        (lambda text: text.replace("0.375", "0,375"), "not a DXF drawing that can be read"),
        (lambda text: "AC1032" + text, "is a DWG"),
    ],
)
def test_a_damaged_drawing_is_not_read_in_part(space, damage, words):
    space.add_circle((0, 0), 0.3, **on("PILES"))
    space.add_circle((3, 0), 0.375, **on("PILES"))
    space.doc.saveas("a.dxf")
    Path("a.dxf").write_text(damage(Path("a.dxf").read_text()), "utf-8")
    with pytest.raises(radier.InputError, match=words):
        radier.Piles(table="a.dxf", length=10)
