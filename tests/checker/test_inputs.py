"""Inputs at the edges of what doubles can measure. The checker is exact there, or it refuses."""

import itertools
import math

import numpy as np
import pytest

import etsp
from support.certificates import as_bytes
from support.oracles import matrix_of

pytestmark = pytest.mark.filterwarnings("ignore::etsp.InputWarning")


def verdict_on(problem, path, tour=(), steps=(), **fields):
    header = {"format": "etsp certificate", "version": 1, "points": len(problem)}
    header |= {"metric": problem.metric, "path": False, "exponent": 0, "tie_bits": 0, **fields}
    path.write_bytes(as_bytes(header, [("Q", [tour, *[[]] * 6]), *steps]))
    return etsp.verify(problem, path)


@pytest.mark.parametrize("metric", ["EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D"])
@pytest.mark.parametrize("span", [2**50, 2**55 + 5, 1e30])
def test_a_span_that_the_solver_refuses(tmp_path, metric, span):
    problem = etsp.Problem([[0, 0], [span, 0], [3, 0]], metric)
    with pytest.raises(etsp.InputError, match="exact"):
        etsp.solve(problem)
    assert "span too far" in verdict_on(problem, tmp_path / "c").reason


def test_the_widest_span_is_exact(tmp_path):
    """In doubles, the root of this sum of squares would be rounded up."""
    short = 2**24 + 3
    long = short * short
    problem = etsp.Problem(np.array([[0, 0], [long, short]]) + 2**62, "EUC_2D")
    assert int(math.hypot(long, short) + 0.5) == long + 1
    for bound, valid in ((2 * long, True), (2 * long + 1, False)):
        verdict = verdict_on(problem, tmp_path / "c", [], [("Z", [])], bound=bound, highest=2**60)
        assert verdict.valid is valid
    assert verdict_on(problem, tmp_path / "c", [0, 1], length=2 * long).valid


def test_places_too_close_for_a_great_circle(tmp_path):
    problem = etsp.Problem([[0, 0], [0, 1e-160], [1e-160, 0]], "great_circle")
    with pytest.raises(etsp.InputError, match="too close"):
        etsp.solve(problem)
    assert "too close" in verdict_on(problem, tmp_path / "c").reason


@pytest.mark.parametrize("size", [80, 3e9, 1e14, 1e18, 1e150])
def test_a_one_tree_meets_every_pair_under_geo(tmp_path, size):
    """With huge coordinates, places that are far apart on the globe can have a short distance."""
    for seed in range(30):
        points = np.random.default_rng(seed).uniform(-1, 1, (12, 2)) * size
        problem, matrix = etsp.Problem(points, "GEO"), matrix_of(points, "GEO")
        least = min(matrix[pair] for pair in itertools.combinations(range(11), 2))
        for height in (least, least + 1):
            steps = [("K", [[0], [0] * 12, range(11), [height] * 10]), ("Z", [])]
            verdict = verdict_on(problem, tmp_path / "c", [], steps, bound=1, highest=20040)
            assert verdict.valid == (height == least)
