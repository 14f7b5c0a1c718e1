"""Designs side by side: each layout with the rules of its search, over its settlement."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon, Rectangle
from numpy.typing import NDArray
from scipy.spatial import KDTree

from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings
from radier.kinds.foundation.schema.piles import groups_of
from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import GREEN, GREY, INK, TEXT, VERMILION, bands, in_display_unit
from radier.present.style.numbers import figure
from radier_solver.arrays import Floats

PANEL, WIDE_PANEL, MANY_PILES = 4.0, 5.4, 60  # inches; with more piles the panels are wide
MOST_TYPES, LENGTH_BANDS = 8, 5
SAME_PLACE = 2e-3  # m
ROOM_FOR_A_DIGIT = 7.5  # points
_COLOURS = colormaps["plasma_r"]
_KEEP_OUT: dict[str, Any] = {"fill": False, "hatch": "////", "color": VERMILION, "lw": 0.7}
_REGION: dict[str, Any] = {"fill": False, "edgecolor": GREEN, "ls": "-.", "lw": 1.0}
_GONE: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.7", "linewidth": 0.6}
_FIXED: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 0.6}


class Class(NamedTuple):
    """Piles that share a colour. `size` is their mean length and diameter."""

    name: str
    text: str
    size: tuple[float, float]
    members: NDArray[np.bool_]


def draw_designs(
    start: Study, designs: Mapping[str, tuple[Study, xr.Dataset, str]], types: list[str]
) -> Figure:
    """The last of the designs is the chosen one. `types` are those of its piles in its schedule."""
    sites = [Site(study) for study, *_ in designs.values()]
    panel = WIDE_PANEL if max(len(site.piles) for site in sites) > MANY_PILES else PANEL
    across, up = np.ptp(np.concatenate([site.corners for site in sites]), axis=0)
    width = panel * float(np.clip(across / up, 0.75, 1))
    height = width * float(np.clip(up / across, 0.25, 1.5))
    layouts = _Layouts(Site(start), sites, types, 72 * min(width / across, height / up))
    key = 0.3 + 0.17 * max(-(-len(layouts.key(site)) // 2) for site in sites)
    picture, panels = figures.new_figure(
        3,
        len(sites),
        2 * height + key + 1.7,
        (width + 0.2) * len(sites) + 1.4,
        height_ratios=[height, key, height],
    )
    picture.set_layout_engine("constrained")
    plans, keys, below = (panels[row * len(sites) :][: len(sites)] for row in range(3))
    for plan, under, site, title in zip(plans, keys, sites, designs, strict=True):
        layouts.draw(plan, site)
        count = f"{len(site.piles):,} pile" + "s" * (len(site.piles) != 1)
        length = f", {site.of_piles('length').sum():,.0f} m in all" * bool(len(site.piles))
        figures.label(plan, title=f"{title}: {count}{length}")
        _draw_key(under, layouts.key(site))
    _draw_settlements(below, sites, [design[1:] for design in designs.values()])
    for axes in (*plans, *below):
        axes.update_datalim(np.concatenate([site.corners for site in sites]))
        axes.use_sticky_edges = False
        axes.margins(0.03)
        figures.to_scale(axes)
    for axes in (*plans[1:], *below[1:]):
        axes.set_ylabel("")
    return picture


@dataclass(frozen=True, eq=False)
class _Layouts:
    """Draws the layouts alike. `scale` is in points for each metre."""

    start: Site
    sites: list[Site]
    types: list[str]
    scale: float

    def draw(self, axes: Axes, site: Site) -> None:
        site.draw_edges(axes)
        site.draw_structure(axes)
        Surroundings(site).draw_plan(axes)
        for corners in self._keep_outs:  # which may reach far past the raft, so they set no limits
            axes.add_artist(Polygon(corners, gid="keep-out", zorder=2, **_KEEP_OUT))
        for name, corners in self._regions.items():
            axes.add_artist(Polygon(corners, gid="region", zorder=3.2, **_REGION))
            figures.note(axes, name, max(corners, key=lambda at: at[1] - at[0]), (2, -2))
        gone = self._gone(site)
        circles = map(Circle, self.start.piles[gone], self._widths(self.start)[gone] / 2)
        axes.add_collection(PatchCollection(list(circles), gid="gone", zorder=2.5, **_GONE))
        widths, fixed = self._widths(site), self._fixed(site)
        sides = zip(site.piles[fixed], 1.3 * widths[fixed], strict=True)
        boxes = [Rectangle(at - side / 2, side, side) for at, side in sides]
        axes.add_collection(PatchCollection(boxes, gid="fixed", zorder=4, **_FIXED))
        colours = np.zeros((len(site.piles), 4))
        for each in self._classes(site):
            colours[each.members] = self._colour(each)
            self._number(axes, site, each)
        site.draw_piles(axes, widths, facecolor=colours.tolist(), gid="piles")
        site.draw_structure(axes, over_colours=True, zorder=4.5)  # or a pile would hide its column
        if not any(each.name for each in self._classes(site)) and len(self._classes(site)) > 1:
            lengths = [f"{length:.3g}" for length in site.of_piles("length")]
            site.label_piles(axes, lengths, widths, share=0.8)

    def key(self, site: Site) -> dict[str, Any]:
        """A sample of each thing on the plan, under its words."""
        shape = "s" if site.study.piles and site.study.piles.shape == "square" else "o"
        key: dict[str, Any] = {
            f"{each.name}{': ' * bool(each.name)}{each.members.sum():,} of {each.text}": _sample(
                shape, self._colour(each), INK
            )
            for each in self._classes(site)
        }
        gone, fixed = self._gone(site).sum(), self._fixed(site).sum()
        stayed = _among(site.piles, self.start.piles).all()
        others = {
            f"{gone:,} left out" if stayed else "where piles stood": gone
            and _sample("o", "none", _GONE["edgecolor"]),
            f"{fixed:,} fixed": fixed and _sample("s", "none", INK),
            "column or wall": (site.columns or site.study.walls)
            and Patch(fc=GREY, ec=INK, alpha=0.6),
            "keep-out": self._keep_outs and Patch(**_KEEP_OUT),
            "a group's region": self._regions and Patch(**_REGION),
        }
        if (self._widths(site) > 1.05 * site.of_piles("diameter")).any():
            others["piles are drawn enlarged"] = _sample("", "none", "none")
        return key | {text: sample for text, sample in others.items() if sample}

    @property
    def _keep_outs(self) -> Any:
        return self.start.study.optimise.no_go if self.start.study.optimise else ()

    @property
    def _groups(self) -> Mapping[str, Any]:
        return self.start.study.optimise.groups if self.start.study.optimise else {}

    @property
    def _regions(self) -> dict[str, Any]:
        return {name: group.region for name, group in self._groups.items() if group.region}

    def _gone(self, site: Site) -> NDArray[np.bool_]:
        """Which of the study's own piles have none in their place."""
        return ~_among(self.start.piles, site.piles)

    def _fixed(self, site: Site) -> NDArray[np.bool_]:
        study, marks = self.start.study, self.start.marks
        named: Any = study.optimise.fixed if study.optimise else ()
        idle = [name for name, group in self._groups.items() if group.vary == ()]
        groups = groups_of(study.piles) if study.piles else ()
        own = [
            i for i, group in enumerate(groups) if i in named or marks[i] in named or group in idle
        ]
        return _among(site.piles, self.start.piles[own])

    def _widths(self, site: Site) -> Floats:
        """The heads are enlarged alike in every plan, until their colours show."""
        piled = [each for each in self.sites if len(each.piles)] or [site]
        widest = max(each.of_piles("diameter").max(initial=1e-3) for each in piled)
        room = min(min(0.6 * each.spacing, 0.05 * each.size) for each in piled)
        return site.of_piles("diameter") * max(1.0, room / widest)

    def _classes(self, site: Site) -> list[Class]:
        return self._every_class[self.sites.index(site)]

    @cached_property
    def _every_class(self) -> list[list[Class]]:
        return [_classes_of(site, self.types * (site is self.sites[-1])) for site in self.sites]

    def _colour(self, of: Class) -> Any:
        """Longer piles are darker, and a size has one colour in every plan."""
        sizes = sorted({each.size for own in self._every_class for each in own})
        return _COLOURS(0.05 + 0.85 * (sizes.index(of.size) + 0.5) / len(sizes))

    def _number(self, axes: Axes, site: Site, of: Class) -> None:
        """Write the type's number on its piles, where there is room."""
        roomy = self.scale * self._widths(site)[of.members].min()
        if of.name and len(self._classes(site)) > 1 and roomy >= ROOM_FOR_A_DIGIT:
            ink = "white" if np.dot(self._colour(of)[:3], [0.3, 0.6, 0.1]) < 0.5 else INK
            style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "in_layout": False}
            for x, y in site.piles[of.members]:
                axes.text(x, y, of.name[1:], size=min(0.7 * roomy, TEXT), c=ink, zorder=5, **style)


def _classes_of(site: Site, named: list[str]) -> list[Class]:
    """The piles by their `named` types, or else by size; with too many, in bands of length."""
    if not site.study.piles:
        return []
    lengths, diameters = site.of_piles("length"), site.of_piles("diameter")
    types = np.array(named) if named else -np.column_stack([diameters, lengths])
    kinds, numbers = np.unique(types, axis=0, return_inverse=True)
    if banded := len(kinds) > MOST_TYPES:
        edges = np.linspace(lengths.min(), lengths.max(), LENGTH_BANDS + 1)[1:-1]
        numbers = -np.searchsorted(edges, lengths)
    classes = []
    for number in np.unique(numbers):
        members = numbers.ravel() == number
        text = f"{_span(lengths[members])} m, ⌀ {_span(diameters[members])} m"
        size = round(lengths[members].mean(), 6), round(diameters[members].mean(), 6)
        classes.append(
            Class(str(kinds[number]) if named and not banded else "", text, size, members)
        )
    return classes


def _span(values: Floats) -> str:
    return "–".join(dict.fromkeys(f"{end:.3g}" for end in (values.min(), values.max())))


def _among(places: Floats, others: Floats) -> NDArray[np.bool_]:
    if not (len(places) and len(others)):
        return np.zeros(len(places), bool)
    return np.asarray(KDTree(others).query(places)[0] < SAME_PLACE)


def _sample(marker: str, face: Any, edge: Any) -> Line2D:
    return Line2D([], [], ls="", marker=marker, ms=7, mfc=face, mec=edge, mew=0.6)


def _draw_key(axes: Axes, key: Mapping[str, Any]) -> None:
    axes.set_axis_off()
    style: dict[str, Any] = {"fontsize": TEXT - 1, "frameon": False, "borderaxespad": 0}
    style |= {"columnspacing": 1.0, "handlelength": 1.4, "handletextpad": 0.4}
    axes.legend(key.values(), key, loc="upper center", ncols=2, **style).set_in_layout(False)


def _draw_settlements(
    panels: list[Axes], sites: list[Site], results: list[tuple[xr.Dataset, str]]
) -> None:
    fields = [
        in_display_unit("settlement", "m", result.get("settlement", result["pile_settlement"]))
        for result, _ in results
    ]
    scale = bands(np.concatenate(fields))
    for axes, site, field, (result, name) in zip(panels, sites, fields, results, strict=True):
        site.draw_edges(axes)
        Surroundings(site).draw_plan(axes)
        if site.rings:
            nodes = np.column_stack([result["node_x"], result["node_y"]])
            colours = figures.fill_bands(axes, nodes, result["triangle_nodes"], field, scale)
            site.draw_piles(axes, facecolor="white")
        else:
            colours = site.draw_piles(axes, array=field, **figures.in_steps(scale))
        greatest, differential = (
            figure(each, "m", float(result[each]))
            for each in ("settlement_max", "settlement_differential")
        )
        title = f"Settlement {greatest} mm, differential {differential} mm"
        figures.label(axes, title=title + f"\nin {name}" * bool(name))
    assert colours
    figures.colour_bar(panels[-1], colours, "settlement (mm)")
