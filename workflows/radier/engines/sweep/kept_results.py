"""Which results a sweep keeps, and their shapes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from radier.errors import InputError
from radier.kinds.kind import Kind, Result
from radier.study.section import unknown


@dataclass(frozen=True)
class KeptResults:
    """What is kept of each case. Sizes are the greatest over the cases; the rest is padding."""

    results: tuple[Result, ...]
    sizes: Mapping[str, int]
    labels: Mapping[str, list[Any]]

    def shape_of(self, result: Result) -> tuple[int, ...]:
        return tuple(self.sizes[name] for name in result.dimensions_with(self.labels))


def kept_results(
    kind: Kind, known: Mapping[str, Result], keep: Sequence[str] | None
) -> list[Result]:
    if keep is None:
        return [r for r in known.values() if not set(r.dimensions) & set(kind.field_dimensions)]
    for name in set(keep) - known.keys():
        raise InputError(f"{name}: {unknown(name, known, 'result')}", "sweep.keep")
    # What says where a kept field's values are comes with it; a curve's columns place each other.
    spans = {known[name].dimensions[:1] for name in keep} | {()}
    placed = {result.dimensions[:1] for result in known.values() if not result.loaded} - {()}
    return [
        result
        for result in known.values()
        if result.name in keep
        or (
            result.dimensions[:1] in spans
            and not (result.loaded and result.dimensions[:1] in placed)
        )
    ]
