"""Builders, readers and independent solutions that several test files share."""
