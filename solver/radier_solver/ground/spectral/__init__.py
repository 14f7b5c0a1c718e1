"""Layered elastic ground in the wavenumber domain, and the transforms back to distance."""
