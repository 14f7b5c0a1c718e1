"""The equations for contact forces, with or without bounds on them."""
