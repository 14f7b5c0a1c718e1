"""What the terminal and a report say of time."""

import math
from collections.abc import Iterator

from radier.kinds.foundation.build.features import has_limits
from radier.kinds.foundation.build.time import flows_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import layers_of
from radier.study.times import in_words, names_of

MOST_LISTED = 6
LOOSEST_CLAY, LOOSEST_SAND = 1e-6, 2e-3  # m/s


def summary(study: StudyFields) -> Iterator[tuple[str, str]]:
    if not study.time:
        return
    names, flows = names_of(study.time.at), flows_of(study)
    few = (
        ", ".join(names)
        if len(names) <= MOST_LISTED
        else f"{len(names)}, {names[0]} to {names[-1]}"
    )
    porous = f"{sum(flow < math.inf for flow in flows)} of {len(flows)} layers consolidate"
    yield "times", f"{few}; {porous}" if flows[1:] else few
    for case, history in study.time.loading.items():
        points = (f"{100 * share:.4g} % at {in_words(time, 4)}" for time, share in history)
        yield "loading", f"{case}: {', '.join(points)}"


def warnings(study: StudyFields) -> Iterator[str]:
    if not study.time:
        return
    if min(flows_of(study)) == math.inf:
        yield "no layer under the foundation has a permeability, so it is drained at every time"
    for index, layer in enumerate(layers_of(study.soil)):
        clay = layer.undrained_strength or "clay" in (layer.name or "").casefold()
        if (k := layer.permeability or 0.0) > (LOOSEST_CLAY if clay else LOOSEST_SAND):
            key = f"soil.layers.{index}" if study.soil.layers else "soil"
            soil = "a clay" if clay else "any soil but gravel"
            yield (
                f"{key}.permeability is {k:g} m/s, which is high for {soil}; "
                f'if it is in another unit, write it like "{k:g} m/year"'
            )
    last = study.time.at[-1]
    for case, history in study.time.loading.items():
        if history[-1][0] > last:
            yield (
                f"the case {case} still changes after the last of time.at, {in_words(last)}, so "
                "neither the results nor any check covers its later load"
            )


def assumptions(study: StudyFields) -> Iterator[str]:
    if not study.time:
        yield (
            "There is no consolidation, creep or softening with strain: the stiffness given must "
            "suit the duration and size of the load."
        )
        return
    yield (
        "Layers with a permeability consolidate by Biot's theory, with incompressible water and "
        "grains, and the others drain at once. Their stiffness is the drained one. There is no "
        "creep or softening with strain."
    )
    yield (
        "Water leaves through the whole surface at the raft's level, under the raft too. A rigid "
        "base is sealed, and piles neither drain the ground nor block the flow."
    )
    yield (
        "Each combination is followed through time, and a case with no history of its own goes on "
        "at once at time 0. Results and checks cover only the times that were asked for."
        + " Slip is not undone, and the limits do not change as the ground drains."
        * has_limits(study)
    )
