"""The writers of results as tables, workbooks, meshes and drawings."""
