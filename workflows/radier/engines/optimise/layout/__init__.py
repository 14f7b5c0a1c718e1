"""Searching pile layouts.

The package `space` says which layouts a study allows. A few piles that move or grow freely are
searched by `trial.py`, and all others by the package `selection`.
"""
