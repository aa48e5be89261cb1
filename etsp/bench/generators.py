"""Seeded instances with whole coordinates."""

import math
from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..support.arrays import Floats, Integers
from ..validation.points import check_size

_SIDE = 1_000_000
_POINTS_PER_CLUSTER = 100
_SPACING = 10_000


def _uniform(size: int, dimension: int, random: np.random.Generator) -> Floats:
    return np.floor(random.random((size, dimension)) * _SIDE)


def _clustered(size: int, dimension: int, random: np.random.Generator) -> Floats:
    """Normally distributed around uniform centres, each as wide as uniform points are apart."""
    centres = _uniform(max(3, size // _POINTS_PER_CLUSTER), dimension, random)
    width = _SIDE / max(size, 400) ** (1 / max(dimension, 2))
    points: Floats = centres[random.integers(len(centres), size=size)]
    return points + random.normal(0, width, (size, dimension))


def _lattice(size: int, dimension: int, _: np.random.Generator) -> Floats:
    """The first points, row by row, of the smallest cubic lattice that has enough."""
    side = max(1, round(size ** (1 / dimension)))
    side += side**dimension < size
    points, rest = np.zeros((size, dimension)), np.arange(size)
    for axis in range(dimension):
        rest, points[:, axis] = np.divmod(rest, side)
    return points * _SPACING


def _tetrahedron(size: int, dimension: int, _: np.random.Generator) -> Floats:
    """Hougardy and Zhong's Tnm: a triangle's sides, and lines from its corners to its centre."""
    if size < 52 or size % 3 != 1 or dimension != 2:
        raise InputError(
            "tnm is in 2-D, and its size is at least 52 and 1 more than a multiple of 3"
        )
    side = (3 * size - 40) // 10
    spoke = (size + 2) // 3 - side
    corners = np.array([(0, 0), (side, 0), (side / 2, side * math.sqrt(3) / 2)])
    centre = corners.mean(axis=0)
    parts = [centre[None]]
    for corner, following in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        parts += (
            np.linspace(corner, following, side + 1)[:-1],
            np.linspace(corner, centre, spoke + 1)[1:-1],
        )
    points: Floats = np.concatenate(parts) * _SPACING
    return points


def _lines(size: int, dimension: int, _: np.random.Generator) -> Floats:
    """After Zhong: three close parallel lines in 3-D, each evenly divided."""
    if size < 9 or dimension != 3:
        raise InputError("lines is in 3-D, and has at least 9 points")
    counts = [size // 3 + (line < size % 3) for line in range(3)]
    steps = [_SIDE / (count - 1) for count in counts]
    offsets = (0, 0), (steps[0] + steps[1], 0), (steps[0], steps[2])
    return np.concatenate(
        [
            np.linspace((*offset, 0), (*offset, _SIDE), count)
            for offset, count in zip(offsets, counts, strict=True)
        ]
    )


KINDS: dict[str, Callable[[int, int, np.random.Generator], Floats]] = {
    "uniform": _uniform,
    "clustered": _clustered,
    "lattice": _lattice,
    "tnm": _tetrahedron,
    "lines": _lines,
}


def generate(kind: str, size: int, dimension: int | None = None, seed: int = 0) -> Integers:
    if dimension is None:
        dimension = 3 if kind == "lines" else 2
    if size < 1 or dimension < 1 or seed < 0:
        raise InputError("the size and the dimension must be at least 1, and the seed at least 0")
    check_size(size, dimension)
    return np.floor(KINDS[kind](size, dimension, np.random.default_rng(seed)) + 0.5).astype(
        np.int64
    )
