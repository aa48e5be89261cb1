"""The largest inputs that etsp takes. Anything past these is refused before memory is spent."""

MOST_POINTS = 2_000_000
MOST_DIMENSIONS = 10_000
MOST_COORDINATES = 50_000_000
"""Points times dimensions."""
MOST_MATRIX_POINTS = 10_000
MOST_ASYMMETRIC_POINTS = 5_000
"""Each of them becomes two points of a symmetric matrix."""
MOST_CERTIFIED_EDGES = 4_000_000
"""Fixed and forbidden. With them, the first record of a certificate is as long as one may be."""
LARGEST_DISTANCE = 1e300
"""Sums of them stay finite."""
LARGEST_COORDINATE = 1e150
"""Squares of differences stay finite."""
LONGEST_LINE = 16 * 2**20
"""In bytes."""
MOST_LINES = 20_000_000
LARGEST_FILE = 2**30
"""In bytes, unpacked."""
MOST_COMPRESSION = 200
"""Tables of numbers pack to a tenth or so. Applies once more than `FREE_UNPACKING` is unpacked."""
FREE_UNPACKING = 16 * 2**20
