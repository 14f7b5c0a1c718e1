"""Seeded awkward outlines, and loaded foundations on them."""

import numpy as np
import shapely
import shapely.affinity


def star(random):
    """Uneven spokes, so some corners are acute and some re-entrant."""
    count = random.integers(3, 10)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.45, count)) / count
    return random.uniform(2, 10, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])


def sliver(random):
    return np.array([(0, 0), (20, 0), (random.uniform(-5, 25), random.uniform(0.3, 2))])


def strip(random):
    width = random.uniform(0.3, 1.5)
    return np.array([(0, 0), (15, 0), (15, width), (width, width), (width, 8), (0, 8)])


def notched(random):
    """A slit, and a corner clipped by a very short side."""
    slit, clip = 10 ** random.uniform(-2.5, -0.5, 2)
    top = [(12, 9), (5 + slit, 9), (5 + slit, 4), (5, 4), (5, 9), (0, 9)]
    return np.array([(0, 0), (12 - clip, 0), (12, clip), *top])


SHAPES = {shape.__name__: shape for shape in (star, sliver, strip, notched)}


def awkward_polygon(random, shape):
    """Turned through any angle, and half the time with a small hole."""
    outer = shapely.Polygon(SHAPES[shape](random))
    outer = shapely.affinity.rotate(outer, random.uniform(0, 360))
    if random.random() < 0.5:
        return outer
    (centre,) = points_in(random, outer.buffer(-0.05), 1)
    radius = outer.exterior.distance(shapely.Point(centre)) * random.uniform(0.1, 0.9)
    return outer.difference(
        shapely.Point(centre).buffer(radius, quad_segs=int(random.integers(1, 4)))
    )


def points_in(random, polygon, count, spacing=0.0):
    """Up to `count` points, at least `spacing` apart."""
    tries = random.uniform(polygon.bounds[:2], polygon.bounds[2:], (20_000, 2))
    points = []
    for point in tries[shapely.contains_xy(polygon, *tries.T)][: 10 * count]:
        if len(points) < count and all(np.hypot(*(point - other)) > spacing for other in points):
            points.append(point.tolist())
    return points


def points_on_edge(random, polygon):
    """A corner, and a point along a side."""
    ring = polygon.exterior
    along = ring.interpolate(random.random(), normalized=True)
    return [list(ring.coords[int(random.integers(len(ring.coords)))]), [along.x, along.y]]


def outline_keys(polygon):
    holes = [ring.coords[:-1] for ring in polygon.interiors]
    return {"outline": polygon.exterior.coords[:-1], "holes": holes}


def bounded_foundation(seed):
    """Keys of a coarsely meshed raft that can lift off, on limited piles, under eccentric loads."""
    random = np.random.default_rng(seed)
    polygon = shapely.Polygon(star(random))
    raft = {**outline_keys(polygon), "contact": "unilateral", "mesh_size": polygon.area**0.5 / 4}
    raft |= {"rigid": True} if random.random() < 0.2 else {"thickness": random.uniform(0.15, 1.5)}
    if random.random() < 0.6:
        raft["bearing_limit"] = random.uniform(30, 300)
    loads = [
        {"at": at, "vertical": random.uniform(-300, 2000), "my": random.normal(0, 1500)}
        for at in points_in(random, polygon, random.integers(1, 4))
    ]
    keys = {"raft": raft, "loads": [*loads, {"pressure": random.uniform(0, 30)}]}
    keys["soil"] = {"modulus": 10 ** random.uniform(3.5, 5.5), "poisson": random.uniform(0, 0.5)}
    if count := random.integers(0, 5):
        keys["piles"] = {
            "positions": points_in(random, polygon, count, spacing=1.0),
            "length": random.uniform(5, 25),
            "diameter": 0.6,
            "shaft_limit": random.uniform(5, 60),
            "base_limit": random.uniform(0, 3000),
        }
    return keys
