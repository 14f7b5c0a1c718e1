"""The programs that Radier is timed against. Their libraries are optional."""
