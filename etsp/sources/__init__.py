"""Where a problem's distances come from: points, a matrix, or a list of pairs."""
