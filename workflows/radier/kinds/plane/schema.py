"""A study of a plane body."""

from radier.kinds.load_cases import check_combinations
from radier.kinds.plane.checks import check_study
from radier.kinds.plane.fields import PlaneFields


class PlaneStudy(PlaneFields):
    """A wall, a plate or a section through the ground, loaded in its own plane."""

    def _check(self) -> None:
        check_combinations(self.combinations, self.loads)
        check_study(self)
