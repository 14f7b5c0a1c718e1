"""The reference cases, which `radier verify`, the tests and the manual all run."""
