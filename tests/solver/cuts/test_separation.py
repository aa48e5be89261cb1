"""Each search finds the cuts that it is for, and only violated ones."""

import math

import numpy as np
import pytest

import etsp
from etsp._core.cuts import (
    Cuts,
    separate_dominoes,
    separate_parity,
    separate_stars,
    separate_subtours,
)
from etsp._core.support import Context, Graph
from etsp.solver.cuts import separation
from etsp.solver.search.settings import Settings
from support.complete import violations
from support.solving import solve_with


def test_subtour_separation_is_exact():
    size, outcomes = 12, set()
    ends = np.column_stack(np.triu_indices(size, 1)).astype(np.int32, order="C")
    sides = (np.arange(1, 2 ** (size - 1))[:, None] >> np.arange(size)) & 1
    crossing = sides[:, ends[:, 0]] != sides[:, ends[:, 1]]
    for seed in range(300):
        random, values = np.random.default_rng(seed), np.zeros((size, size))
        order = np.arange(size)
        for weight in random.dirichlet(np.ones(random.integers(1, 5))):
            first = random.integers(size - 3)
            random.shuffle(order[first : first + 5])
            for cycle in np.split(order, [random.integers(3, size - 2)] * random.integers(2)):
                values[cycle, np.roll(cycle, 1)] += weight
        values = (values + values.T)[tuple(ends.T)]
        graph = Graph(Context(seed), size, ends)
        found = violations(graph, values, separate_subtours(graph, values)[0], size)
        assert bool(found) == ((crossing @ values).min() < 2 - 1e-4)
        assert all(amount > 0 for amount in found)
        outcomes.add(bool(found))
    assert outcomes == {False, True}


@pytest.mark.parametrize("effort", [0, 1])
def test_parity_separation_finds_the_blossom_of_two_triangles(effort):
    ends = np.array(
        [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)], np.int32
    )
    values, graph = np.array([0.5] * 6 + [1.0] * 3), Graph(Context(), 6, ends)
    found = violations(
        graph, values, separate_parity(graph, values, Cuts(graph.context, 6), effort, 10, 500), 6
    )
    assert found
    assert all(amount == pytest.approx(2) for amount in found)


def prisms(count, length):
    """A ring of pairs of half triangles. Three whole paths of `length` edges join each pair."""
    ends, values, places = [], [], []
    for prism in range(count):
        paths = len(places) + np.arange(3 * (length + 1)).reshape(3, -1)
        places += [
            (prism * (length + 4) + k + (row == 1) * (0.25 - k / (2 * length)), row)
            for row in range(3)
            for k in range(length + 1)
        ]
        ends += [*zip(paths[:, :-1].ravel(), paths[:, 1:].ravel(), strict=True)]
        ends += [(paths[row, k], paths[row - 1, k]) for row in range(3) for k in (0, -1)]
        values += [1.0] * (3 * length) + [0.5] * 6
    graph = Graph(Context(), len(places), np.array(ends, np.int32))
    return graph, np.array(values), np.array(places, float)


def test_windows_find_the_blossoms_all_over_a_support_that_is_larger_than_they_are():
    graph, values, places = prisms(40, 1)
    records = separate_parity(graph, values, Cuts(graph.context, len(places)), 1, 1000, 30)
    found = violations(graph, values, records, len(places))
    assert len(found) >= 40
    assert min(found) > 0


def test_dominoes_find_the_comb_of_a_planar_support():
    graph, values, places = prisms(1, 5)
    records, undrawn = separate_dominoes(graph, values, places, 1, 10)
    assert undrawn == 0
    assert max(violations(graph, values, records, len(places))) == pytest.approx(2)


def test_stars_are_found_on_long_rows_and_leave_the_optimum_as_it_is(monkeypatch):
    found = []

    def checked(graph, values, known):
        records = separate_stars(graph, values, known)
        found.extend(violations(graph, values, records, known.points))
        return records

    monkeypatch.setattr(separation, "separate_stars", checked)
    problem = etsp.Problem([(100 * x, 400 * y) for x in range(24) for y in range(3)], "EUC_2D")
    results = [
        solve_with(
            problem, Settings().changed(small_size=0, star_cuts=stars, first_order_work=math.inf)
        )
        for stars in (False, True)
    ]
    assert results[0].length == results[1].length
    assert len(found) > 10
    assert min(found) > 0
