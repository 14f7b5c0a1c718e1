"""Exporting a result: choosing its cases, and the writer that a file's name asks for."""
