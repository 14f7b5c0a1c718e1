"""A beam as the solver takes it.

    EI w⁗ = q − r

w is the settlement, q the load and r the ground's reaction, per length. With a finite shear
rigidity the beam is Timoshenko's.

x runs from 0 to the length. Settlement and forces are positive downward. Rotations and applied
moments are positive in the sense of d(settlement)/dx, and bending moment in sagging.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from radier_solver.ground.protocol import Soil

Element = Literal["hermite", "linear", "quadratic", "cubic"]
Method = Literal["pivoting", "primal", "dual", "ritz"]


class Restraint(NamedTuple):
    """A spring against settlement at a point, or against rotation if it `turns`.

    With no flexibility it is a support, which holds the beam at `movement`.
    """

    at: float
    turns: bool = False
    flexibility: float = 0.0
    movement: float = 0.0


class Prop(NamedTuple):
    """A spring that takes no tension."""

    at: float
    stiffness: float


class PointLoad(NamedTuple):
    at: float
    force: float = 0.0
    moment: float = 0.0


class SpanLoad(NamedTuple):
    """A force per length that runs from `first` at `start` to `last` at `end`."""

    start: float
    end: float
    first: float
    last: float


Load = PointLoad | SpanLoad


class Bed(NamedTuple):
    """A bed that reacts with `stiffness` w − `shear` w″ per length; Winkler's has no shear.

    The shear layer carries on beyond the beam's ends.
    """

    stiffness: float
    shear: float = 0.0


class Continuum(NamedTuple):
    """Elastic ground under a strip that is rigid across its width."""

    soil: Soil
    modulus: float
    width: float


@dataclass(frozen=True)
class Beam:
    """A beam with all that holds it up.

    With `lifts`, the ground takes no tension. `props` never do, and need `lifts`.
    """

    length: float
    flexural_rigidity: float
    shear_rigidity: float = math.inf
    ground: Bed | Continuum | None = None
    lifts: bool = False
    restraints: tuple[Restraint, ...] = ()
    props: tuple[Prop, ...] = ()
    element: Element = "hermite"
    method: Method = "pivoting"
    mesh_size: float | None = None

    @property
    def level_supports(self) -> list[float]:
        """Where the beam is held at the level of the unloaded ground."""
        return [r.at for r in self.restraints if not (r.turns or r.flexibility or r.movement)]
