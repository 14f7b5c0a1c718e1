"""Results as people read them: the style of numbers and figures, tables, and pages."""
