"""What is said and drawn of a foundation."""
