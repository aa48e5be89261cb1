"""Oracles, inputs and helpers for the tests. The oracles share no code with etsp."""
