"""A mesh that is carried along by the piles, against one generated afresh round them."""

from dataclasses import replace

import numpy as np
import pytest

from helpers.foundations import RAFT, assembly_of, foundation, response_of, stepped
from helpers.mechanics import assert_close

STEP = 1e-5
MODEL = foundation(raft=replace(RAFT, mesh_size=None))
BASE = assembly_of(MODEL)


def mesh_of(assembly):
    return assembly.raft.meshed.mesh


@pytest.mark.parametrize("field", ["x", "y", "diameter"])
def test_the_nodes_that_move_go_where_a_new_mesh_has_them(field):
    varied = stepped(MODEL, field, STEP * np.array([1, -2, 1.5]))
    old, new, fresh = map(mesh_of, (BASE, BASE.varied(varied), assembly_of(varied)))
    moved = (new.nodes != old.nodes).any(axis=1)
    apart = np.linalg.norm(new.nodes[moved, None] - fresh.nodes, axis=-1).min(axis=1)
    assert apart.max() < 1e-6 * STEP
    assert np.bincount(BASE.owners.nodes[moved]).min() >= 10  # at least a ring round each
    assert np.array_equal(new.triangles, old.triangles)
    assert not moved[old.triangles[old.on_edge]].any()
    assert new.areas.sum() == pytest.approx(48, rel=1e-12)


def test_a_pile_moves_only_its_own_nodes_and_a_length_moves_none():
    old = mesh_of(BASE).nodes
    moved = (mesh_of(BASE.varied(stepped(MODEL, "x", [0, STEP, 0]))).nodes != old).any(axis=1)
    assert set(BASE.owners.nodes[moved]) == {1}
    assert np.array_equal(mesh_of(BASE.varied(stepped(MODEL, "length", [1, 1, 1]))).nodes, old)


@pytest.mark.parametrize("field", ["x", "diameter"])
def test_results_change_on_a_morphed_mesh_as_they_do_on_a_new_one(field):
    def read(assembly):
        response = response_of(assembly)
        return np.array([response.head_loads, response.head_settlements])

    varied, before = stepped(MODEL, field, [0, 0, STEP]), read(BASE)
    morphed, fresh = read(BASE.varied(varied)) - before, read(assembly_of(varied)) - before
    for actual, expected in zip(morphed, fresh, strict=True):
        assert_close(actual, expected, 0.01)
