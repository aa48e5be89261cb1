"""Saving a run in a file, and resuming from it. docs/checkpoints.md has the format."""
