"""Pictures of a foundation. `catalogue.py` lists those of a result."""
