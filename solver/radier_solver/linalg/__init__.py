"""Factorisations, the flexibility operator, and the solvers that take it."""
