"""The report of a study solved on three meshes."""

import json
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.presenter import Picture
from radier.kinds.registry import kind_of
from radier.present.pages.common import inputs
from radier.present.pages.common.wording import Messages
from radier.present.pages.drawings import titled
from radier.present.pages.solve import SolveReport
from radier.present.style import figures as drawing
from radier.present.style.numbers import is_fraction, number, report_unit
from radier.present.tables import scalars
from radier.present.tables.document import Document, Finding, Paragraph, Section, Table, gallery
from radier.study.base import BaseStudy


@dataclass(frozen=True, eq=False)
class ConvergenceReport:
    meshes: xr.Dataset
    combination: str | None = None

    @cached_property
    def dimension(self) -> str:
        return str(json.loads(self.meshes.attrs["axes"])[0])

    @cached_property
    def study(self) -> BaseStudy:
        """The study on its own mesh, since the stored one is that of the coarsest."""
        stored = scalars.study_of(self.meshes)
        return stored.with_values({kind_of(stored).mesh_key: self._size})

    @property
    def version(self) -> str:
        return self._own.version

    @property
    def _size(self) -> float:
        return float(self.meshes.attrs["mesh_size"])

    @cached_property
    def _own(self) -> SolveReport:
        names = [name for name in self.meshes if f"{name}_error" in self.meshes]
        own = self.meshes[names].sel({self.dimension: self._size}, drop=True)
        return SolveReport(own.assign_attrs(warnings="[]"), self.combination)

    def pictures(self) -> list[Picture]:
        own = self._own
        names = dict.fromkeys([*own.headlines, *own.names])
        return [*map(self._picture, names), *inputs.input_pictures(self.study)]

    def document(self) -> Document:
        own = self._own
        answer = own.answer(own.checks)
        cards = [
            card._replace(remark=f"± {self._error(name)} {card.remark}")
            for name, card in zip(own.headlines, answer.cards, strict=True)
        ]
        findings = [
            *answer.findings,
            *(
                Finding("warning", Messages(self.study).sentence(f"on the coarsest mesh: {note}"))
                for note in json.loads(self.meshes.attrs.get("warnings", "[]"))
            ),
            Finding(
                "note", f"Figures and errors are for the study's own mesh, {self._size:.3g} m."
            ),
        ]
        method = Paragraph(
            "The error is the distance to Richardson's extrapolation from three meshes, or their "
            "spread if that is greater, times 1.25 (Roache 1994). It is that of the mesh alone."
        )
        tables = [self._table(name) for name in own.drawn] or [self._table(None)]
        sections = [
            inputs.inputs_section(self.study),
            inputs.assumptions_section(self.study),
            Section("Mesh convergence", [method, *tables, gallery(self.pictures()[:-1])]),
            inputs.study_section(self.study),
        ]
        return Document("Mesh study", answer._replace(cards=cards, findings=findings), sections)

    def _error(self, name: str) -> str:
        """A result's estimated error as text, in the combination that governs."""
        meshes = scalars.under(self.meshes, scalars.governing(self._own.result[name]) or None)
        stored = meshes[name].attrs["units"]
        factor, unit = report_unit(name, stored)
        if is_fraction(name, stored) and (own := float(scalars.worst(self._own.result[name]))):
            factor, unit = 100 / own, "% of it"
        error = factor * float(meshes[f"{name}_error"])
        return f"{number(float(f'{error:.2g}'))} {unit}".strip()

    def _table(self, combination: str | None) -> Table:
        meshes, rows = scalars.under(self.meshes, combination), []
        for name in scalars.worth_listing(self.study, meshes, self._own.names):
            values = meshes[name]
            error, size = float(meshes[f"{values.name}_error"]), float(np.abs(values).max())
            share = f"{100 * error / size:.1f} %" if error < size < np.inf else "–"
            figures = (scalars.written(values, value, fine=True) for value in values.to_numpy())
            rows.append([scalars.described(values), scalars.unit_shown(values), *figures, share])
        sizes = (f"Mesh\n{size:.3g} m" for size in meshes[self.dimension].to_numpy())
        title = "" if combination is None else f"Combination {combination}"
        return Table(title, ["Result", "Unit", *sizes, "Error"], rows, left=2)

    def _picture(self, name: str) -> Picture:
        values = self._own.result[name]
        combination = self.combination or scalars.governing(values) or None
        caption = f"{scalars.described(values)}, as the mesh is refined."
        draw = partial(self._draw, scalars.under(self.meshes, combination), name)
        picture = Picture(name, caption, draw, extra=name not in self._own.headlines)
        return picture if combination is None else titled(picture, combination)

    def _draw(self, meshes: xr.Dataset, name: str) -> Figure:
        picture, (axes,) = drawing.new_figure(height=2.8, width=drawing.HALF_WIDTH)
        unit = meshes[name].attrs["units"]
        shown = partial(drawing.in_display_unit, name, unit)
        axes.plot(meshes[self.dimension], shown(meshes[name]), "o-", label="solved")
        own, error = shown(meshes[name].sel({self.dimension: self._size})), meshes[f"{name}_error"]
        if np.isfinite(own):
            band = own + shown(error) * np.array([-1, 1])
            axes.axhspan(*band, color=drawing.ORANGE, alpha=0.2, lw=0, label="estimated error")
        axes.use_sticky_edges = False
        axes.margins(0.1)
        drawing.tick_as(axes.yaxis, name, unit)
        drawing.label(axes, "mesh size (m)", drawing.axis_label(name, unit))
        drawing.legend(picture, axes)
        return picture
