"""Where blocks put their shapes, and what hides them."""

import itertools

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.xclip import XClip
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.drawings import MIRRORED, SQUARE, notes_of, on, piles, raft, square, warnings_of
from radier.io.drawings import Drawing

PLACES = st.tuples(st.integers(-9, 9), st.integers(-9, 9))
SCALES = st.sampled_from([1, -1, 2, -0.5, 3])
INSERTS = st.fixed_dictionaries(
    {
        "base": PLACES,
        "at": PLACES,
        "scales": st.tuples(SCALES, SCALES),
        "angle": st.integers(0, 359),
        "side": st.sampled_from([1, -1]),
        "grid": st.sampled_from([(1, 1), (1, 2), (2, 1), (2, 2)]),
        "spacing": st.tuples(*[st.sampled_from([-7, 5])] * 2),
    }
)


def inserted(points, base, at, scales, angle, side, grid, spacing):
    """By the DXF reference's definition of an INSERT, in complex numbers."""
    turn, scaled = np.exp(1j * np.radians(angle)), (points - base) * scales @ [1, 1j]
    for row, column in itertools.product(*map(range, grid)):
        z = (scaled + column * spacing[1] + 1j * row * spacing[0]) * turn + complex(*at)
        yield np.column_stack([side * z.real, z.imag])


def test_any_nest_of_inserts_agrees_with_its_definition(tmp_path):
    @given(st.lists(INSERTS, min_size=1, max_size=3))
    def check(inserts):
        document = ezdxf.new(units=6)
        blocks = [document.blocks.new(f"b{i}", each["base"]) for i, each in enumerate(inserts)]
        blocks[0].add_lwpolyline([(-1, 0), (-4, 1), (-2, 3)], close=True, dxfattribs=MIRRORED)
        expected = [np.array([(1, 0), (4, 1), (2, 3)])]
        owners = [*blocks[1:], document.modelspace()]
        for block, owner, each in zip(blocks, owners, inserts, strict=True):
            x, y = each["scales"]
            keys = on("A", xscale=x, yscale=y, rotation=each["angle"])
            insert = owner.add_blockref(block.name, each["at"], **keys)
            insert.grid(each["grid"], each["spacing"]).dxf.extrusion = (0, 0, each["side"])
            expected = [copy for points in expected for copy in inserted(points, **each)]
        document.saveas(tmp_path / "a.dxf")
        read = np.array([x.points for x in Drawing(tmp_path / "a.dxf", None).shapes(["A"]).loops])
        distances = np.abs(read[:, None] - np.array(expected)).max(axis=(2, 3))
        assert len(read) == len(expected)
        assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-7

    check()


@pytest.fixture
def space(space):
    space.doc.blocks.new("pile").add_circle((0, 0), 0.3)
    return space


def row_of_piles(space, name="row"):
    block = space.doc.blocks.new(name)
    for x in (0, 2, 4, 6):
        block.add_blockref("pile", (x, 0))
    return block


def xs(read):
    return [x for x, _ in read.positions]


def test_a_grid_in_a_mirrored_block(space):
    space.doc.blocks.new("group").add_blockref("pile", (2, 1)).grid((2, 2), (4, 3))
    space.add_blockref("group", (0, 0), **on("PILES", xscale=-1))
    assert piles(space).positions == ((-2, 1), (-5, 1), (-2, 5), (-5, 5))


def test_a_turned_round_raft_in_a_stretched_block_is_an_ellipse(space):
    space.doc.blocks.new("a").add_blockref("pile", (0, 0), **on("0", rotation=30)).set_scale(10)
    space.add_blockref("a", (0, 0), **on("RAFT", xscale=2))
    x, y = np.transpose(raft(space).outline)
    np.testing.assert_allclose(np.hypot(x / 6, y / 3), 1, atol=1e-8)
    assert shapely.Polygon(raft(space).outline).area == pytest.approx(18 * np.pi, abs=0.06)
    with pytest.raises(radier.InputError, match=r"not a circle or a square.*scaled unequally"):
        piles(space, layer="RAFT")


def test_marks_reach_piles_in_inner_blocks_but_a_grid_repeats_them(space):
    space.doc.blocks.new("marked").add_blockref("pile", (0, 0))
    for x, mark in ((0, "A"), (3, r"Funda\U+00E7")):
        last = space.add_blockref("marked", (x, 0), **on("PILES"))
        last.add_attrib("MARK", mark)
    assert piles(space).names == ("A", "Fundaç")
    last.grid((2, 1), (3, 0))
    assert not piles(space).names
    assert "missing or repeated" in notes_of(piles(space))


def test_a_huge_grid_is_refused_before_it_is_made(space):
    space.doc.blocks.new("a").add_blockref("pile", (0, 0)).grid((30_000, 30_000), (0, 0))
    insert = space.add_blockref("a", (1, 1), **on("PILES"))
    assert piles(space).positions == ((1, 1),)  # copies with no spacing coincide
    insert.grid((150, 150), (1, 1)).dxf.name = "pile"
    with pytest.raises(radier.InputError, match="over 20,000 shapes"):
        piles(space)
    insert.grid((30_000, 30_000), (1, 1))
    with pytest.raises(radier.InputError, match="over 500,000 entities"):
        piles(space)


@pytest.mark.parametrize(
    ("layers", "frozen", "off"),
    [
        (("X", "0", "0"), False, False),
        (("X", "0", "A"), False, True),
        (("X", "A", "0"), False, True),
        (("A", "X", "0"), False, False),
        (("A", "X", "A"), False, True),
        (("A", "A", "X"), False, False),
    ],
)
@pytest.mark.parametrize("state", ["freeze", "off"])
def test_freezing_hides_a_whole_block_and_switching_off_only_its_layer_0(
    space, layers, frozen, off, state
):
    """`layers` are those of a reference, of one within it, and of a circle within that."""
    getattr(space.doc.layers.add("x"), state)()
    space.doc.layers.get("0").freeze()  # within a block, layer 0 is that of the reference
    space.doc.blocks.new("inner").add_circle((5, 0), 0.3, **on(layers[2]))
    space.doc.blocks.new("outer").add_blockref("inner", (0, 0), **on(layers[1]))
    space.doc.blocks.new("all").add_blockref("outer", (0, 0), **on(layers[0]))
    space.add_blockref("all", (0, 0), **on("PILES"))
    space.add_blockref("pile", (0, 0), **on("PILES"))
    read, shows = piles(space), frozen if state == "freeze" else off
    assert xs(read) == ([5, 0] if shows else [0])
    assert ("left out 1 shape on the layer X" in warnings_of(read)) != shows


def test_invisible_things_are_left_out_at_any_depth(space):
    row_of_piles(space)[1].dxf.invisible = 1
    space.add_blockref("row", (0, 0), **on("PILES"))
    space.add_blockref("row", (0, 5), **on("PILES", invisible=1))
    space.add_circle((9, 9), 0.3, **on("PILES", invisible=1))
    read = piles(space)
    assert (xs(read), warnings_of(read)) == ([0, 4, 6], "")
    assert "skipped 6 shapes marked invisible" in notes_of(read)


def test_a_hidden_layer_is_read_only_by_name_and_never_replaced_by_another(space):
    space.doc.layers.add("PILES").off()
    space.add_circle((1, 0), 0.3, **on("PILES"))
    space.add_circle((2, 0), 0.3, **on("COLUMNS"))
    with pytest.raises(radier.InputError, match=r'PILES, which is switched off.*layer = "PILES"'):
        piles(space)
    read = piles(space, layer="piles")
    assert xs(read) == [1]
    assert "switched off, but is read" in warnings_of(read)


def test_layers_that_are_passed_over_are_warned_of(space):
    space.add_lwpolyline(SQUARE, close=True, **on("RAFT"))
    space.doc.layers.add("HOLES").freeze()
    for x, layer in ((2, "HOLES"), (4, "PILES"), (6, "PILES-900")):
        space.add_circle((x, 5), 0.45, **on(layer))
    assert not raft(space).holes
    assert "HOLES, which is frozen, is not read for the holes" in warnings_of(raft(space))
    assert "PILES-900 is not read" in warnings_of(piles(space))
    assert not warnings_of(piles(space, layer="PILES")) + warnings_of(raft(space, holes_layer=[]))


@pytest.mark.parametrize(
    ("way", "kept"), [("on", [8, 6]), ("off", [10, 8, 6, 4]), ("inverted", [10, 4])]
)
def test_a_clip_boundary_moves_with_the_blocks_round_it(space, way, kept):
    row_of_piles(space)
    clip = XClip(space.doc.blocks.new("outer").add_blockref("row", (1, 0)))
    clip.set_block_clipping_path([(1, -1), (5, 1)])
    if way == "off":
        clip.disable_clipping()
    if way == "inverted":
        clip.invert_clipping_path([(-9, -9), (9, 9)], ignore_acad_compatibility=True)
    space.add_blockref("outer", (11, 0), **on("PILES", xscale=-1))
    read = piles(space)
    assert xs(read) == kept
    assert ("2 shapes outside the clip boundary" in warnings_of(read)) == (way != "off")


def test_nested_clips_both_act_and_a_cut_pile_goes_by_its_centre(space):
    row_of_piles(space)
    inner = space.doc.blocks.new("outer").add_blockref("row", (0, 0))
    XClip(inner).set_block_clipping_path([(0.1, -1), (9, 1)])
    outer = space.add_blockref("outer", (0, 0), **on("PILES"))
    XClip(outer).set_block_clipping_path([(-9, -1), (4.1, 1)])
    read = piles(space)
    assert xs(read) == [2, 4]
    assert "cuts 2 piles" in warnings_of(read)
    outer.grid((2, 1), (3, 0))
    with pytest.raises(radier.InputError, match="clipped grid"):
        piles(space)


def test_an_outline_may_lie_on_a_clip_boundary_but_not_cross_it(space):
    space.doc.blocks.new("plan").add_lwpolyline(SQUARE, close=True)
    clip = XClip(space.add_blockref("plan", (0, 0), **on("RAFT")))
    clip.set_block_clipping_path(SQUARE)
    assert raft(space).outline == tuple(SQUARE)
    clip.set_block_clipping_path(square(10))
    with pytest.raises(radier.InputError, match="cut by the clip boundary"):
        raft(space)


@pytest.mark.parametrize("flags", [4, 4 | 8, 8])
@pytest.mark.parametrize(
    ("layer", "own", "words"),
    [
        ("PILES", "WALLS", "the layer PILES has an outside reference to core.dwg"),
        ("XREF", "S-PILE", "the layer S-PILE lies in an outside reference to core.dwg"),
        ("XREF", None, "it has an outside reference to core.dwg"),
        ("XREF", "WALLS", None),
    ],
)
def test_an_outside_reference_that_may_hold_piles_is_warned_of(space, flags, layer, own, words):
    space.doc.add_xref_def("core.dwg", "CORE", flags)
    if own:
        space.doc.layers.add("own").dxf.unprotected_set("name", f"CORE|{own}")
    space.add_blockref("CORE", (0, 0), **on(layer))
    with pytest.raises(radier.InputError, match=r"outside reference to core\.dwg"):
        piles(space)
    space.add_circle((1, 1), 0.3, **on("PILES"))
    read = piles(space)
    assert "core.dwg" in notes_of(read)
    assert words in warnings_of(read) if words else not warnings_of(read)


def test_a_bound_reference_does_not_lend_its_name_to_its_layers(space):
    space.add_circle((1, 0), 0.3, **on("PILES$0$GRID"))
    space.add_circle((2, 0), 0.3, **on("CAPS$0$PILES"))
    assert xs(piles(space)) == [2]


def test_paper_space_is_not_read(space):
    space.doc.layout().add_circle((1, 0), 0.3, **on("PILES"))
    with pytest.raises(radier.InputError, match="paper space is not read"):
        piles(space)
    space.add_circle((2, 0), 0.3, **on("PILES"))
    assert xs(piles(space)) == [2]
    assert "skipped 1 shape in paper space" in notes_of(piles(space))
