"""The largest kind of problem, against the one factorisation that a dense method cannot avoid."""

import numpy as np
import scipy.linalg

import radier
from benchmarks.cases import A, pile_field, with_nodes
from benchmarks.measuring import Timing, require, timed
from benchmarks.processes import isolated
from benchmarks.table import Row, memory
from radier.kinds.foundation.analysis.model import Model
from radier_solver.foundation.assembly.assembly import Assembly


def a_thousand_piles(run):
    nx, ny, wanted = run.sized((40, 25, 5000), (8, 5, 600))
    study, nodes = with_nodes(pile_field(nx, ny, 3), wanted, np.geomspace(1.2, 2.5, 30))
    order = Assembly(Model(study).foundation).unknowns.size
    solved, factorised = isolated(_solve, study), isolated(_cholesky, order)
    require(solved.answer < 1e-6, "the reactions do not balance the load")
    name = f"{nx * ny:,} piles under {nodes:,} nodes"
    label = f"{name} / dense Cholesky of order {order:,}"
    yield Row(label, solved.seconds, factorised.seconds).at_most(8)
    label = f"Peak memory, {name} / the Cholesky's"
    yield Row(label, solved.memory, factorised.memory, memory).under(4e9)


def _solve(study):
    radier.solve(A)  # loads the compiled code
    seconds, result = timed(lambda: radier.solve(study))
    return Timing(seconds, abs(float(result.equilibrium_error)))


def _cholesky(order):
    # In place and unchecked, so that only LAPACK is timed.
    matrix = np.ones((order, order), order="F")
    np.fill_diagonal(matrix, order)
    options = {"lower": True, "overwrite_a": True, "check_finite": False}
    return Timing(timed(lambda: scipy.linalg.cho_factor(matrix, **options)).seconds, None)


BENCHMARKS = (a_thousand_piles,)
