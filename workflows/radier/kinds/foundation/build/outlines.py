"""The outlines in plan of what stands on the raft, for drawings, in the study's coordinates."""

import shapely

from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.walls import lines_of
from radier.study.values import Point


def rectangle(centre: Point, width: float, height: float) -> tuple[Point, ...]:
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((centre[0] + i * width / 2, centre[1] + j * height / 2) for i, j in signs)


def wall_faces(study: StudyFields) -> list[tuple[Point, ...]]:
    """The closed lines that the walls' faces make, with walls that meet joined into one."""
    bodies = [
        shapely.LineString(line).buffer(wall.thickness / 2, cap_style="flat", join_style="mitre")
        for wall, line, _ in lines_of(study.walls)
    ]
    rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapely.union_all(bodies))))
    return [tuple(ring.coords)[:-1] for ring in rings]
