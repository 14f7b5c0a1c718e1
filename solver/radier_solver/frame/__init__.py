"""Frames, trusses and grillages. Each node has ux, uy, uz, rx, ry and rz, with z up."""
