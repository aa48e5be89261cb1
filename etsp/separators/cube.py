"""The cube that Theorem 1 starts from."""

import numpy as np

from .._arrays import Floats

_SAMPLED_CENTRES = 8


def share_inside(count: int, dimension: int) -> int:
    """How many of `count` points the smallest cube must hold."""
    return int(-(-count // (4**dimension + 1)))


def approximate_smallest_cube(points: Floats, inside: int, random: np.random.Generator) -> Floats:
    """The centre of a small cube that holds `inside` points, among a few random points."""
    centres = points[random.integers(len(points), size=_SAMPLED_CENTRES)]
    reach = np.abs(points.T[:, None, :] - centres.T[:, :, None]).max(axis=0)
    best: Floats = centres[np.partition(reach, inside - 1, axis=1)[:, inside - 1].argmin()]
    return best
