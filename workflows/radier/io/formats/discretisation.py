"""The record of which revisions of the discretisation a store's or a folder's results come from."""

import json
from collections.abc import Collection, Mapping
from typing import Any

DRIFT = 0.05  # more than any revision moves a result


def recorded_revisions(attributes: Mapping[str, Any]) -> set[int]:
    return set(json.loads(attributes.get("discretisations", "[1]")))


def revision_attributes(revisions: Collection[int]) -> dict[str, str]:
    """The attributes that record these revisions, with a warning if there are several."""
    attributes = {"discretisations": json.dumps(sorted(revisions))}
    return attributes | ({"warnings": json.dumps(notes)} if (notes := mixing(revisions)) else {})


def mixing(revisions: Collection[int]) -> list[str]:
    """A warning, or none if all results come from one revision."""
    if len(revisions) < 2:
        return []
    listed = " and ".join(map(str, sorted(revisions)))
    return [
        "these results come from versions of Radier that divide the model into elements "
        f"differently (discretisation revisions {listed}), which alone can cause small "
        "differences between them; run again with --overwrite to solve them all alike"
    ]
