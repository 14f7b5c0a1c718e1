"""A cavity study as a whole."""

from radier.errors import InputError
from radier.kinds.cavity.fields import CavityFields


class CavityStudy(CavityFields):
    """An opening in the ground, a finite body, or a body with an opening."""

    def _check(self) -> None:
        from radier.kinds.cavity.checks import check_study  # most foundations need none

        self._require("cavity", "body")
        if self.body and self.soil.domain:
            raise InputError("does not apply to a finite body; remove one", "soil.domain")
        if self.cavity and self.cavity.depth and not (self.body or self.soil.domain):
            problem = 'is missing; with a depth, say "half-space", or "infinite" for no surface'
            raise InputError(problem, "soil.domain")
        check_study(self)
