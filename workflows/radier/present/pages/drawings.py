"""Which pictures of a solve are drawn: those of its combinations, and of their envelope."""

from collections.abc import Sequence
from dataclasses import dataclass

import xarray as xr
from matplotlib.figure import Figure

from radier.errors import InputError
from radier.kinds.envelopes import enveloped
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Picture
from radier.kinds.registry import presenter_of
from radier.kinds.states import OWN_NAME
from radier.present.style.figures import headed
from radier.present.tables import scalars
from radier.present.tables.document import listed
from radier.study.base import BaseStudy
from radier.study.limits import judged_in

MOST_NAMED = 6  # combinations, in a heading
_WORDS = {"max": "Greatest", "min": "Least"}


@dataclass(frozen=True, eq=False)
class Drawings:
    study: BaseStudy
    result: xr.Dataset

    def under(self, combination: str | None) -> list[Picture]:
        own = scalars.under(self.result, combination)
        pictures = presenter_of(self.study).pictures(self.study, own)
        heading = f"{'At' if own.coords.get(OWN_NAME) == '' else 'Combination'} {combination}"
        return [
            _headed(p, heading) if combination is not None and self.varies(p) else p
            for p in pictures
        ]

    def varies(self, picture: Picture) -> bool:
        """Whether it differs between combinations. Some results are envelopes already."""
        return not picture.shows or COMBINATION in self.result[picture.shows].dims

    def envelope(self, ends: Sequence[str]) -> list[Picture]:
        """With both ends, the least is named as in `moment_x_min`, and drawn where it tells."""
        extremes, pictures = enveloped(self.result, ends), []
        for end in ends:
            for each in presenter_of(self.study).pictures(self.study, scalars.under(extremes, end)):
                if not self.varies(each):
                    pictures += [each] * (end == "max")
                elif each.ends:
                    own = _headed(each, f"{_WORDS[end]} over {self._over(each.shows)}")
                    if ends[1:]:
                        name = each.name + "_min" * (end == "min")
                        own = own._replace(name=name, extra=each.extra or end not in each.ends)
                    pictures.append(own)
        if not pictures:
            raise InputError("this result has no pictures of an envelope; name one", "combination")
        order = list(dict.fromkeys(picture.shows for picture in pictures))
        return sorted(pictures, key=lambda picture: order.index(picture.shows))

    def judged(self, combination: str, beside: Sequence[Picture]) -> list[Picture]:
        """The pictures of what is judged in a combination, less any that are drawn `beside`."""
        drawn = {picture.name for picture in beside if not picture.extra}
        return [
            picture
            for picture in self.under(combination)
            if picture.name not in drawn and combination in self._combinations(picture.shows)
        ]

    def _combinations(self, name: str) -> Sequence[str]:
        own = judged_in(self.result[name].attrs) if name else ()
        return own or scalars.combinations_of(self.result)

    def _over(self, name: str) -> str:
        names = self._combinations(name)
        return listed(names) if len(names) <= MOST_NAMED else f"{len(names)} combinations"


def titled(picture: Picture, combination: str) -> Picture:
    """The picture with its combination in its heading, so that it cannot be parted from its
    load."""
    return _headed(picture, f"Combination {combination}")


def _headed(picture: Picture, heading: str) -> Picture:
    def draw() -> Figure:
        return headed(picture.draw(), heading)

    return picture._replace(draw=draw)
