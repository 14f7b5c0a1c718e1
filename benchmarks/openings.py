"""Boundary elements: assembling against solving, and what a sweep saves."""

import math

import numpy as np

import radier
from benchmarks.measuring import check_same, timed
from benchmarks.table import Row
from radier.kinds.cavity.conditions import problem_of
from radier.kinds.registry import study_from
from radier_solver.cavity.equations import assemble, factorise

MODULUS, POISSON, STRESS = 1e6, 0.2, 1e3


def sphere(divisions, domain="infinite"):
    """Of 6 × divisions² elements."""
    soil = {"modulus": MODULUS, "poisson": POISSON, "initial_stress": STRESS, "domain": domain}
    keys = {"kind": "cavity", "soil": soil, "cavity": {"sphere": {"radius": 1}, "depth": 50}}
    return study_from(keys | {"mesh_size": math.pi / 2 / divisions})


def timed_stages(study):
    problem = problem_of(study)
    assembly = timed(lambda: assemble(problem))
    solution = timed(lambda: factorise(problem, assembly.answer))
    return len(problem.surface.elements), assembly.seconds, solution.seconds


def assembling(run):
    radier.solve(sphere(3))  # to load the kernels
    for domain, where in (("infinite", "infinite ground"), ("half-space", "a half-space")):
        count, *times = timed_stages(sphere(run.sized(13, 4), domain))
        label = f"Assembling {count:,} boundary elements in {where}, against solving them"
        yield Row(label, *times).at_most(3)


def sweeping(run):
    study = sphere(run.sized(9, 4))
    stresses, moduli = STRESS * np.arange(1, 6), MODULUS * np.arange(1, 5)
    values = {"soil.initial_stress": stresses.tolist(), "soil.modulus": moduli.tolist()}
    radier.sweep(sphere(3), values, workers=1)
    alone = timed(lambda: radier.solve(study), run.sized(2, 1))
    swept = timed(lambda: radier.sweep(study, values, workers=1), run.sized(2, 1))
    exact = 1.5 * (1 + POISSON) * stresses[:, None] / moduli
    check_same("the volume loss", swept.answer.volume_loss, exact, 1e-3)
    label = f"An opening swept over {exact.size} stresses and moduli, against one solve"
    yield Row(label, swept.seconds, alone.seconds).at_most(2)


BENCHMARKS = (assembling, sweeping)
