"""The separator of Theorem 1 and Corollary 3."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.separators import smallest_cube
from ..._core.support import Context
from ...support.arrays import Floats, Indices, Mask

_SAMPLED_CENTRES = 8
"""Each costs a pass over the points, and the sweep then chooses the size anyway."""
_LARGEST_SCALING = 3.0
"""Theorem 1's: up to this factor, the smallest cube stays balanced."""
_WEIGHT_PER_POINT = 15
"""The mean over all scalings is at most this, by the claim in the proof of Theorem 1."""


@dataclass(frozen=True, eq=False)
class Separator:
    """The boundary of an axis-aligned cube.

    Attributes:
        centre: The cube's centre.
        size: Its edge length. It is 0 where the cube is one point, or coincident points.
        inside: For each point, whether it is in or on the cube. Coincident points count as very
            close but distinct, so a cube of size 0 may hold only some of them.
        weight: The sum of the points' weights, which Theorem 1 keeps to O(n); 0 at size 0.
    """

    centre: Floats
    size: float
    inside: Mask
    weight: float


def share_inside(count: int, dimension: int) -> int:
    """How many of `count` points the smallest cube must hold."""
    return int(-(-count // (4 ** min(dimension, 32) + 1)))


def find_separator(context: Context, points: Floats, subset: Mask) -> Separator:
    """A cube that is balanced for the subset, with few of the points close to it.

    Each side gets at most 4^d / (4^d + 1) of the subset, which must have two points or more.
    """
    members = np.flatnonzero(subset)
    wanted = share_inside(len(members), points.shape[1])
    # Where one point is enough, any is a smallest cube. Taking the first lets the caller sweep.
    held = members[smallest_cube(context, points[members], wanted)] if wanted > 1 else members[:1]
    low, high = points[held].min(axis=0), points[held].max(axis=0)
    size = float((high - low).max())
    inside = np.zeros(len(points), dtype=np.bool_)
    inside[held] = True
    if size == 0:
        return Separator(low, 0.0, inside, 0.0)
    # Each point lies on the cube that is scaled by this much.
    scalings = np.abs((points - low) - (high - low) / 2).max(axis=1) * (2 / size)
    scaling, weight = _lightest_scaling(scalings, points.shape[1])
    inside |= scalings <= scaling
    return Separator(low + (high - low) / 2, size * scaling, inside, weight)


def outer_separator(points: Floats, subset: Mask, axis: int) -> Mask | None:
    """The inside of a cube around the first points along an axis, if it is as good as Theorem 1's.

    The points must be sorted along the axis. The cube is larger than their bounding box, so only
    one face passes among them. It is accepted if it is balanced and its weight is at most 15 n,
    which is what the theorem's proof guarantees, and all that Theorem 5 uses.
    """
    count, dimension = points.shape
    members, along = np.flatnonzero(subset), points[:, axis]
    wanted = share_inside(len(members), dimension)
    first, last = members[wanted - 1], members[min(2 * wanted, len(members) - wanted + 1) - 1]
    gaps = along[first + 1 : last + 2] - along[first : last + 1]
    split = first + 1 + int(gaps.argmax())
    if gaps.max() == 0:
        return None
    # A cube of twice the longest side has its other faces at least a quarter of its size away.
    size, root = (
        2 * float((points.max(axis=0) - points.min(axis=0)).max()),
        count ** (1 / dimension),
    )
    relative = np.minimum(np.abs(along - along[split] + gaps.max() / 2) / size, 0.25)
    with np.errstate(divide="ignore", over="ignore"):
        weight = _weights(np.ceil(np.log2(relative * root)), root).sum()
    return np.arange(count) < split if weight <= _WEIGHT_PER_POINT * count else None


def _weights(levels: NDArray[Any], root: float) -> Floats:
    """The weight of a point at a relative distance of up to 2^level / root."""
    weights: Floats = root * np.where(levels < 0, 1.5, 4.0) ** -levels
    return weights


def _lightest_scaling(scalings: Floats, dimension: int) -> tuple[float, float]:
    """The scaling in [1, 3] of least total weight, and that weight.

    At scaling t, a point on the cube scaled by s is at the relative distance |s - t| / (2 t). Its
    weight is a step function of that, so a sweep over the steps finds the least sum.
    """
    count = len(scalings)
    root = count ** (1 / dimension)
    # As in the proof, weights are cut off: above at 100 n, beyond the least sum, and below at 1 /
    # n.
    closest = -math.ceil(math.log(100 * count / root, 1.5))
    levels = np.arange(closest, math.ceil(math.log(count * root, 4)) + 2)
    weights = _weights(levels, root)
    # A point within a level's distance adds the difference to the next level, on an interval of t.
    distance, step = 2.0 * 2.0 ** levels[:-1] / root, weights[:-1] - weights[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = np.where(distance < 1, scalings[:, None] / (1 - distance), np.inf)
    places = np.concatenate([scalings[:, None] / (1 + distance), ends]).ravel()
    changes = np.concatenate([np.tile(step, count), np.tile(-step, count)])
    order = np.argsort(places, kind="stable")
    edges = np.concatenate([[1.0], places[order].clip(1, _LARGEST_SCALING), [_LARGEST_SCALING]])
    totals = np.concatenate([[0.0], changes[order].cumsum()])
    best = int(np.where(np.diff(edges) > 1e-12, totals, np.inf).argmin())
    return float(edges[best] + edges[best + 1]) / 2, float(totals[best] + count * weights[-1])


def approximate_smallest_cube(
    positions: Floats, points: Indices, inside: int, random: np.random.Generator
) -> Floats:
    """The centre of a small cube that holds `inside` of the points, among a few random ones.

    A centre inside a smallest cube gives at most twice its size. Only the default method uses this,
    and no bound depends on it.
    """
    centres = positions[points[random.integers(len(points), size=_SAMPLED_CENTRES)]]
    reach = np.zeros((len(centres), len(points)))
    for axis, middles in zip(positions.T, centres.T, strict=True):
        np.maximum(reach, np.abs(axis[points] - middles[:, None]), out=reach)
    best: Floats = centres[np.partition(reach, inside - 1, axis=1)[:, inside - 1].argmin()]
    return best
