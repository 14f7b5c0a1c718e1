"""Refusing a foundation whose sections do not fit together, before any heavy work."""
