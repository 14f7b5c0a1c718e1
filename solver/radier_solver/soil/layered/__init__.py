"""Horizontally layered elastic ground, solved exactly for each wavenumber of a Hankel transform."""

from radier_solver.soil.layered.model import LayeredSoil

__all__ = ["LayeredSoil"]
