"""What the sections of a foundation study share with the readers of their files."""
