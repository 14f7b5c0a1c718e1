"""A section of the ground, beside its stresses at rest and the limit of a pile's shaft.

Everything is placed by its depth below the raft, and the axis is numbered from the surface.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from radier.kinds.foundation.build.features import has_limits
from radier.kinds.foundation.build.strength import shaft_limits
from radier.kinds.foundation.build.stresses import stress_at_rest
from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.present.pictures.elevation import STRATA, draw_piles, draw_raft
from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings
from radier.kinds.foundation.schema.excavation import layers_dug, pit_depth
from radier.kinds.foundation.schema.soil import layer_bottoms, layers_of
from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREEN, GREY, INK, ORANGE, VERMILION
from radier_solver.arrays import Floats

LONGEST_NAME = 18  # letters


def draw_ground(study: Study) -> Figure:
    site, dug, stresses = Site(study), pit_depth(study), stress_at_rest(study.soil)
    toe, base = site.depths[:, 1].max(initial=0.0), layer_bottoms(study.soil)[-1] - dug
    depth = max(1.25 * toe, 0.6 * site.size, 0.5 * dug)
    depth = 1.08 * base if base < 1.3 * depth else depth
    shown = [True, not math.isnan(stresses.unit_weights[0]), has_limits(study)]
    widths = [width for width, wanted in zip((2.6, 1.3, 1), shown, strict=True) if wanted]
    picture, panels = figures.new_figure(1, len(widths), 4.4, sharey=True, width_ratios=widths)
    top = _draw_section(panels[0], site, depth)
    if shown[1]:
        _draw_stresses(panels[1], study, min(depth, base))
        figures.legend(picture, panels[1], columns=5 if dug else 4)
    if shown[2]:
        _draw_shaft_limit(panels[-1], study, toe)
    ticks = np.array(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, depth + dug))
    panels[0].set_yticks(ticks - dug, [f"{tick:g}" for tick in ticks])
    panels[0].set_ylim(depth, min(top, -dug) - 0.05 * (depth + dug))
    return picture


def _strata(study: Study, depth: float) -> Iterator[tuple[int, Layer, float, float]]:
    """Each layer that starts above a depth: its number, itself, its top and its bottom."""
    bottoms = [bottom - pit_depth(study) for bottom in (0.0, *layer_bottoms(study.soil))]
    for index, layer in enumerate(layers_of(study.soil)):
        if bottoms[index] < depth:
            yield index, layer, bottoms[index], min(bottoms[index + 1], depth)


def _draw_section(axes: Axes, site: Site, depth: float) -> float:
    """Draw it, and return the depth of the raft's top."""
    study, view, dug = site.study, Surroundings(site).view, pit_depth(site.study)
    outline = study.excavation and study.excavation.outline
    pit = view.of(np.array(outline) if outline else np.vstack([*site.rings, site.piles]))
    seen = np.concatenate([pit, view.of(np.vstack([site.corners, site.toes]))])
    span = max(np.ptp(seen), 0.6 * depth)
    left, right = (seen.min() + seen.max()) / 2 + np.array([-0.62, 1.2]) * span
    axes.axhspan(min(layer_bottoms(study.soil)[-1] - dug, depth), depth, color=GREY, lw=0)
    for index, layer, top, bottom in _strata(study, depth):
        axes.axhspan(top, bottom, color=STRATA[index % 2], lw=0, zorder=0.5)
        if (room := int(26 * (bottom - top) / (depth + dug))) > 0:
            text = "\n".join(_described(index, layer)[:room])
            figures.note(axes, text, (right, (top + bottom) / 2), (-2, 0))
    if (water := study.soil.water_depth) is not None and water - dug < depth:
        axes.axhline(water - dug, color=BLUE, lw=0.9, ls="--", zorder=0.6)
        marker = left + 0.06 * span, water - dug - 0.012 * (depth + dug)
        axes.plot(*marker, "v", color=BLUE, ms=5)
    if dug:
        style: dict[str, Any] = {"fc": "white", "ec": "none", "zorder": 0.7}
        axes.add_patch(Rectangle((pit.min(), 0), np.ptp(pit), -1.05 * dug, **style))
    sides = [left, *np.repeat([pit.min(), pit.max()], 2), right]
    axes.plot(sides, [-dug, -dug, 0, 0, -dug, -dug], color=INK, lw=0.8)
    draw_piles(axes, site, view)
    axes.set_xlim(left, right)
    axes.grid(False)
    figures.label(axes, f"{view.name} (m)", "depth below the surface (m)")
    return draw_raft(axes, site, view, -site.of_piles("free_length").max(initial=0.0))


def _described(index: int, layer: Layer) -> list[str]:
    name = layer.name or f"layer {index}"
    lines = [name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"]
    lines += [f"cu {layer.undrained_strength:g} kPa"] if layer.undrained_strength else []
    return lines + ([f"φ {layer.friction_angle:.3g}°"] if layer.friction_angle else [])


def _draw_stresses(axes: Axes, study: Study, depth: float) -> None:
    stresses, dug = stress_at_rest(study.soil), pit_depth(study)
    inside = [_within(top, bottom) for _, _, top, bottom in _strata(study, depth)]
    below = np.sort(np.append(inside, np.clip([0.0, stresses.water_depth - dug], -dug, depth)))
    z = below + dug
    if stresses.water_depth < depth + dug:
        axes.plot(stresses.total(z), below, color=INK, lw=1, label="total")
        axes.plot(stresses.pore(z), below, color=BLUE, lw=1, label="water")
    axes.plot(stresses.effective(z), below, color=VERMILION, lw=1.5, label="effective")
    if max(stresses.overconsolidation) > 1:
        axes.plot(stresses.greatest(z), below, ":", color=VERMILION, label="greatest past")
    if dug:
        left = stresses.effective(z[below >= 0], dug)
        axes.plot(left, below[below >= 0], "--", color=GREEN, label="after digging")
    axes.set_xlim(left=0)
    axes.locator_params(axis="x", nbins=3)
    figures.label(axes, "vertical stress (kPa)")


def _draw_shaft_limit(axes: Axes, study: Study, toe: float) -> None:
    depths, limits = [], []
    for index, _, top, bottom in list(_strata(study, toe))[layers_dug(study) :]:
        depths.append(_within(max(top, 0.0), bottom))
        limits.append(shaft_limits(study, index - layers_dug(study), depths[-1]))
    known = np.where(np.isfinite(limits), limits, np.nan).ravel()
    axes.fill_betweenx(np.ravel(depths), known, color=ORANGE, alpha=0.2, lw=0)
    axes.plot(known, np.ravel(depths), color=ORANGE, lw=1.5)
    axes.set_xlim(left=0)
    axes.locator_params(axis="x", nbins=3)
    figures.label(axes, "shaft limit (kPa)")


def _within(top: float, bottom: float) -> Floats:
    return np.linspace(top + 1e-6, bottom - 1e-6, 40)
