"""Checking what a caller or a file gives, before it becomes a problem."""
