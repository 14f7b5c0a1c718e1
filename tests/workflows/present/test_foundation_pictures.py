"""A foundation's pictures and statements tell the truth about the model that ran."""

import json

import numpy as np
import pytest
import shapely
from matplotlib.patches import Circle

import radier
from helpers.mechanics import SOIL, assert_close, box, solve, winkler
from helpers.report_reading import (
    assumptions,
    cards,
    columns,
    document,
    line,
    numbers,
    tables,
    texts,
)

FAR = np.array([532_100.0, 7_181_200.0])  # survey coordinates
PILE = {"positions": [[0, 0]], "length": 10, "diameter": 0.5}


def checks(report):
    return dict(tables(report, "Self-checks")[0].rows)


@pytest.fixture(scope="module")
def jetty():
    piles = {"grid": {"nx": 2, "ny": 2, "spacing": 3}, "length": 10, "diameter": 0.5}
    piles |= {"head": "fixed", "rake": 15, "rake_direction": [180, 0, 180, 0], "free_length": 2}
    raft = {"rectangle": [5, 5], "rigid": True, "contact": "none", "mesh_size": 2.5}
    return solve(raft=raft, piles=piles, loads=[{"at": [0, 0], "vertical": 2000, "fx": 300}])


@pytest.fixture(scope="module")
def tunnel():
    """It runs at 60° to x, under a point 6 m from the raft's middle."""
    bore = {"depth": 15, "diameter": 6, "volume_loss": "1 %", "poisson": 0.5}
    return solve(
        raft={"rectangle": [8, 6], "centre": FAR.tolist(), "thickness": 0.5, "mesh_size": 2.5},
        piles={"grid": {"nx": 2, "ny": 2, "spacing": [6, 4]}, "length": 8, "diameter": 0.6},
        loads=[{"pressure": 80}],
        ground_movement={"tunnel": bore | {"offset": 6, "direction": 60}},
    )


def test_plans_are_to_scale_and_every_axis_has_a_unit(tunnel):
    figures = radier.plot(tunnel)
    assert {"trough", "added_settlement", "added_pile_load", "pile_force"} < set(figures)
    for name, figure in figures.items():
        for axes in figure.axes:
            x, y = axes.get_xlabel(), axes.get_ylabel()
            assert x or y, name
            assert all(text.endswith(")") for text in (x, y) if text), name
            if (x, y) == ("x (m)", "y (m)"):
                assert axes.get_aspect() == 1, name
                assert abs(np.mean(axes.get_xlim()) - FAR[0]) < 10, name


def test_sections_of_a_rigid_slab_on_springs_are_its_straight_lines():
    raft = {"rectangle": [6, 4], "rigid": True, "mesh_size": 1}
    result = solve(winkler(1e4), raft=raft, loads=[{"at": [0.5, 0], "vertical": 2400}])
    x, settlement = radier.plot(result, "sections").axes[0].lines[0].get_xydata().T
    assert_close(settlement, 10 * (1 + 0.5 * x / 3), 0.01)  # P/A (1 + e x / r²), over k
    assert_close(x[[0, -1]], [-3, 3], 1e-5)


def test_the_general_model_is_named_and_its_reactions_are_resolved(jetty):
    report = document(jetty)
    said = assumptions(report)
    for words in ("general model ran", "fixed into the raft", "up to 15°", "up to 2 m above"):
        assert words in said
    assert "axial load only" not in said
    assert checks(report)["Vertical reactions, summed"] == "piles 2,000 kN, for a load of 2,000 kN"
    assert "300 kN along x and 0 kN along y" in checks(report).values()
    assert "Greatest bending moment in any pile" in cards(report)
    schedule = columns(report, "Schedules", "Pile schedule")
    assert schedule["rake direction"] == ["180", "0", "180", "0"]
    assert_close(numbers(schedule["force along x"]).sum(), 300, 1e-3)
    (matrix,) = tables(report, "Schedules", "Stiffness matrix")
    assert [row[0] for row in matrix.rows] == ["fx", "fy", "fz", "mx", "my", "mz"]
    assert_close([numbers(row[1:]) for row in matrix.rows], jetty.stiffness_matrix, 1e-6)


def test_raked_piles_are_drawn_from_their_heads_above_the_ground_to_their_toes(jetty):
    side = radier.plot(jetty, "model").axes[1]
    corners = np.vstack([path.vertices for path in side.collections[0].get_paths()])
    depth = 10 * np.cos(np.radians(15))
    reach = 1.5 + (2 + depth) * np.tan(np.radians(15)) + 0.25
    assert_close([corners.min(axis=0), corners.max(axis=0)], [[-reach, -2], [reach, depth]], 1e-9)


def test_the_moment_drawn_at_the_ground_is_the_force_times_the_free_length():
    result = solve(piles=PILE | {"free_length": 2.5}, loads=[{"at": [0, 0], "fy": 40}])
    figures = radier.plot(result)
    assert list(figures) == ["bending", "model"]
    _, shear, moment = figures["bending"].axes
    assert moment.get_xlabel() == "moment about x (kNm)"
    for axes, expected in ((shear, 40), (moment, -100)):
        values, depths = line(axes, "pile 0")
        assert_close(np.interp(0, depths, values), expected, 1e-6)


def test_a_load_test_is_drawn_in_kilonewtons_beside_its_measurements():
    output = {"load_path": [1, 0], "measured": [{"load": 250, "settlement": "2 mm"}]}
    result = solve(
        piles=PILE | {"base_limit": 2000},
        interface={"cohesion": 20},
        loads=[{"at": [0, 0], "vertical": 500}],
        output=output,
    )
    (axes,) = radier.plot(result, "load_curve").axes
    collapse = np.pi * (20 * 0.5 * 10 + 2000 * 0.25**2)
    assert_close(line(axes, "collapse")[0], collapse, 1e-6)
    assert line(axes, "measured").tolist() == [[250], [2]]
    loading, unloading = (line(axes, name)[:, :-1] for name in ("computed", "unloading"))
    assert_close(loading[:, -1], [500, 1e3 * result.settlement_max], 1e-9)
    assert_close(unloading[:, -1], [0, 1e3 * result.settlement_permanent], 1e-9)
    report = document(result)
    assert_close(float(cards(report)["Collapse load"].value), collapse, 1e-4)
    assert "Mohr–Coulomb" in assumptions(report)


def test_the_tunnel_is_drawn_where_it_is(tunnel):
    plan, side = radier.plot(tunnel, "model").axes
    (band,) = (patch for patch in plan.patches if patch.get_label() == "tunnel")
    outline = shapely.Polygon(band.get_xy() - FAR)
    along, right = np.array([0.5, 0.75**0.5]), np.array([0.75**0.5, -0.5])
    places = [offset * right + 8 * along for offset in (2.9, 3.1, 8.9, 9.1)]
    assert shapely.contains_xy(outline, places).tolist() == [False, True, True, False]
    (bore,) = (patch for patch in side.patches if isinstance(patch, Circle))
    assert_close([*bore.center, bore.radius], [0, 15, 3], 1e-9)
    shafts = [path.vertices[:, 0] for path in side.collections[0].get_paths()]
    assert_close(shafts[1].min() + 0.3, np.dot([3, -2], right) - 6, 1e-8)


def test_the_trough_peaks_over_the_axis_as_published(tunnel):
    """Loganathan and Poulos (1998): 4 (1 − ν) ε R² / H."""
    (axes,) = radier.plot(tunnel, "trough").axes
    places, free = line(axes, "free field")
    assert_close(free.max(), 1e3 * 4 * 0.5 * 0.01 * 9 / 15, 1e-3)
    assert abs(places[free.argmax()]) < np.diff(places)[0]
    places, raft = line(axes, "raft")
    heads, settled = line(axes, "every pile")
    known = np.isfinite(raft)
    assert_close(np.interp(heads, places[known], raft[known]), settled, 0.05)
    said = assumptions(document(tunnel))
    for words in ("two stages", "volume loss of 1 %", "Only the vertical part"):
        assert words in said


def test_a_beam_on_three_footings_is_drawn_with_the_moment_that_statics_gives():
    nodes = {name: [x, 0, 0] for name, x in zip("ABC", (-5, 0, 5), strict=True)}
    beam = {
        "nodes": nodes,
        "members": [{"nodes": list(ends), "EA": 1e6, "EI": 1e4} for ends in ("AB", "BC")],
        "supports": [{"node": name, "fix": ["ux", "uy", "uz"]} for name in nodes],
        "loads": [{"member": ["A-B", "B-C"], "distributed": 20}],
    }
    pads = [{"rectangle": [1, 1], "centre": at[:2]} for at in nodes.values()]
    mixes = {"G": {"dead": 1}, "2G": {"dead": 2}}
    raft = {"parts": pads, "rigid": True, "mesh_size": 0.7}
    result = solve(winkler(2e4), raft=raft, frame=beam, combinations=mixes)
    heights = [bar.get_height() for bar in radier.plot(result, "column_loads").axes[0].patches]
    assert_close(heights[:3], [75, 250, 75], 1e-9)  # 3/8, 10/8 and 3/8 of w L
    sag, give = 5 * 40 * 10**4 / (384 * 1e4) + 200 / 2e4, 10**3 / (48 * 1e4) + 1.5 / 2e4
    assert_close(heights[4], sag / give, 1e-7)  # the force method
    over_middle = 5 * heights[3] - 40 * 5**2 / 2
    written = numbers(texts(radier.plot(result, "frame_moment_y").axes[0]))
    assert_close(written.min(), over_middle, 1e-3)
    report = document(result)
    assert "3 separate parts" in assumptions(report)
    assert "adds no stiffness" not in assumptions(report)
    assert "2G: 400 kN on the foundation" in checks(report)["Column loads, summed"]
    study = radier.Study(**json.loads(result.attrs["study"]))
    slabs = [p for p in radier.plot(study, "model").axes[1].patches if p.get_height() < 0]
    assert [(slab.get_x(), slab.get_width()) for slab in slabs] == [(-5.5, 1), (-0.5, 1), (4.5, 1)]


def test_an_opening_and_a_neighbour_are_drawn_before_any_solve():
    cavity = {
        "soil": SOIL | {"domain": "half-space", "initial_stress": [300, 300, 300, 0, 0, 0]},
        "cavity": {"sphere": {"radius": 2}, "depth": 14},
    }
    movement = {"cavity": cavity, "surface_loads": [{"region": box(8, -2, 14, 2), "pressure": 30}]}
    raft = {"rectangle": [8, 6], "thickness": 0.5}
    study = radier.Study(soil=SOIL, raft=raft, ground_movement=movement)
    plan, side = radier.plot(study, "model").axes
    assert plan.get_xlim()[1] > 14
    assert "30 kPa" in texts(side)
    outlines = (shapely.Polygon(p.get_xy()) for p in side.patches if np.ndim(p.get_xy()) == 2)
    assert_close(next(outlines).bounds, [-2, 12, 2, 16], 0.01)
