"""Every result of a foundation study: its name, unit, meaning, and how it is read."""

from radier.kinds.foundation.results import building, common, general, movement

READINGS = {
    reading.result.name: reading
    for part in (common, general, movement, building)
    for reading in part.READINGS
}
