"""Sparse Cholesky factorisations."""
