"""What every layer uses: array types, lists of edges, and the memory that there is."""
