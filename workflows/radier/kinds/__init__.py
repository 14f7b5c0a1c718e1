"""The kinds of study, each an adapter over its own solver."""
