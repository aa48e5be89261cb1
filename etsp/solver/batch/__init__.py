"""Solving many instances."""
