"""A problem in the form that both methods work on: whole costs, positions, and constraints."""

from .instance import Blueprint, Instance, prepare
from .variant import Variant, as_variant

__all__ = ["Blueprint", "Instance", "Variant", "as_variant", "prepare"]
