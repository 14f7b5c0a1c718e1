import math

import pytest
import shapely

import radier
from helpers.drawings import MIRRORED, SQUARE, on, piles, raft


@pytest.mark.parametrize("bulge", [1, -1])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_a_bulge_adds_or_takes_a_semicircle_and_mirrors(space, bulge, side, kind):
    corners = [(0, 0, 0), (20, 0, bulge), (20, 10, 0), (0, 10, 0)]
    getattr(space, kind)(corners, format="xyb", close=True, **on("RAFT", extrusion=(0, 0, side)))
    shape = shapely.Polygon(raft(space).outline)
    half = bulge * math.pi * 5**2 / 2
    centroid = (200 * 10 + half * (20 + bulge * 4 * 5 / (3 * math.pi))) / (200 + half)
    # Chords stray 3 mm at most, which loses 2/3 of that along 15.7 m of arc.
    assert shape.area == pytest.approx(200 + half, abs=0.032)
    assert shape.centroid.x == pytest.approx(side * centroid, abs=0.003)


def test_lines_and_arcs_are_chained_in_any_order(space):
    space.add_line((0, 0), (10, 0))
    space.add_line((0, 10), (10, 10.0004))
    space.add_arc((-10, 5), 5, 90, 270, dxfattribs=MIRRORED)
    space.add_line((0, 10), (0, 0))
    space.add_line((0, 0), (0, 10))
    assert shapely.Polygon(raft(space).outline).area == pytest.approx(
        100 + 12.5 * math.pi, abs=0.04
    )


def test_holes_lie_on_their_own_layer_or_within_the_outline(space):
    space.doc.units = 4
    space.add_lwpolyline([(1e3 * x, 1e3 * y) for x, y in SQUARE], close=True, **on("S-Slab"))
    space.add_circle((2000, 2000), 1000, **on("S-Slab"))
    space.add_lwpolyline([(5e3, 5e3), (7e3, 5e3), (7e3, 8e3), (5e3, 5e3)], **on("S-SLAB-OPENING"))
    space.add_circle((8000, 2000), 300, **on("Piles"))
    space.add_text("Raft", **on("S-Slab"))
    read = raft(space, origin=[5, 5])
    assert read.outline == ((-5, -5), (5, -5), (5, 5), (-5, 5))
    assert [shapely.Polygon(h).area for h in read.holes] == pytest.approx([math.pi, 3], abs=0.013)


@pytest.mark.parametrize("layer", ["RAFT", "S-FNDN-PILE-CAP"])
def test_separate_outlines_are_the_parts_of_a_raft(space, layer):
    """The round one stands in the crook of the other, and so among its corners."""
    crooked = [(0, 0), (10, 0), (10, 3), (3, 3), (3, 10), (0, 10)]
    space.add_lwpolyline(crooked, close=True, **on(layer))
    space.add_circle((5, 5), 1.5, **on(layer))
    space.add_lwpolyline([(1, 1), (2, 1), (2, 2)], close=True, **on(layer))
    space.add_circle((5, 5), 0.3, **on("PILES"))
    parts = [{"outline": crooked}, {"radius": 1.5, "centre": [5, 5]}]
    assert raft(space) == radier.Raft(parts=parts, holes=[[(1, 1), (2, 1), (2, 2)]], thickness=1)
    assert piles(space).positions == ((5, 5),)


def test_a_circle_is_a_round_raft(space):
    space.add_circle((3, 4), 8, dxfattribs=MIRRORED)
    assert raft(space) == radier.Raft(radius=8, centre=[-3, 4], thickness=1)


def test_piles_come_out_of_nested_mirrored_and_repeated_blocks(space):
    pile, pair = space.doc.blocks.new("pile"), space.doc.blocks.new("pair", base_point=(1, 0))
    pile.add_circle((0, 0), 0.3)
    pile.add_point((0, 0))
    pair.add_blockref("pile", (1, 0))
    pair.add_blockref("pile", (3, 1))
    space.add_blockref("pair", (10, 0), **on("PILES", xscale=-2, yscale=2))
    space.add_blockref("pair", (0, 10), **on("PILES", rotation=90))
    space.add_blockref("pile", (20, 0), **on("PILES")).grid((1, 2), (0, 3))
    space.add_circle((5, 5), 0.4, **on("PILES", **MIRRORED))
    space.add_circle((7, 7), 0.4, **on("COLUMNS"))
    read = piles(space)
    assert read.positions == ((10, 0), (6, 2), (0, 10), (-1, 12), (20, 0), (23, 0), (-5, 5))
    assert read.diameter == (1.2, 1.2, 0.6, 0.6, 0.6, 0.6, 0.8)


def test_square_piles_with_marks(space):
    space.doc.blocks.new("p").add_lwpolyline([(x / 25, y / 25) for x, y in SQUARE], close=True)
    for x, mark in ((0, "A"), (3, "B")):
        space.add_blockref("p", (x, 0), **on("F")).add_attrib("PILE_NO", mark)
    read = piles(space, layer="f")
    assert (read.shape, read.diameter, read.names) == ("square", 0.4, ("A", "B"))
    assert read.positions == ((0.2, 0.2), (3.2, 0.2))


def test_units_that_are_unset_or_absurd_are_asked_for(space):
    space.add_lwpolyline([(1e3 * x, 1e3 * y) for x, y in SQUARE], close=True)
    for space.doc.units, words in ((6, "span 10,000 m"), (0, "does not state its units")):
        with pytest.raises(radier.InputError, match=rf"plan\.dxf: .*{words}.*units = "):
            raft(space)
        assert raft(space, units="mm").outline == tuple(SQUARE)


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda s: s.add_lwpolyline([(-5, -5), (15, -5), (15, 15), (-5, 15)]), "not closed"),
        (lambda s: s.add_circle((30, 0), 2), "a footing or a pile"),
        (lambda s: s.add_circle((10, 5), 2), "touch or cross"),
        (lambda s: [s.add_circle((5, 5), radius) for radius in (1, 2)], "within a hole"),
        (lambda s: s.add_circle((3, 3), 0.3), "a hole or a pile"),
        (lambda s: s.add_circle((3, 3), 30, **on("SITE")), "choose one with layer.*0, SITE"),
        (lambda s: s.add_blockref("absent", (0, 0)), "does not define"),
        (lambda s: (s.doc.blocks.new("a").add_blockref("a", (0, 0)), s.add_blockref("a", (0, 0))),
         "within themselves"),
    ],
)  # fmt: skip
def test_a_doubtful_drawing_is_refused(space, draw, words):
    space.add_lwpolyline(SQUARE, close=True)
    draw(space)
    with pytest.raises(radier.InputError, match=words):
        raft(space)


def test_padded_lines_change_nothing(space, write, tmp_path):
    space.add_lwpolyline(SQUARE, close=True)
    clean = raft(space)
    padded = (tmp_path / "plan.dxf").read_text().replace("\n", "  \r\n")
    assert radier.Raft(outline=write(padded, "b.dxf"), thickness=1) == clean


def test_a_damaged_file_is_named(write):
    with pytest.raises(radier.InputError, match=r"plan\.dxf: "):
        radier.Raft(outline=write("0\nSECTION\nnonsense", "plan.dxf"), thickness=1)
