"""Thin bindings of the C core, one module for each area of csrc/."""
