"""Reading and writing: plain files, tables, drawings, Radier's own formats, and exports."""
