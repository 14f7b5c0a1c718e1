"""Searching pile layouts.

A layout is an array with a row for each pile: x and y from the raft's middle, length and diameter.
"""
