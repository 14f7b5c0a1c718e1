"""Plane stress and plane strain. Each node moves along x and y; tension is positive."""
