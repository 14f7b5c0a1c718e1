"""Beams that lift off: how the cost grows with the number of elements."""

import math

from benchmarks.measuring import check_same, require, timed_solve
from benchmarks.table import Row
from radier.kinds.registry import study_from

BED, RIGIDITY, COLUMN = 4e3, 1e3, 100.0  # so that λ is 1 per metre
BAY, ELEMENTS_PER_BAY = 10.0, 50


def footing(length, elements, loads):
    return study_from(
        {
            "kind": "beam",
            "soil": {"model": "winkler", "subgrade_modulus": BED},
            "beam": {
                "length": length,
                "width": 1,
                "EI": RIGIDITY,
                "contact": "unilateral",
                "elements": elements,
            },
            "loads": loads,
        }
    )


def finer_mesh(run):
    studies = [footing(12, count, [{"at": 6, "vertical": COLUMN}]) for count in (1000, 100)]
    large, small = (timed_solve(run, study) for study in studies)
    for timing in (large, small):
        check_same("the contact length", timing.answer.contact_length, math.pi, 1e-4)
    label = "A tensionless beam of 1,000 elements, against the same beam in 100"
    yield Row(label, large.seconds, small.seconds).at_most(15)


def longer_beam(run):
    """Each column has a contact of its own, so there is also ten times as much to find."""
    timings = []
    for bays in (20, 2):
        loads = [{"at": BAY * (bay + 0.5), "vertical": COLUMN} for bay in range(bays)]
        timings.append(timed_solve(run, footing(BAY * bays, ELEMENTS_PER_BAY * bays, loads)))
        require(timings[-1].answer.contact_count == bays, "a column has no contact of its own")
    label = "A tensionless beam of 1,000 elements and 20 columns, against 100 and 2"
    yield Row(label, timings[0].seconds, timings[1].seconds).at_most(15)


BENCHMARKS = (finer_mesh, longer_beam)
