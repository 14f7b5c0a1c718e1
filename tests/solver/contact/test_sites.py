"""Forces that yield together at a site, on springs that are simple enough for closed forms."""

import math

import numpy as np
import pytest

from helpers.mechanics import assert_close
from radier_solver.contact.collapse import BRACKET, find_collapse
from radier_solver.contact.limits import Limits
from radier_solver.contact.yielding import PlasticState, advance
from radier_solver.linalg.system import System

SITE, BESIDE, STRENGTH = 300.0, 100.0, 6.0  # two stiffnesses, and a force
IN_PLANE = np.vstack([np.eye(2), np.eye(2)])


class Springs(System):
    def __init__(self, stiffnesses, modes):
        super().__init__(modes)
        self.stiffness = np.diag(stiffnesses)

    def solve(self, residual, resultant):
        forces, rigid = self.stiffness @ residual, self.stiffness @ self.modes
        movement = np.linalg.solve(self.modes.T @ rigid, resultant - self.modes.T @ forces)
        return forces + rigid @ movement, movement


def limits(site, capacity, hardening=0.0):
    site, free = np.array(site), np.full(len(site), math.inf)
    return Limits(-free, free, site, np.array(capacity, float), np.full(site.max() + 1, hardening))


def follow(loads, hardening=0.0):
    """A block held in a plane by a site that slides, and by an elastic spring beside it."""
    system = Springs([SITE, SITE, BESIDE, BESIDE], IN_PLANE)
    site = limits([0, 0, -1, -1], [STRENGTH, STRENGTH, 1, 1], hardening)
    state = PlasticState.virgin(site)
    for load in np.array(loads, float):
        state = advance(system, site, state, system.solve(np.zeros(4), load)[0])
    return state, *system.solve(-state.slip, load)


@pytest.mark.parametrize("angle", [0.0, 0.6, 2.5])
def test_a_site_slides_at_its_strength_in_the_direction_of_its_force(angle):
    way = np.array([math.cos(angle), math.sin(angle)])
    state, forces, movement = follow([20 * way])
    assert_close(forces[:2], STRENGTH * way, 1e-8)
    assert_close(movement, (20 - STRENGTH) / BESIDE * way, 1e-8)
    assert_close(state.permanent[:2], movement - STRENGTH / SITE * way, 1e-8)


def test_below_its_strength_a_site_does_not_slip():
    assert not follow([[4.7, 6.3]])[0].slip.any()  # three quarters of 7.86 is just under 6


def test_a_site_unloads_elastically_and_then_slides_back():
    assert_close(follow([[20, 0], [10, 0]])[1][:2], [STRENGTH - 7.5, 0], 1e-8)
    _, forces, movement = follow([[20, 0], [0, 0]])
    assert_close(forces, [-STRENGTH, 0, STRENGTH, 0], 1e-8)
    assert_close(movement, [STRENGTH / BESIDE, 0], 1e-8)


def test_a_load_that_turns_returns_the_force_along_its_radius():
    _, forces, _ = follow([[20, 0], [20, 12]])
    trial = np.array([STRENGTH, 12 * SITE / (SITE + BESIDE)])
    assert_close(forces[:2], STRENGTH * trial / np.linalg.norm(trial), 1e-8)


def test_a_site_that_hardens_is_a_spring_in_series_beyond_its_strength():
    gain = 50.0  # of force, for a unit slip
    state, forces, movement = follow([[12, 16]], gain / STRENGTH**2)
    tangent, first = 1 / (1 / SITE + 1 / gain), STRENGTH / SITE
    further = (20 - (SITE + BESIDE) * first) / (tangent + BESIDE)
    assert_close(movement, (first + further) * np.array([0.6, 0.8]), 1e-8)
    assert_close(np.linalg.norm(forces[:2]), STRENGTH + tangent * further, 1e-8)
    assert_close(STRENGTH * state.radius, STRENGTH + tangent * further, 1e-8)


@pytest.mark.parametrize("load", [(1, 0, 0), (1, 2, 3), (-2, 0.1, 0.7)])
def test_one_site_collapses_on_its_ellipsoid_and_moves_along_its_normal(load):
    capacity, load = np.array([5.0, 2.0, 9.0]), np.array(load, float)
    factor, mechanism, forces = find_collapse(np.eye(3), load, limits([0, 0, 0], capacity))
    assert factor == pytest.approx(1 / np.linalg.norm(load / capacity), rel=BRACKET)
    assert_close(forces, factor * load, 1e-8)
    normal = load / capacity**2
    assert_close(mechanism, normal / (normal @ load), 3 * math.sqrt(BRACKET))


def test_two_sites_under_force_and_torque_collapse_on_an_ellipse():
    """They stand at x = ±2, so each takes half the force along x, and a quarter of the torque
    along y."""
    modes = np.array([[1, 0, 0], [0, 1, 2], [1, 0, 0], [0, 1, -2]], float)
    found = find_collapse(modes, np.array([6.0, 0, 16]), limits([0, 0, 1, 1], [10] * 4))
    assert found.load_factor == pytest.approx(10 / math.hypot(3, 4), rel=BRACKET)


def test_a_bounded_force_adds_to_a_site_and_a_site_that_hardens_never_collapses():
    modes, load = np.array([[1, 0], [0, 1], [1, 0]], float), np.array([7.0, 3.0])
    site = limits([0, 0, -1], [5, 5, 1])
    site.lower[2], site.upper[2] = 0.0, 3.0
    assert find_collapse(modes, load, site).load_factor == pytest.approx(1, rel=BRACKET)
    assert find_collapse(modes, load, limits([0, 0, -1], [5, 5, 1], 0.1)).load_factor == math.inf


def test_rounding_never_opens_a_contact_that_rests_on_its_upper_bound():
    """Holding the load leaves slips of either sign in the last digit."""
    for random in map(np.random.default_rng, range(40)):
        system = Springs(random.uniform(5, 30, 8), np.ones((8, 1)))
        system.stiffness += 20 * np.cov(random.normal(size=(8, 9)))
        box = Limits.box(np.zeros(8), np.append(random.uniform(1, 2, 7), math.inf))
        elastic, state = system.solve(np.zeros(8), np.array([40.0]))[0], PlasticState.virgin(box)
        for rounding in (0.0, *random.normal(0, 1e-12, (4, 8))):
            state = advance(system, box, state, elastic * (1 + rounding))
            forces = system.solve(-state.slip, np.array([40.0]))[0]
            assert (forces[state.slip != state.permanent] < 1e-6).all()


def test_the_search_for_collapse_may_stop_at_a_factor_that_is_enough():
    # Three sites of unit strength side by side carry 3 in any direction.
    modes, endless, load = np.tile(np.eye(2), (3, 1)), np.full(6, np.inf), np.array([0.6, 0.8])
    limits = Limits(-endless, endless, np.repeat(np.arange(3), 2), np.ones(6), np.zeros(3))
    assert 1 < find_collapse(modes, load, limits, enough=1).load_factor <= 3 + 1e-9
    assert find_collapse(modes, load, limits, enough=4).load_factor == pytest.approx(3, 1e-5)
