"""Seeded inputs of every awkward kind, and the benchmark data where it is present."""

import os
import warnings
from pathlib import Path

import numpy as np
import pytest

import etsp

from .oracles import matrix_of

KINDS = ("random", "lattice", "duplicates", "collinear", "clustered")
METRICS = {
    1: ["euclidean"],
    2: ["euclidean", "great_circle", "EUC_2D", "CEIL_2D", "ATT", "GEO", "MAN_2D", "MAX_2D"],
    3: ["euclidean", "EUC_3D", "MAN_3D", "MAX_3D"],
    4: ["euclidean"],
    5: ["euclidean"],
}
SPACES = [(dimension, metric) for dimension, metrics in METRICS.items() for metric in metrics]
ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"
DATA = Path(os.environ.get("ETSP_DATA", ROOT.parent / "shared" / "data"))


def points_of(kind, size, dimension, random):
    """Within 80 of the origin, so that they are valid degrees too."""
    shape = size, dimension
    if kind == "random":
        return random.random(shape) * random.choice([6, 25, 80])
    if kind == "lattice":
        side = int(np.ceil((size * random.uniform(1, 2)) ** (1 / dimension)))
        cells = random.choice(side**dimension, size, replace=False)
        points = np.column_stack(np.unravel_index(cells, [side] * dimension))
        return points * min(random.choice([1.0, 1.0, 2.5, 7.0]), 80 / side)
    if kind == "duplicates":
        places = random.integers(0, random.choice([4, 30]), (max(2, size * 2 // 3), dimension))
        return places[random.integers(len(places), size=size)].astype(float)
    if kind == "collinear":
        return random.integers(0, 26, (size, 1)) * random.integers(1, 4, dimension).astype(float)
    centres = random.uniform(10, 70, (random.integers(2, 5), dimension))
    return centres[random.integers(len(centres), size=size)] + random.uniform(-4, 4, shape)


def case(seed, sizes, whole=False):
    """A problem and the oracle's matrix. Consecutive seeds go through all kinds and spaces."""
    random = np.random.default_rng(seed)
    spaces = [s for s in SPACES if s[1].isupper()] if whole else SPACES
    dimension, metric = spaces[seed // len(KINDS) % len(spaces)]
    points = points_of(KINDS[seed % len(KINDS)], random.choice(sizes), dimension, random)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", etsp.InputWarning)
        return etsp.Problem(points, metric), matrix_of(points, metric)


def uniform(size, seed=0, dimension=2):
    return np.random.default_rng(seed).random((size, dimension))


def symmetric(entries):
    upper = np.triu(entries, 1)
    return upper + upper.T


def data_file(name):
    if not (DATA / name).exists():
        pytest.skip(f"the benchmark data has no {name}; ETSP_DATA names its folder")
    return DATA / name


def rows_of_points(columns=16):
    """Three long rows, which need star cuts."""
    return etsp.Problem([(100 * x, 400 * y) for x in range(columns) for y in range(3)], "EUC_2D")


def one_way(seed, size):
    """With ties, like roads, negative, or as floats."""
    random = np.random.default_rng(seed)
    roads = matrix_of(random.integers(0, 60, (size, 2)), "EUC_2D")
    matrix = [
        random.integers(0, 4, (size, size)),
        roads + random.integers(0, 6, (size, size)),
        random.integers(-50, 99, (size, size)),
        roads * random.uniform(1, 1.3, (size, size)),
    ][seed % 4]
    np.fill_diagonal(matrix, 0)
    return matrix
