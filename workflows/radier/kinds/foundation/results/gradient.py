"""The slopes of one result of a foundation by keys of its study."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier.errors import InputError
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import Solution, solutions, translated_errors
from radier.kinds.foundation.results import slopes
from radier.kinds.foundation.results.reading import Measured, Priced, Reading
from radier.kinds.foundation.results.slope_warnings import doubts_about
from radier.kinds.foundation.study import Study
from radier.study.keys import value_at
from radier_solver.arrays import Floats
from radier_solver.foundation.adjoint import has_adjoint
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

POSITIONS = "piles.positions"
MAY_BE_ZERO = ("poisson", "heave_before_raft", "water_depth")
NEAR_TIE, LAST_DIGIT = 1e-4, 1e-16  # widths that soften a maximum, as shares of it
BY_PILE = re.compile(
    r"piles\.(positions|length|diameter|base_diameter|wall_thickness|modulus|stiffness"
    r"|stiffness_ratio|shaft_limit|base_limit)"
)
WHOLE = re.compile(
    r"raft\.(thickness|stiffness_ratio|modulus|poisson|bearing_limit|friction|zones\.\d+\.thickness)"
    r"|soil\.(layers\.\d+\.)?(modulus|modulus_gradient|poisson|permeability)"
    r"|soil\.layers\.\d+\.(thickness|shaft_limit|base_limit|alpha|beta|nq)"
    r"|soil\.(layers\.\d+\.)?(undrained_strength|friction_angle|unit_weight|overconsolidation)"
    r"|soil\.(water_depth|methods\.(?!drained|bearing)\w+)|piles\.(shaft|base)_limit_factor"
    r"|soil\.(modulus_factor|subgrade_modulus|shear_parameter)|springs\.\d+\.stiffness"
    r"|excavation\.(depth|heave_before_raft|open_for)|soil\.water_depth"
    r"|soil\.(layers\.\d+\.)?(unit_weight|overconsolidation|reload_modulus)"
    r"|walls\.\d+\.(height|thickness|modulus)"
    r"|loads\.\d+\.(pressure|self_weight|distributed|vertical|[fm][xyz])"
)


def check_key(study: Study, key: str) -> None:
    """Refuse a key that has no slope, before any work."""
    if not (BY_PILE.fullmatch(key) or WHOLE.fullmatch(key)):
        raise InputError(
            "has no gradient. Give piles.positions, or a size, stiffness or limit of the piles, "
            "the raft, a wall or the soil, or the size of a load; a key of the piles gives every "
            "pile's",
            key,
        )
    value = value_at(study, "piles" if key == POSITIONS else key)
    piles = study.piles
    if key == "piles.modulus" and piles and (piles.rigid or piles.stiffness_ratio):
        value = None  # its default is not used
    if value is None:
        raise InputError("is not given in this study, so there is no slope by it", key)
    if key != POSITIONS and not np.all(value) and not key.endswith(MAY_BE_ZERO):
        raise InputError("is 0, where the model changes; give it a small value instead", key)


class Slope(NamedTuple):
    values: Floats
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Gradient:
    """Slopes have the axes (combination, the result's own, the key's own)."""

    reading: Reading
    solved: list[Solution]

    def by(self, key: str) -> Slope:
        """A key of the piles has an axis for the pile, and positions one more for x and y."""
        with translated_errors():
            if key == POSITIONS:
                self._check_movable()
                found = np.stack([self._by_piles("x"), self._by_piles("y")], axis=-1)
            elif BY_PILE.fullmatch(key):
                found = self._by_piles(key.removeprefix("piles."))
            else:
                varied, step = self._stepped(key)
                found = self._change(varied) / step
        slope, *rivals = found.reshape(-1, *self.values.shape, *found.shape[1:])
        name = self.reading.result.name
        doubts = doubts_about(self._model, name, key, self.values, slope, rivals)
        return Slope(slope, list(doubts))

    @property
    def _model(self) -> Model:
        return self.solved[0].model

    @property
    def _needs_solving(self) -> bool:
        return self.reading.result.loaded

    @cached_property
    def values(self) -> Floats:
        return self._read(self.solved)

    @cached_property
    def _slopes(self) -> slopes.Slopes | None:
        """None where the adjoint does not reach, and the study is solved again for each slope."""
        if isinstance(read := self.reading.read, Measured):
            measures = [read.measure(solution) for solution in self.solved]
            if all(has_adjoint(*each) for each in measures):
                return slopes.Slopes(self._model, measures + self._rivals(self.solved))
        return None

    @cached_property
    def _widths(self) -> list[Floats]:
        """If a maximum is reached in several places, two widths for each combination that weight
        those in other ways: all that come near to it, and the greatest in their last digits."""
        read, sizes = self.reading.read, np.abs(self.values)
        if not isinstance(read, Measured) or sizes.ndim > 1 or not np.isfinite(sizes).all():
            return []
        widths = NEAR_TIE * sizes
        near = [measure.value for _, measure in map(read.measure, self.solved, widths)]
        tied = (np.abs(near - self.values) > 0.1 * widths).any()
        return [widths, LAST_DIGIT * sizes] if tied else []

    def _rivals(self, solved: list[Solution]) -> list[tuple[Response, Measure]]:
        if not isinstance(read := self.reading.read, Measured):
            return []
        return [each for widths in self._widths for each in map(read.measure, solved, widths)]

    def _read(self, solved: list[Solution]) -> Floats:
        return np.array([self.reading.read(solution) for solution in solved], dtype=float)

    def _with_rivals(self, solved: list[Solution]) -> Floats:
        return np.append(self._read(solved), [measure.value for _, measure in self._rivals(solved)])

    def _by_piles(self, key: str) -> Floats:
        model = self._model
        if self._slopes:
            return self._slopes.by_piles(key)
        steps = slopes.pile_steps(model, key)
        changes = [self._change(slopes.with_steps(model, key, one)) for one in np.diag(steps)]
        return np.asarray(np.transpose(changes) / steps)

    def _change(self, varied: Model) -> Floats:
        """Of every value of the result, flattened, in a nearby model whose mesh follows this
        one."""
        if self._slopes:
            return np.asarray(self._slopes.changes(varied).sum(axis=1))
        assembly = self.solved[0].analysis.assembly
        if not self._needs_solving:
            again = [Solution(varied, s.analysis, s.response, s.before) for s in self.solved]
        else:
            again = solutions(varied, Analysis(assembly.varied(varied.foundation)))
        after, before = self._with_rivals(again), self._with_rivals(self.solved)
        changed = after != before  # an unlimited factor of safety stays so
        return np.asarray(np.subtract(after, before, where=changed, out=np.zeros(len(after))))

    def _stepped(self, key: str) -> tuple[Model, float]:
        """The model with the key a little greater, or a little less if it is at its limit."""
        study, value = self._model.study, value_at(self._model.study, key)
        step = slopes.STEP * (1.0 if key.endswith(MAY_BE_ZERO) else abs(value))
        try:
            return Model(study.with_values({key: value + step})), step
        except InputError:
            return Model(study.with_values({key: value - step})), -step

    def _check_movable(self) -> None:
        if self.solved[0].analysis.assembly.kinematics.is_mechanism:
            problem = "has no slope, since the cap stands only while its piles stay in line"
            raise InputError(problem, POSITIONS)


class PricedGradient(Gradient):
    """Of a priced total: its quantities by differences, and its steel by the adjoint.

    It has one value, however many combinations are solved.
    """

    @property
    def _priced(self) -> Priced:
        assert isinstance(self.reading.read, Priced)
        return self.reading.read

    @property
    def _needs_solving(self) -> bool:
        return bool(self._priced.steel_rate(self._model.study))

    @cached_property
    def _slopes(self) -> slopes.Slopes | None:
        measures = self._priced.measures(self.solved)
        reached = measures and all(has_adjoint(*each) for each in measures)
        return slopes.Slopes(self._model, measures) if reached else None

    def _read(self, solved: list[Solution]) -> Floats:
        return np.array([self._priced.over(solved)])

    def _by_piles(self, key: str) -> Floats:
        if self._needs_solving and not self._slopes:
            return super()._by_piles(key)
        steel = self._slopes.by_piles(key).sum(axis=0) if self._slopes else 0.0
        return np.atleast_2d(slopes.priced_by_piles(self._model, self._priced, key) + steel)

    def _change(self, varied: Model) -> Floats:
        if not self._slopes:
            return super()._change(varied)
        quantities = self._priced.parts(varied) - self._priced.parts(self._model)
        return np.atleast_1d(quantities.sum() + self._slopes.changes(varied).sum())


def gradient_of(reading: Reading, solved: list[Solution]) -> Gradient:
    """`solved` has every combination."""
    if isinstance(reading.read, Priced):
        return PricedGradient(reading, solved)
    return Gradient(reading, solved if reading.result.loaded else solved[:1])
