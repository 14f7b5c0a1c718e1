"""Biot's porous layers at one rate of the Laplace transform, where they act as elastic ones do."""
