"""What every layer uses: array types, lists of edges, late imports, and the free memory."""
