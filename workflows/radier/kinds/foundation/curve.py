"""Load–settlement curves: to near collapse, or along a path of loading and unloading."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from radier.kinds.foundation.output import Output
from radier_solver.arrays import Floats, steps_in
from radier_solver.foundation.equilibrium import LoadedFoundation
from radier_solver.foundation.history import History
from radier_solver.foundation.response import Response, respond

CURVE_POINTS = 21
CURVE_REACH = 3.0  # times the load, unless it collapses sooner
NEAR_COLLAPSE = 0.99
AT_COLLAPSE = 0.9999  # a shaft yields within its last per cent, which a load test is read for


def point_count(output: Output) -> int:
    return len(_path(output)) if output.load_path else CURVE_POINTS


def follow(loaded: LoadedFoundation, output: Output) -> Iterator[tuple[float, Response]]:
    """Each multiple of the load, with the response to it before the ground moves."""
    yields = loaded.coupling.foundation.ground.interface is not None
    reach = min(CURVE_REACH, (AT_COLLAPSE if yields else NEAR_COLLAPSE) * loaded.load_factor)
    factors = (_path(output) if output.load_path else np.linspace(0, reach, CURVE_POINTS)).tolist()
    if yields or output.load_path:
        responses = History(loaded, output.load_steps).through([(f, 0.0) for f in factors])
    else:
        responses = (respond(loaded.coupling, f * loaded.intensities, 0.0) for f in factors)
    return zip(factors, responses, strict=True)


def _path(output: Output) -> Floats:
    legs = [
        np.linspace(start, end, steps_in(output.load_steps * abs(end - start)) + 1)[1:]
        for start, end in pairwise((0.0, *output.load_path))
    ]
    return np.concatenate([[0.0], *legs])
