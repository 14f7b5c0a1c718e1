"""Load–settlement curves: to near collapse, or along a path of loading and unloading."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from radier.kinds.foundation.schema.output import Output
from radier_solver.arrays import Floats, steps_in
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.analysis.loading import Loading, Stage
from radier_solver.foundation.results.response import Response

CURVE_POINTS = 21
CURVE_REACH = 3.0  # times the load, unless it collapses sooner
NEAR_COLLAPSE = 0.99
AT_COLLAPSE = 0.9999  # a shaft yields within its last per cent, which a load test is read for


def point_count(output: Output) -> int:
    return len(_path(output)) if output.load_path else CURVE_POINTS


def follow(
    analysis: Analysis, loading: Loading, output: Output
) -> Iterator[tuple[float, Response]]:
    """Each multiple of the load, with the response to it before the ground moves."""
    yields = analysis.assembly.foundation.ground.interface is not None
    reach = min(
        CURVE_REACH, (AT_COLLAPSE if yields else NEAR_COLLAPSE) * loading.collapse.load_factor
    )
    factors = (_path(output) if output.load_path else np.linspace(0, reach, CURVE_POINTS)).tolist()
    stages = [Stage(factor, 0.0) for factor in factors]
    # Without an interface or a path, each point is a load case of its own.
    paths = [stages] if yields or output.load_path else [[stage] for stage in stages]
    states = (state for path in paths for state in analysis.run(loading.combination, path))
    return zip(factors, map(Response, states), strict=True)


def _path(output: Output) -> Floats:
    legs = [
        np.linspace(start, end, steps_in(output.load_steps * abs(end - start)) + 1)[1:]
        for start, end in pairwise((0.0, *output.load_path))
    ]
    return np.concatenate([[0.0], *legs])
