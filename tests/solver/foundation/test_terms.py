"""Each term of H: its product against its blocks, and its variation against differences."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from helpers.foundations import (
    BED,
    CELLS,
    LAYERED,
    RAFT,
    REDUCED,
    ROUGH,
    SMALL,
    SPRING,
    UNIFORM,
    assembly_of,
    fixed,
    foundation,
    matrix_of,
    on_bed,
    piles,
    stepped,
)
from helpers.mechanics import assert_close
from radier_solver.foundation.model import Zone
from radier_solver.ground.half_space import HalfSpace
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.operator import Deformed

STEP = 1e-7
ZONE = Zone(((-3.1, 0.4), (-1.3, 0.4), (-1.3, 2.2), (-3.1, 2.2)), 0.9)
MODELS = {
    "pinned": (foundation(springs=(SPRING,)), SMALL),
    "quadratic": (foundation(pile_element="quadratic", raft=replace(RAFT, zones=(ZONE,))), SMALL),
    "layered": (foundation(ground=LAYERED), SMALL),
    "fixed": (fixed(piles=piles(rake=0.1, direction=0.7), springs=(SPRING,)), SMALL),
    "clear": (fixed(piles=piles(free_length=1.0), raft=replace(RAFT, contact="none")), SMALL),
    "reduced": (fixed(springs=(SPRING,)), REDUCED),
    "bed": (on_bed(), SMALL),
    "rough": (fixed(raft=ROUGH), SMALL),
    "cells": (foundation(), CELLS),
    "rough cells": (fixed(raft=ROUGH), replace(CELLS, most_in_full=0)),
}
TERMS = {
    "pinned": ("ground", "supports", "plate"),
    "quadratic": ("ground", "supports", "plate"),
    "layered": ("ground",),
    "fixed": ("ground", "supports", "plate", "membrane"),
    "clear": ("ground", "supports", "plate", "membrane"),
    "reduced": ("ground",),
    "bed": ("bed", "supports", "plate"),
    "rough": ("ground", "plate", "membrane"),
    "cells": ("ground", "plate"),
    "rough cells": ("ground", "plate", "membrane"),
}


@cache
def assembled(model):
    return assembly_of(*MODELS[model])


def term_of(assembly, name):
    (term,) = (term for term in assembly.operator.terms if term.name == name)
    return term


def forces_on(assembly, seed):
    """Two columns. They press on the patches smoothly, as the forces of a solution do."""
    random, count = np.random.default_rng(seed), assembly.unknowns.patch_count
    forces = random.normal(size=(assembly.unknowns.size, 2))
    if count:
        patches, slopes = assembly.contact.patches, (assembly.contact.components, 2, 2)
        planes = 1 + patches.centroids @ random.normal(size=slopes) / 4
        forces[:count] = (patches.areas[:, None] * planes / 5).reshape(-1, 2)
    return forces


def variation(assembly, name, varied, left, right):
    term, of_left, of_right = term_of(assembly, name), {}, {}
    if isinstance(term, CondensedTerm):
        of_left[name] = -term.scale * term.deform(term.load_of(left))
        of_right[name] = -term.deform(term.load_of(right))
    sides = Deformed(left, of_left), Deformed(right, of_right)
    return term.variation(term_of(assembly.varied(varied), name), *sides, assembly.owners)


def difference(assembly, name, varied, left, right):
    after, before = (term_of(a, name).apply(right) for a in (assembly.varied(varied), assembly))
    return (left * (after - before)).sum(axis=0)


@pytest.mark.parametrize(("model", "name"), [(m, name) for m in TERMS for name in TERMS[m]])
def test_a_term_applies_its_blocks_and_is_symmetric_with_no_negative_energy(model, name):
    term = term_of(assembled(model), name)
    matrix, forces = matrix_of(term), np.random.default_rng(0).normal(size=(term.unknowns.size, 3))
    assert matrix.any()
    assert_close(term.apply(forces), matrix @ forces, 1e-9)
    assert_close(term.apply(forces[:, 0].copy()), matrix @ forces[:, 0], 1e-9)
    assert_close(matrix.T, matrix, 1e-9)
    energies = np.linalg.eigvalsh(matrix)
    assert energies[0] > -1e-9 * energies[-1]


def test_reduced_shapes_come_to_the_whole_ground_as_they_grow_in_number():
    def reduced(tolerance):
        return matrix_of(assembly_of(fixed(), replace(REDUCED, shape_tolerance=tolerance)).ground)

    whole = matrix_of(assembly_of(fixed()).ground)
    few, more, every = (np.linalg.norm(reduced(each) - whole) for each in (10, 0.02, 0))
    assert more < few / 3
    assert every < 1e-9 * np.linalg.norm(whole)


@pytest.mark.parametrize(
    ("model", "field"),
    [
        *(("pinned", field) for field in ("x", "length", "diameter", "axial_stiffness")),
        *(("fixed", field) for field in ("y", "length", "diameter", "rake", "direction")),
        *(("clear", field) for field in ("x", "free_length", "bending_stiffness")),
        *(("reduced", field) for field in ("x", "length")),
        *(("bed", field) for field in ("y", "diameter", "spring")),
        *((m, field) for m in ("rough", "cells", "rough cells") for field in ("x", "diameter")),
        ("quadratic", "length"),
        ("layered", "x"),
        ("layered", "length"),
    ],
)
def test_a_variation_of_every_pile_at_once_gives_each_piles_own_part(model, field):
    """The sum is exact to first order. Sharing out the change between two piles' patches is an
    estimate, and is held to the 1 % that a gradient promises."""
    assembly, base = assembled(model), MODELS[model][0]
    steps = STEP * np.array([1.0, -0.7, 1.3]) * [max(getattr(p, field), 1) for p in base.piles]
    # On a bed, a diameter changes the plate so little that only a longer step rises above
    # rounding. Its second order is then taken out by a step the other way.
    both_ways = (model, field) == ("bed", "diameter")
    steps *= 10 if both_ways else 1
    sides, together = (forces_on(assembly, 1), forces_on(assembly, 2)), stepped(base, field, steps)
    changed = []
    for name in TERMS[model]:
        if term_of(assembly, name).key == term_of(assembly.varied(together), name).key:
            continue
        found = variation(assembly, name, together, *sides)
        alone = [
            difference(assembly, name, stepped(base, field, s), *sides) for s in np.diag(steps)
        ]
        noise = 1e-13 * np.abs(sides[0] * term_of(assembly, name).apply(sides[1])).sum()
        margin, whole = (
            1e-3 * np.abs(alone).max() + noise,
            difference(assembly, name, together, *sides),
        )
        total = found.sum(axis=0)
        if both_ways:
            total -= variation(assembly, name, stepped(base, field, -steps), *sides).sum(axis=0)
            whole -= difference(assembly, name, stepped(base, field, -steps), *sides)
        np.testing.assert_allclose(total, whole, 0, margin, err_msg=name)
        np.testing.assert_allclose(found, [*alone, [0, 0]], 0, 10 * margin, err_msg=name)
        changed.append(np.abs(alone).max() > 1e3 * noise)
    assert any(changed)


GROWN = 1 + STEP
LAYERS = LAYERED.soil.profile
STIFFER = replace(LAYERED.soil, profile=(LAYERS[0], replace(LAYERS[1], modulus=3 * GROWN)))
THICKER = replace(RAFT, zones=(ZONE._replace(thickness=0.9 * GROWN),))


@pytest.mark.parametrize(
    ("model", "name", "change"),
    [
        ("pinned", "ground", {"ground": replace(UNIFORM, modulus=2e4 * GROWN)}),
        ("fixed", "ground", {"ground": replace(UNIFORM, soil=HalfSpace(0.3 * GROWN))}),
        ("reduced", "ground", {"ground": replace(UNIFORM, soil=HalfSpace(0.3 * GROWN))}),
        ("reduced", "ground", {"ground": replace(UNIFORM, modulus=2e4 * GROWN)}),
        ("layered", "ground", {"ground": replace(LAYERED, soil=STIFFER)}),
        ("bed", "bed", {"ground": replace(BED, modulus=5e3 * GROWN)}),
        ("pinned", "supports", {"springs": (SPRING._replace(stiffness=3e4 * GROWN),)}),
        ("pinned", "plate", {"raft": replace(RAFT, poisson=0.2 * GROWN)}),
        ("quadratic", "plate", {"raft": THICKER}),
        ("fixed", "plate", {"raft": replace(RAFT, thickness=0.5 * GROWN)}),
        ("rough cells", "plate", {"raft": replace(ROUGH, thickness=0.5 * GROWN)}),
        ("rough cells", "ground", {"ground": replace(UNIFORM, soil=HalfSpace(0.3 * GROWN))}),
        ("fixed", "membrane", {"raft": replace(RAFT, thickness=0.5 * GROWN)}),
        ("clear", "membrane", {"raft": replace(RAFT, contact="none", poisson=0.2 * GROWN)}),
    ],
)
def test_a_variation_of_the_soil_or_the_raft_adds_up_to_the_difference(model, name, change):
    assembly = assembled(model)
    varied, sides = replace(assembly.foundation, **change), [forces_on(assembly, s) for s in (1, 2)]
    expected = difference(assembly, name, varied, *sides)
    assert expected.all()
    assert_close(variation(assembly, name, varied, *sides).sum(axis=0), expected, 1e-3)
