"""The springs that stand for a foundation in a structural model."""
