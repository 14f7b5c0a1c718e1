"""Plan geometry: outlines, graded triangle meshes and their contact patches."""
