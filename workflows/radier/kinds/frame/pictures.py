"""Pictures of a frame: in its own plane where it has one, and otherwise in oblique view."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from radier.kinds.frame.build import FrameModel
from radier.kinds.frame.results import FORCES
from radier.present.style import figures
from radier.present.style.numbers import number
from radier_solver.arrays import Bools, Floats
from radier_solver.frame.loading import Loading
from radier_solver.frame.model import Frame
from radier_solver.frame.response import Response

Style = dict[str, Any]
OBLIQUE = np.array([[0.866, 0.5, 0.0], [-0.211, 0.366, 0.906]])
MOST_LABELLED = 40  # members
POINTS = 17  # along each piece
# The member's axis that each diagram rises along, and its sense: moments lie on the tension side.
SIDES = ((2, 1), (1, 1), (2, 1), (2, 1), (2, -1), (1, -1))


class Canvas:
    """A figure with the bare frame on it, seen so that the frame and `shown` are not edge on."""

    def __init__(self, frame: Frame, shown: Floats, colour: str = figures.INK) -> None:
        spread = np.ptp(np.vstack([frame.nodes, shown.reshape(-1, 3)]), axis=0)
        flat = spread < 1e-6 * frame.size
        names = ("x", "z") if flat[1] else ("y", "z") if flat[0] else ("x", "y") if flat[2] else ()
        self.view = np.eye(3)[["xyz".index(name) for name in names]] if names else OBLIQUE
        self.frame, seen = frame, np.vstack([frame.nodes, shown.reshape(-1, 3)]) @ self.view.T
        self.figure, (self.axes,) = figures.new_figure(height=figures.height_for(*seen.T))
        self.lines(frame.nodes[frame.ends], colour)
        self.axes.update_datalim(seen)
        self.axes.margins(0.12)
        figures.to_scale(self.axes, *names)
        self.axes.set_adjustable("datalim")
        if not names:
            self._show_directions()

    @property
    def labelled(self) -> bool:
        return len(self.frame.ends) <= MOST_LABELLED

    def lines(self, lines: Floats, colour: str) -> None:
        width = 1.4 if self.labelled else 0.5
        self.axes.add_collection(LineCollection(list(lines @ self.view.T), colors=colour, lw=width))

    def marks(self, points: Floats, marker: str, name: str, colour: str, fill: str = "") -> None:
        if len(points):
            style: Style = {"ms": 7 if self.labelled else 3, "mfc": fill or colour, "zorder": 4}
            x, y = self.view @ points.T
            self.axes.plot(x, y, marker, color=colour, label=name, **style)

    def arrows(self, tips: Floats, vectors: Floats, name: str, colour: str) -> None:
        if len(tips):
            style: Style = {
                "angles": "xy",
                "scale_units": "xy",
                "scale": 1,
                "pivot": "tip",
                "width": 0.004,
            }
            self.axes.quiver(*(self.view @ tips.T), *(self.view @ vectors.T), color=colour, **style)
            self.axes.plot([], [], color=colour, label=name)

    def note(self, text: str, point: Floats, offset: tuple[float, float] = (0, 0)) -> None:
        figures.note(self.axes, text, (self.view @ point).tolist(), offset)

    def _show_directions(self) -> None:
        self.axes.set_axis_off()
        corner: Style = {
            "xy": (0.02, 0.06),
            "xycoords": "axes fraction",
            "textcoords": "offset points",
        }
        for name, way in zip("xyz", OBLIQUE.T, strict=True):
            arrow = {"arrowstyle": "<-", "color": figures.GREY, "shrinkA": 0, "shrinkB": 0}
            style: Style = {
                "size": figures.TEXT,
                "ha": "center",
                "va": "center",
                "arrowprops": arrow,
            }
            self.axes.annotate(name, xytext=tuple(34 * way), **corner, **style)


def model_picture(model: FrameModel) -> Figure:
    frame, cases = model.frame, list(model.cases.values())
    reach = 0.7 * _reach(frame)
    forces, spread = _point_forces(cases, reach), _spread_forces(cases, reach / 2)
    sheet = Canvas(frame, np.vstack([tips - vectors for tips, vectors in (forces, spread)]))
    sheet.arrows(*forces, "force", figures.VERMILION)
    sheet.arrows(*spread, "distributed load", figures.ORANGE)
    sprung, clamped = frame.springs.any(axis=1), frame.fixed[:, 3:].any(axis=1)
    sheet.marks(frame.nodes[clamped], "s", "support with a rotation fixed", figures.BLUE)
    sheet.marks(frame.nodes[frame.fixed.any(axis=1) & ~clamped], "^", "pin or roller", figures.BLUE)
    sheet.marks(frame.nodes[sprung], "D", "spring", figures.GREEN, "none")
    hinges = frame.nodes[frame.ends] + frame.chords[:, None] * [[0.06], [-0.06]]
    sheet.marks(hinges[frame.released.any(axis=2)], "o", "release", figures.INK, "white")
    places, actions = _point_actions(cases)
    sheet.marks(places[actions[:, 3:].any(axis=1)], "o", "moment", figures.VERMILION, "none")
    moved = np.any([case.imposed for case in cases], axis=(0, 2))
    sheet.marks(frame.nodes[moved], "x", "support moved", figures.ORANGE)
    for name, place in zip(model.nodes if sheet.labelled else (), frame.nodes, strict=False):
        sheet.note(name, place, (6, -6))
    figures.legend(sheet.figure, sheet.axes)
    return sheet.figure


def deflection(response: Response) -> Figure:
    frame, greatest = response.loading.frame, response.greatest_movement
    factor = float(f"{0.6 * _reach(frame) / greatest:.1g}") if greatest else 1.0
    shape = _places(response) + factor * response.pieces.along(response.shape, POINTS)
    sheet = Canvas(frame, shape, figures.GREY)
    sheet.lines(np.swapaxes(shape, 0, 1), figures.BLUE)
    title = f"movements × {factor:,.10g}; the greatest is {number(1e3 * greatest)} mm"
    figures.label(sheet.axes, title=title)
    return sheet.figure


def diagram(response: Response, force: int) -> Figure:
    frame, (name, unit, _) = response.loading.frame, FORCES[force]
    values = response.pieces.along(response.forces[..., [force]], POINTS)
    (axis, sense), base = SIDES[force], _places(response)
    if force == 0 and not np.ptp(frame.nodes[:, 2]) and np.ptp(frame.nodes[:, 1]):
        axis = 1  # a level frame or truss is seen in plan
    rise = sense * _reach(frame) / np.abs(values).max() * frame.axes[response.pieces.members, axis]
    sheet = Canvas(frame, base + rise * values)
    signs = {"positive": (np.maximum, figures.BLUE), "negative": (np.minimum, figures.VERMILION)}
    for sign, (clip, colour) in signs.items():
        outlines = np.concatenate([base + rise * clip(values, 0), base[[-1, 0]]]) @ sheet.view.T
        style: Style = {"facecolors": colour, "alpha": 0.35, "linewidths": 0, "label": sign}
        sheet.axes.add_collection(PolyCollection(list(np.swapaxes(outlines, 0, 1)), **style))
    _write_peaks(sheet, response, force, values[..., 0], base + rise * values)
    figures.label(sheet.axes, title=figures.axis_label(name, unit))
    figures.legend(sheet.figure, sheet.axes)
    return sheet.figure


def _write_peaks(sheet: Canvas, response: Response, force: int, values: Floats, at: Floats) -> None:
    """Write each member's extremes, the greatest first, as far as there is room for them."""
    extremes, pieces = response.force_extremes[..., force], response.pieces
    order = np.argsort(-np.abs(extremes), axis=None)[: 2 * MOST_LABELLED]
    written, greatest = np.full((1, 2), np.inf), np.abs(extremes).max()
    for bound, member in zip(*np.unravel_index(order, extremes.shape), strict=True):
        own, peak = slice(pieces.first[member], pieces.last[member] + 1), extremes[bound, member]
        misses = np.abs(values[:, own] - peak)
        place = at[:, own][_first_run(misses <= misses.min() + 1e-6 * greatest)].mean(axis=0)
        room = np.linalg.norm(written - sheet.view @ place, axis=1).min() / sheet.frame.size
        if abs(peak) > 1e-3 * greatest and room > (0.05 if sheet.labelled else 0.25):
            sheet.note(number(peak), place)
            written = np.vstack([written, sheet.view @ place])


def _first_run(marked: Bools) -> Bools:
    """The first unbroken run of marked points, in an array shaped (point, piece)."""
    along = marked.T.ravel()
    broken = np.cumsum(~along & (np.cumsum(along) > 0)) > 0
    return np.asarray((along & ~broken).reshape(marked.T.shape).T)


def _reach(frame: Frame) -> float:
    """How far a diagram rises from its member."""
    return float(min(0.15 * frame.size, max(0.3 * np.median(frame.lengths), 0.03 * frame.size)))


def _places(response: Response) -> Floats:
    frame, pieces = response.loading.frame, response.pieces
    first = pieces.starts.imag * frame.lengths[pieces.members]
    along = np.linspace(first, first + pieces.lengths, POINTS)[..., None]
    return np.asarray(
        frame.nodes[frame.ends[pieces.members, 0]] + along * frame.axes[pieces.members, 0]
    )


def _point_actions(cases: list[Loading]) -> tuple[Floats, Floats]:
    frame = cases[0].frame
    places, actions = [frame.nodes] * len(cases), [case.nodal for case in cases]
    for loads in (case.concentrated for case in cases):
        starts = frame.nodes[frame.ends[loads.members, 0]]
        places.append(starts + loads.places[:, None] * frame.chords[loads.members])
        actions.append((loads.values.reshape(-1, 2, 3) @ frame.axes[loads.members]).reshape(-1, 6))
    return np.vstack(places), np.vstack(actions)


def _point_forces(cases: list[Loading], reach: float) -> tuple[Floats, Floats]:
    places, actions = _point_actions(cases)
    sizes = np.linalg.norm(actions[:, :3], axis=1, keepdims=True)
    acting = sizes[:, 0] > 0
    return places[acting], reach * actions[acting, :3] / sizes[acting]


def _spread_forces(cases: list[Loading], reach: float) -> tuple[Floats, Floats]:
    loads, frame = Loading.combined(cases, [1.0] * len(cases)).distributed, cases[0].frame
    blend = np.linspace([1, 0], [0, 1], 9)
    starts, chords = frame.nodes[frame.ends[loads.members, :1]], frame.chords[loads.members, None]
    tips = (starts + (loads.places @ blend.T)[..., None] * chords).reshape(-1, 3)
    vectors = (blend @ loads.values @ frame.axes[loads.members]).reshape(-1, 3)
    return tips, reach * vectors / (np.linalg.norm(vectors, axis=1).max(initial=0) or 1)
