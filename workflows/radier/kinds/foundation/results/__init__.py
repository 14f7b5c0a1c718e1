"""Every result of a foundation study: its name, unit, meaning, and how it is read."""

from radier.kinds.foundation.results import building, common, general, movement, walls

READINGS = {
    reading.result.name: reading
    for part in (common, general, movement, building, walls)
    for reading in part.READINGS
}
