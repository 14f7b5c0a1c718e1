"""Radier's own formats: study files, and stored results."""
