"""Results as tables, workbooks, meshes and drawings."""
