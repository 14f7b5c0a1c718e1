"""The sections of a foundation study, each with the checks of its own keys."""
