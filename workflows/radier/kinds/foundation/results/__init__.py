"""Every result of a foundation study: its name, unit, meaning, and how it is read."""

from radier.kinds.foundation.results import (
    base,
    blocks,
    building,
    common,
    concrete,
    excavation,
    general,
    movement,
    resistance,
    sections,
    walls,
)

_PARTS = common, general, base, movement, building, walls, blocks, sections, resistance, concrete
READINGS = {
    reading.result.name: reading for part in (*_PARTS, excavation) for reading in part.READINGS
}
