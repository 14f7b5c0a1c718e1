"""Plain files: reading text, and writing whole files without overwriting any unasked."""
