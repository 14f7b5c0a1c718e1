"""The report of an optimisation."""
