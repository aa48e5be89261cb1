"""Handing work to threads, processes and clusters."""
