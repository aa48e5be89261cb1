"""Inputs so small that Python around the core would take longer than the core."""
