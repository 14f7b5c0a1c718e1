"""Solving an assembled foundation through its stages of loading, and checking each state."""
