"""Radier against its speed targets. Start with run.py."""
