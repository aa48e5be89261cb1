"""The kinds of input in scripts/sweep.py. Each makes a problem of about so many points."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from etsp import Problem

Array: TypeAlias = NDArray[Any]
KINDS: dict[str, Callable[[int, Generator], Problem]] = {}


def kind(make: Callable[[int, Generator], Problem]) -> Callable[[int, Generator], Problem]:
    KINDS[make.__name__.replace("_", " ")] = make
    return make


def _rows(size: int, count: int, apart: float) -> Array:
    return np.indices((count, max(size // count, 2))).reshape(2, -1).T * np.array([apart, 1])


def _turned(points: Array, angle: float) -> Array:
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def _lengths(points: Array, norm: float = 2) -> Array:
    return np.asarray(np.linalg.norm(points[:, None] - points, norm, axis=2))


def _whole(lengths: Array) -> Problem:
    return Problem.from_matrix(np.rint(lengths).astype(np.int64))


def _shortest_ways(roads: Array) -> Array:
    ways = roads.astype(np.float64)
    np.fill_diagonal(ways, 0)
    for via in range(len(ways)):
        np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
    return ways


def _symmetric(entries: Array) -> Array:
    return np.triu(entries, 1) + np.triu(entries, 1).T


def _among(ways: Array, size: int, random: Generator) -> Problem:
    stops = random.permutation(len(ways))[:size]
    return _whole(ways[np.ix_(stops, stops)])


def _blocks(side: int) -> Array:
    return np.asarray(_lengths(_rows(side * side, side, 1), 1) == 1)


@kind
def uniform(size: int, random: Generator) -> Problem:
    return Problem(random.random((size, 2)))


@kind
def space(size: int, random: Generator) -> Problem:
    return Problem(random.random((size, random.choice([3, 4, 8, 50]))))


@kind
def clusters(size: int, random: Generator) -> Problem:
    centres = random.random((random.integers(2, 15), 2))
    spread = random.normal(0, 10 ** random.uniform(-4, -1), (size, 2))
    return Problem(centres[random.integers(len(centres), size=size)] + spread)


@kind
def all_scales(size: int, random: Generator) -> Problem:
    return Problem(random.normal(size=(size, 2)) * 10 ** random.uniform(-3, 3, (size, 1)))


@kind
def globe(size: int, random: Generator) -> Problem:
    places = random.uniform(-1, 1, (size, 2)) * [80, 179]
    return Problem(places, ("great_circle", "GEO")[random.integers(2)])


@kind
def coarse_rounding(size: int, random: Generator) -> Problem:
    points = random.integers(0, random.choice([15, 40, 100]), (size, 2))
    return Problem(points, ("EUC_2D", "CEIL_2D")[random.integers(2)])


@kind
def twins(size: int, random: Generator) -> Problem:
    places = random.integers(0, 1000, (size // 3, 2))
    return Problem(places[random.integers(len(places), size=size)], "EUC_2D")


@kind
def manhattan(size: int, random: Generator) -> Problem:
    points = random.integers(0, random.choice([20, 1000]), (size, 2))
    return Problem(points, ("MAN_2D", "MAX_2D")[random.integers(2)])


@kind
def manhattan_rows(size: int, random: Generator) -> Problem:
    return Problem(_rows(size, random.integers(2, 9), random.integers(1, 7)), "MAN_2D")


@kind
def true_rows(size: int, random: Generator) -> Problem:
    points = _rows(size, random.integers(2, 9), random.uniform(1, 6))
    return Problem(_turned(points, random.choice([0, random.random()])))


@kind
def rounded_rows(size: int, random: Generator) -> Problem:
    return Problem(100 * _rows(size, random.integers(2, 9), random.integers(1, 7)), "EUC_2D")


@kind
def lattice_with_holes(size: int, random: Generator) -> Problem:
    side = int((size * random.uniform(1, 1.5)) ** 0.5) + 1
    points = random.permutation(_rows(side * side, side, 1))[:size]
    return Problem(100 * points, ("euclidean", "EUC_2D", "MAN_2D")[random.integers(3)])


@kind
def honeycomb(size: int, random: Generator) -> Problem:
    cells = _rows(size * 3 // 2, random.integers(4, 12), 1)
    cells = cells[(cells[:, 0] - cells[:, 1]) % 3 > 0]
    return Problem(cells[:size] @ np.array([[0.5, 0.75**0.5], [1, 0]]))


@kind
def spokes(size: int, random: Generator) -> Problem:
    count = random.integers(3, 10)
    spoke = _rows(size // count, 1, 0) + np.array([0, 1])
    return Problem(np.concatenate([_turned(spoke, 2 * np.pi * k / count) for k in range(count)]))


@kind
def rings(size: int, random: Generator) -> Problem:
    count = random.integers(1, 6)
    angles = np.arange(size // count) * 2 * np.pi / (size // count)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return Problem(
        np.concatenate([ring * (1 + k * random.uniform(0.05, 0.5)) for k in range(count)])
    )


@kind
def spiral(size: int, random: Generator) -> Problem:
    angles = np.linspace(1, random.uniform(5, 50), size)
    return Problem(np.column_stack([np.cos(angles), np.sin(angles)]) * angles[:, None])


@kind
def near_line(size: int, random: Generator) -> Problem:
    along = 1000 * random.random(size)
    return Problem(np.round(np.column_stack([along, random.random() * along]), random.integers(5)))


@kind
def strip(size: int, random: Generator) -> Problem:
    return Problem(random.random((size, 2)) * [size, 10 ** random.uniform(-2, 1)])


@kind
def segments(size: int, random: Generator) -> Problem:
    count = random.integers(2, 9)
    ends = random.random((count, 2, 2))[np.arange(size) % count]
    return Problem(ends[:, 0] + random.random((size, 1)) * (ends[:, 1] - ends[:, 0]))


@kind
def warehouse(size: int, random: Generator) -> Problem:
    """Picks in aisles, which are joined at both ends."""
    aisle, place = random.integers(0, [[random.integers(3, 20)], [45]], (2, size))
    depths = place[:, None] + place
    around = 4 * np.abs(aisle[:, None] - aisle) + np.minimum(depths + 2, 90 - depths)
    return _whole(np.where(aisle[:, None] == aisle, np.abs(place[:, None] - place), around))


@kind
def closed_roads(size: int, random: Generator) -> Problem:
    streets = _blocks(14)
    closed = _symmetric(random.random(streets.shape) < 0.25)
    return _among(_shortest_ways(np.where(streets, 1 + 20 * closed, np.inf)), size, random)


@kind
def trees(size: int, random: Generator) -> Problem:
    """With a few more roads."""
    roads = np.full((size, size), np.inf)
    pairs = [(p, random.integers(p)) for p in range(1, size)]
    for p, q in pairs + random.integers(size, size=(random.integers(size // 4), 2)).tolist():
        roads[p, q] = roads[q, p] = random.integers(1, 100)
    return _whole(_shortest_ways(roads))


@kind
def hamming(size: int, random: Generator) -> Problem:
    return _whole(_lengths(random.integers(0, 2, (size, random.choice([8, 16, 64]))), 1))


@kind
def markers(size: int, random: Generator) -> Problem:
    """Of a genetic map, with errors."""
    bits = (random.random((size, 100)) < 1.5 / size).cumsum(axis=0) % 2
    return _whole(_lengths(bits ^ (random.random(bits.shape) < random.choice([0, 0.01])), 1))


@kind
def random_matrix(size: int, random: Generator) -> Problem:
    return _whole(_symmetric(random.integers(0, random.choice([3, 100, 10**6]), (size, size))))


@kind
def ones_and_twos(size: int, random: Generator) -> Problem:
    return _whole(_symmetric(1 + (random.random((size, size)) > random.uniform(1, 5) / size)))


@kind
def sparse_graph(size: int, random: Generator) -> Problem:
    """A cycle and a matching, with all other steps missing."""
    roads = np.full((size, size), np.inf)
    matching = random.permutation(size)[: size // 2 * 2].reshape(-1, 2).tolist()
    for p, q in [(k - 1, k) for k in range(size)] + matching:
        roads[p, q] = roads[q, p] = random.integers(1, 100) if size % 2 else 1
    return Problem.from_matrix(roads)


@kind
def longest_tour(size: int, random: Generator) -> Problem:
    return _whole(-1e4 * _lengths(random.random((size, 2))))


@kind
def random_directions(size: int, random: Generator) -> Problem:
    return _whole(random.integers(0, random.choice([10, 1000]), (size, size)))


@kind
def one_way_streets(size: int, random: Generator) -> Problem:
    streets = _blocks(16)
    lengths = _symmetric(random.integers(50, 150, streets.shape))
    lengths = lengths + 1000 * (random.random(streets.shape) < 0.15)
    return _among(_shortest_ways(np.where(streets, lengths, np.inf)), size, random)


@kind
def crane(size: int, random: Generator) -> Problem:
    """Jobs that end a little way from where they begin."""
    begins = random.random((size, 2))
    ends = begins + random.uniform(-1, 1, (size, 2)) / size**0.5
    return _whole(1e6 * np.linalg.norm(ends[:, None] - begins, axis=2))
