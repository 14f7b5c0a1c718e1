"""Following a foundation through a history of loading, in which slip is not undone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, steps_in
from radier_solver.contact.yielding import Slipped, advance
from radier_solver.errors import CollapseError
from radier_solver.foundation.equilibrium import LoadedFoundation
from radier_solver.foundation.response import Response

Stop = tuple[float, float]
"""A multiple of the load, and a share of the ground's own movement."""


@dataclass(frozen=True, eq=False)
class History:
    """No step is longer than 1/`steps` of the load, or of the movement."""

    loaded: LoadedFoundation
    steps: int

    def through(self, stops: Sequence[Stop]) -> Iterator[Response]:
        """From no load, in a straight line to each stop in turn."""
        self._check([factor for factor, _ in stops])
        coupling, strength = self.loaded.coupling, self.loaded.strength
        here, slipped = np.zeros(2), Slipped.virgin(strength)
        for stop in stops:
            count = steps_in(self.steps * np.abs(np.subtract(stop, here)).max())
            for amounts in np.linspace(here, stop, count + 1)[1:]:
                slipped = advance(coupling.system, strength, slipped, amounts @ self._elastic)
            here, loaded = np.array(stop), self._at(*stop)
            yield Response(coupling, loaded, loaded.after(slipped))

    def _at(self, factor: float, moved: float) -> LoadedFoundation:
        still = not self.loaded.coupling.foundation.ground_moves
        if factor == 1 and (still or moved == self.loaded.moved):
            return self.loaded  # which knows its collapse load
        loaded = self.loaded
        return LoadedFoundation(
            loaded.coupling, factor * loaded.intensities, moved, loaded.gross_load
        )

    @cached_property
    def _elastic(self) -> Floats:
        """Of the load, and of the ground's movement."""
        return np.array([self._at(*stop).elastic_forces for stop in ((1, 0), (0, 1))])

    def _check(self, factors: Sequence[float]) -> None:
        self.loaded.check_stands()
        for extreme in (max(factors), min(*factors, 0)):
            reach = self.loaded.load_factor if extreme >= 0 else self._at(-1, 0).load_factor
            if abs(extreme) * (1 + 1e-9) >= reach:
                limit = np.copysign(reach, extreme)
                problem = f"the load path reaches {extreme:g} times the load"
                raise CollapseError(f"{problem}, and it collapses at {limit:.4g} times", reach)
