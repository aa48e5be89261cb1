"""Choosing separators: the cube of Theorem 1, and hierarchies for the tables."""
