"""A beam study as a whole."""

from radier.kinds.beam.checks import check_study
from radier.kinds.beam.fields import BeamFields


class BeamStudy(BeamFields):
    """A beam on the ground, on supports, on springs, or on any of them together."""

    def _check(self) -> None:
        check_study(self)
