"""The dynamic program over separators, and when to run it."""
