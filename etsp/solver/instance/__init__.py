"""A problem in the form that both methods work on: whole costs, positions, and constraints."""
