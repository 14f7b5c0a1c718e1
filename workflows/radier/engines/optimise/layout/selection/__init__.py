"""Choosing which piles to build, and at what sizes, however many there are.

A trial lets piles fade in `relaxation.py`, rounds that to a buildable layout, and improves it
move by move in `local_search.py`. Both steps are led by the slopes in `linearised.py`.
"""
