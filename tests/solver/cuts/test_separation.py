"""Each search finds the cuts that it is for, and only violated ones."""

import numpy as np
import pytest

from etsp._core.support import Context, Graph
from etsp.solver.cuts import families
from support.complete import separate, violations
from support.inputs import rows_of_points
from support.solving import WITH_STARS, solve_with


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
        found = violations(graph, values, separate("subtours", graph, values)[0], size)
        assert bool(found) == ((crossing @ values).min() < 2 - 1e-4)
        assert all(amount > 0 for amount in found)
        outcomes.add(bool(found))
    assert outcomes == {False, True}


@pytest.mark.parametrize(("family", "effort"), [("parity", 0), ("parity", 1), ("blossoms", 0)])
def test_parity_separation_finds_the_blossom_of_two_triangles(family, effort):
    ends = np.array(
        [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)], np.int32
    )
    values, graph = np.array([0.5] * 6 + [1.0] * 3), Graph(Context(), 6, ends)
    found = violations(graph, values, separate(family, graph, values, effort=effort)[0], 6)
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
    records, _, _ = separate("parity", graph, values, most=1000, window=30)
    found = violations(graph, values, records, len(places))
    assert len(found) >= 40
    assert min(found) > 0


def test_dominoes_find_the_comb_of_a_planar_support():
    graph, values, places = prisms(1, 5)
    records, _, suited = separate("dominoes", graph, values, positions=places)
    assert suited
    assert max(violations(graph, values, records, len(places))) == pytest.approx(2)


def test_stars_are_found_on_long_rows_and_leave_the_optimum_as_it_is(monkeypatch):
    found, carry_out = [], families.Search.carry_out

    def checked(search, graph, known, instance):
        answer = carry_out(search, graph, known, instance)
        if search.family.name == "stars":
            found.extend(violations(graph, search.values, answer.records, known.points))
        return answer

    monkeypatch.setattr(families.Search, "carry_out", checked)
    without = WITH_STARS.changed(families=families.FAMILIES[:3], tables=True)
    lengths = {solve_with(rows_of_points(), settings).length for settings in (without, WITH_STARS)}
    assert len(lengths) == 1
    assert len(found) > 10
    assert min(found) > 0
