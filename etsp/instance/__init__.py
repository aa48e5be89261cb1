"""A problem in the form that both methods work on: whole costs, positions, and constraints."""

from .instance import Blueprint, Instance, Variant, prepare

__all__ = ["Blueprint", "Instance", "Variant", "prepare"]
