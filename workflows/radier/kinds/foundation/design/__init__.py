"""The design checks of a foundation, worked from its study and its stored results."""
