"""A beam study as a whole."""

from typing import Self

from radier.kinds.beam.checks import check_study
from radier.kinds.beam.fields import BeamFields
from radier.kinds.foundation.schema.soil import STRENGTHS, without

# A borehole's table may list these, and a beam has no use for them.
_IDLE = (*STRENGTHS, "unit_weight", "overconsolidation", "permeability", "reload_modulus")


class BeamStudy(BeamFields):
    """A beam on the ground, on supports, on springs, or on any of them together."""

    def _as_used(self) -> Self:
        return self.model_copy(update={"soil": self.soil and without(self.soil, *_IDLE)})

    def _check(self) -> None:
        check_study(self)
