"""Lower bounds, and the edges that they rule out."""
