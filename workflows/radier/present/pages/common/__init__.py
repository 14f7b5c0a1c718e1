"""What every report has: its inputs, its limits, and its keys in words."""
