"""A problem in the form that both methods work on: whole costs, positions, and constraints."""

from .instance import Instance, Variant, prepare

__all__ = ["Instance", "Variant", "prepare"]
