"""The codes' formulas and perimeters, against worked examples and laws."""

import math

import numpy as np
import pytest
import shapely

from radier_solver.mesh.outline import Outline
from radier_solver.structures.concrete.aci import Aci318
from radier_solver.structures.concrete.eurocode import Eurocode2
from radier_solver.structures.concrete.loaded_areas import LoadedAreas
from radier_solver.structures.concrete.perimeters import Drafter
from radier_solver.structures.concrete.slab import Slab
from radier_solver.structures.concrete.wood_armer import design_moments
from radier_solver.structures.plate.zones import zoning_of

INCH, KIP, PSI = 0.0254, 4.4482216, 6.894757
EC2, ACI = Eurocode2(30e3, 0.0, 500e3), Aci318(28e3, 0.0, 420e3)


def perimeters(code, size, depth, slab=(-30, -30, 30, 30), holes=(), zone=None):
    """Round a rectangle, or a disc of this diameter, at the origin."""
    corners = slab if np.ndim(slab) > 1 else shapely.box(*slab).exterior.coords[:-1]
    outline = Outline(
        tuple(corners), tuple(tuple(shapely.box(*h).exterior.coords[:-1]) for h in holes)
    )
    zones = (tuple(shapely.box(*zone[0]).exterior.coords),) if zone else ()
    plan = Slab(outline, zoning_of(outline, zones), np.array([*(zone or ())[1:], depth]))
    half = np.divide(size, 2)
    core, radius = (shapely.box(*-half, *half), 0.0) if half.ndim else (shapely.Point(0, 0), half)
    areas = LoadedAreas(plan, np.array([core]), np.array([radius]))
    drafter = Drafter(areas, np.array([depth]), 0.0, code.rules)
    return drafter.perimeters(with_face=np.array([True]))


def stresses(code, found, *resultant):
    return code.punching_stress(found, np.tile(resultant, (len(found.lengths), 1)))


def basic(found):
    """The shortest of the outermost perimeters."""
    return np.where(found.distances == found.distances.max(), found.lengths, np.inf).argmin()


def test_wood_and_armer_s_worked_example():
    found = design_moments(np.array([[103.393, 20.679, 2.784]]))
    np.testing.assert_allclose(found, [[106.177, 23.463, 0, 0]])


def test_design_moments_are_the_least_that_are_safe_in_every_direction():
    moments = np.random.default_rng(0).normal(size=(200, 3))
    angles = np.linspace(0, np.pi, 721)
    c2, s2 = np.cos(angles) ** 2, np.sin(angles) ** 2
    normal = moments @ [c2, s2, np.sin(2 * angles)]
    for sign, bars in zip((1, -1), np.hsplit(design_moments(moments), 2), strict=True):
        assert (bars >= 0).all()
        assert (bars @ [c2, s2] - sign * normal).min() > -1e-12
        for change in ([-0.02, 0], [0, -0.02], [-0.05, 0.03], [0.03, -0.05]):
            less = bars + change
            assert (
                ((less @ [c2, s2] - sign * normal).min(axis=1) < 0) | (less < 0).any(axis=1)
            ).all()


@pytest.mark.parametrize(
    ("code", "concrete", "bars", "reduction", "axis", "block"),
    [(EC2, 20e3, 500e3 / 1.15, 1.0, 0.45, 0.8), (ACI, 0.85 * 28e3, 420e3, 0.9, 3 / 8.1, 0.85)],
)
def test_the_steel_found_balances_the_moment(code, concrete, bars, reduction, axis, block):
    depth = np.array(0.9)
    for share in (0.05, 0.6, 1.0):
        moment = share * code.greatest_moment(depth)
        tension = code.steel_area(moment, depth) * bars
        assert reduction * tension * (depth - tension / concrete / 2) == pytest.approx(moment)
    assert tension / concrete / block == pytest.approx(axis * depth)
    assert code.steel_area(3 * moment, depth) == pytest.approx(3 * tension / bars)


def test_least_steel_as_tabulated():
    assert EC2.least_steel(np.array(1.0)) == pytest.approx(0.00151, abs=5e-6)
    assert Eurocode2(20e3, 0.0, 500e3).least_steel(np.array(1.0)) == pytest.approx(0.0013)
    assert Aci318(28e3, 0.1, 420e3).least_steel(np.array(1.0)) == pytest.approx(0.0018)


def test_eurocode_s_worked_example():
    code = Eurocode2(30e3, 0.0, None, 754e-6 / math.sqrt(0.35 * 0.34))
    found = perimeters(code, (0.4, 0.4), 0.345)
    strengths = code.punching_strength(found)
    assert strengths[[0, -1]] == pytest.approx([4224, 448.1], rel=1e-4)
    assert strengths[found.distances == 0.345] == pytest.approx(2 * 448.1, rel=1e-4)


def test_shear_strengths_as_tabulated():
    """C30 with 1 % of steel and d = 0.5 m; and 8 λs ρ^⅓ √f′c in psi."""
    assert Eurocode2(30e3, 0, None, 0.01).one_way_strength(np.array(0.5)) == pytest.approx(
        610, abs=5
    )
    found = Aci318(4000 * PSI, 0, None, 0.008).one_way_strength(np.array(70 * INCH))
    assert found / PSI == pytest.approx(0.75 * 8 * 0.5 * 0.2 * 4000**0.5, rel=0.015)


def test_aci_s_worked_example():
    found = perimeters(ACI, (24 * INCH, 24 * INCH), 12 * INCH)
    assert stresses(ACI, found, 100 * KIP, 0, 0) / PSI == pytest.approx([57.9], abs=0.05)
    assert stresses(ACI, found, 100 * KIP, 400 * KIP * INCH, 0) / PSI == pytest.approx(
        [65.4], abs=0.05
    )


@pytest.mark.parametrize(("size", "root"), [((12, 12), 4), ((8, 32), 3), ((90, 90), 3)])
def test_aci_s_three_strengths(size, root):
    code = Aci318(4000 * PSI, 0.0)
    found = code.punching_strength(perimeters(code, np.multiply(size, INCH), 10 * INCH))
    assert found / PSI == pytest.approx([0.75 * root * 4000**0.5], rel=0.025)


@pytest.mark.parametrize(
    ("gaps", "length", "expected"),
    [
        ((900, 900), 148, (56.31, 69.18, 78.37)),
        ((0, 900), 94, (88.65, 128.34, 123.47)),
        ((8, 900), 110, (75.76, 102.8, 102.4)),
        ((10, 0), 72, (115.74, 173.53, 208.21)),
        ((16, 6), 84, (99.21, 141.67, 167.16)),
    ],
)
def test_aci_at_edges_and_corners_against_wthisj(gaps, length, expected):
    """From wthisj 0.3.0, on principal axes, with the loads given at the perimeter's centroid.

    It leaves the term in d³ out of Jc. The corners have equal legs, since it applies each γv
    after turning to the principal axes, and Radier before.
    """
    slab = np.array([-10 - gaps[0], -15 - gaps[1], 900, 900]) * INCH
    found = perimeters(ACI, (20 * INCH, 30 * INCH), 12 * INCH, slab)
    own, shape = basic(found), found.shape
    assert found.lengths[own] / INCH == pytest.approx(length, rel=1e-4)
    assert found.free_edges[own] == sum(gap < 900 for gap in gaps)
    for (mx, my), stress in zip(((0, 0), (300, -400), (-500, 700)), expected, strict=True):
        loads = np.array([100, my * INCH, -mx * INCH]) * KIP
        loads[1:] += loads[0] * shape.centroids[own]
        whole = stresses(ACI, found, *loads)[own] / PSI
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(shape.__dict__, "directions", 0 * shape.directions)
            assert stresses(ACI, found, *loads)[own] / PSI == pytest.approx(stress, rel=3e-3)
        assert 0.8 * stress < whole < 1.003 * stress


def test_a_load_on_an_edge_column_is_off_the_centroid_towards_the_edge():
    """By hand: e = 8.81 in, γv = 0.344, c = 18.81 in and Jc = 89,760 in⁴."""
    found = perimeters(ACI, (20 * INCH, 30 * INCH), 12 * INCH, (-10 * INCH, -9, 9, 9))
    assert stresses(ACI, found, 100 * KIP, 0, 0).max() / PSI == pytest.approx(152.2, abs=0.1)


def test_eurocode_s_factors_for_moment():
    """6.41 for a rectangle, and 6.42 for a circle."""
    c1, c2, d, e = 0.8, 0.4, 0.5, 0.3
    found = perimeters(EC2, (c1, c2), d)
    u1 = 2 * (c1 + c2) + 4 * math.pi * d
    w1 = c1**2 / 2 + c1 * c2 + 4 * c2 * d + 16 * d**2 + 2 * math.pi * d * c1
    beta = 1 + 0.7 * e * u1 / w1
    expected = beta / d / np.array([2 * (c1 + c2), u1])
    assert stresses(EC2, found, 1, e, 0)[[0, -1]] == pytest.approx(expected, rel=2e-3)
    beta, found = 1 + 0.6 * math.pi * e / (c1 + 4 * d), perimeters(EC2, c1, d)
    expected = beta / d / (math.pi * (c1 + 4 * d))
    assert stresses(EC2, found, 1, 0.6 * e, 0.8 * e)[-1] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("slab", "edges", "length", "reduced", "face"),
    [
        ((-0.4, -9, 9, 9), 1, 2.0 + 0.6 * math.pi, 1.2 + 0.6 * math.pi, 0.4 + 0.9),
        ((-0.4, -0.2, 9, 9), 2, 1.2 + 0.3 * math.pi, 0.6 + 0.3 * math.pi, 0.45 + 0.4),
    ],
)
def test_eurocode_s_perimeters_at_an_edge_and_a_corner(slab, edges, length, reduced, face):
    """Figures 6.15 and 6.20, and 6.4.5."""
    found = perimeters(EC2, (0.8, 0.4), 0.3, slab)
    own = basic(found)
    assert (found.lengths[own], found.free_edges[own]) == (pytest.approx(length, rel=1e-3), edges)
    assert EC2.punching_lengths(found)[found.distances == 0].min() == pytest.approx(face, rel=1e-3)
    centred = stresses(EC2, found, 1, *found.shape.centroids[own])[found.distances > 0.59].max()
    assert centred == pytest.approx(1 / reduced / 0.3, rel=2e-3)


def test_a_perimeter_opens_to_an_edge_only_if_that_is_shorter():
    closed = math.pi * 2.6
    for gap in (0.3, 1.0, 2.0, 2.1):
        found = perimeters(EC2, 0.6, 0.5, (-gap, -20, 20, 20))
        expected = min(closed, closed / 2 + 2 * gap)
        assert found.lengths[basic(found)] == pytest.approx(expected, rel=2e-3)


def test_a_skew_corner_gives_what_a_square_one_does():
    corners = np.array([(-0.7, -1), (20, -1), (20, 20), (-0.7, 20)])
    turned = (corners @ [1, 1j] * np.exp(0.6j)).view(float).reshape(-1, 2)
    slabs = [tuple(map(tuple, each)) for each in (corners, turned)]
    square, skew = (stresses(EC2, perimeters(EC2, 0.6, 0.5, slab), 1, 0, 0) for slab in slabs)
    assert skew[-1] == pytest.approx(square[-1], rel=3e-3)


def test_a_column_in_the_middle_of_a_footing_has_only_closed_perimeters():
    found = perimeters(EC2, (0.4, 0.4), 1.0, (-1.5, -1.5, 1.5, 1.5))
    assert not found.layout.opens.any()
    assert 1.1 < found.distances.max() < 1.7


def test_a_perimeter_does_not_reach_over_a_gap():
    slot = ((-9, -9), (0.5, -9), (0.5, 5), (0.7, 5), (0.7, -9), (9, -9), (9, 9), (-9, 9))
    found = perimeters(EC2, 0.6, 0.5, slot)
    assert shapely.bounds(found.regions)[:, 2].max() == pytest.approx(0.5)
    assert found.lengths[basic(found)] == pytest.approx(1.3 * math.pi + 1, rel=2e-3)


@pytest.mark.parametrize(
    ("hole", "shaded"),
    [
        ((2, -0.5, 3, 0.5), 2 * math.atan(0.5 / 2)),
        ((1, -0.1, 2.6, 0.1), 2 * math.atan(math.sqrt(1.6 * 0.2) / 2)),
        ((3.4, -0.5, 4, 0.5), 0),
    ],
)
def test_a_hole_within_six_depths_shades_the_perimeter(hole, shaded):
    found = perimeters(EC2, 0.6, 0.5, holes=[hole])
    assert found.lengths[[0, -1]] == pytest.approx(
        [0.6 * math.pi, 1.3 * (2 * math.pi - shaded)], rel=2e-3
    )


def test_a_hole_raises_eurocode_s_stress_by_the_length_that_it_takes():
    slab = (-0.5, -0.5, 9, 9)
    whole, shaded = (perimeters(EC2, 0.6, 0.5, slab, holes) for holes in ([], [(1, -0.3, 2, 2)]))
    flows = [(stresses(EC2, each, 1, 0, 0) * each.lengths)[-1] for each in (whole, shaded)]
    assert shaded.lengths[-1] < 0.5 * whole.lengths[-1]
    assert flows[0] == pytest.approx(flows[1])


def test_a_pile_on_the_edge_of_a_hole_keeps_half_of_its_perimeter():
    found = perimeters(EC2, 0.6, 0.5, holes=[(0, -9, 9, 9)])
    assert found.lengths[-1] == pytest.approx(1.3 * math.pi, rel=0.08)


def test_a_column_that_overhangs_counts_by_its_part_on_the_slab():
    found = perimeters(EC2, (1.6, 0.4), 0.3, (0, -9, 9, 9))
    assert EC2.punching_lengths(found)[found.distances == 0].min() == pytest.approx(1.3, rel=1e-3)


def test_a_perimeter_loses_depth_in_a_thinner_zone_and_gains_none_in_a_thicker():
    for other, expected in ((0.3, 0.5 - 0.2 / 3), (0.9, 0.5)):
        found = perimeters(EC2, 0.6, 0.5, zone=((0.65, -9, 9, 9), other))
        assert found.depths[[0, -1]] == pytest.approx([0.5, expected], rel=2e-3)
