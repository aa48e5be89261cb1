import itertools
import math
from collections import Counter

import numpy as np
import pytest

import etsp
from etsp._core.bound import least_one_tree
from etsp._core.support import Context, Graph
from etsp.solver.bound.cutting import Cutting, CuttingNotes
from etsp.solver.bound.held_karp import HeldKarp
from etsp.solver.bound.root import root_subproblem
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.cuts.pool import Pool
from etsp.solver.cuts.separation import Separation, SeparationNotes
from etsp.solver.instance.building import Recipe, Twins, prepare
from etsp.solver.run.state import Run
from etsp.solver.search.method import COUNTS
from etsp.solver.search.settings import Settings
from etsp.solver.tours.first import first_tour
from etsp.variant import as_variant
from support.inputs import case, symmetric, uniform


def lightest_one_tree(weights, forced):
    """By Kruskal's method, in Python's integers. `weights` has the allowed pairs."""
    last = max(map(max, weights))
    group, total, taken, at_last = list(range(last)), 0, 0, 0
    for pair in [*forced, *sorted(weights.keys() - set(forced), key=weights.get)]:
        p, q = pair
        if at_last < 2 if q == last else group[p] != group[q]:
            total, taken, at_last = total + weights[pair], taken + 1, at_last + (q == last)
            group = group if q == last else [group[p] if g == group[q] else g for g in group]
        elif pair in forced:
            return math.inf
    return total if taken == last + 1 else math.inf


def awkward_instance(seed):
    random = np.random.default_rng(seed)
    problem, _ = case(seed, [6, 12, 30, 60])
    size = len(problem)
    if seed % 8 == 1:
        problem = etsp.Problem.from_matrix(symmetric(random.integers(-9, 30, (size, size))))
    elif seed % 8 == 2:
        problem = etsp.Problem(uniform(size, seed, 9) + 5 * random.integers(0, 2, (size, 1)))
    elif seed % 8 == 3:
        problem = etsp.Problem(random.integers(0, 4, (size, 2)) * 10**13, "EUC_2D")
    order = random.permutation(size - 1).tolist()
    fixed = [tuple(sorted(pair)) for pair in itertools.pairwise(order) if random.random() < 0.2]
    share = random.choice([0, 0.2, 0.8]) * (seed % 3 == 0)
    pairs = itertools.combinations(range(size), 2)
    forbidden = [pair for pair in pairs if random.random() < share and pair not in fixed]
    ends = (size - 1, None) if seed % 5 == 0 else None
    variant = as_variant(problem, fixed if seed % 2 else None, forbidden, ends)
    return prepare(Context(), problem, variant, Recipe(Twins.NEVER)), random


def test_the_least_one_tree_and_alpha_nearness_agree_with_kruskal():
    seen = Counter()
    for seed in range(200):
        instance, random = awkward_instance(seed)
        size, fixed = instance.size, [tuple(edge) for edge in instance.fixed.tolist()]
        reach = int(max(instance.geometry.highest, 1) * random.choice([0, 0.05, 1]))
        potentials = random.integers(-reach, reach + 1, size)
        costs, given = instance.costs.matrix().tolist(), potentials.tolist()
        weights = {
            (p, q): 2 * costs[p][q] + given[p] + given[q]
            for p, q in itertools.combinations(range(size), 2)
            if not instance.penalty or costs[p][q] < instance.penalty
        }
        graph = Graph(instance.context, size, instance.fixed)
        tree = least_one_tree(
            instance.costs, instance.positions, potentials, 1, graph, len(fixed), 1 + seed % 3
        )
        spanned = len(set(itertools.chain(*weights))) == size
        least = lightest_one_tree(weights, fixed) if spanned else math.inf
        seen[tree is None] += 1
        if tree is None:
            assert least == math.inf
            continue
        weight, _, ends, excess, _ = tree
        assert weight == least - 2 * sum(given)
        listed = [tuple(edge) for edge in ends.tolist()]
        assert len(set(listed)) == len(listed)
        for edge in random.integers(len(fixed), len(listed), 3):
            heavier = lightest_one_tree(weights, [*fixed, listed[edge]]) - least
            assert excess[edge] == min(heavier, 2**63 - 1)
    assert seen[True] > 1
    assert seen[False] > 170


def clusters(random):
    return random.random((12, 2)).repeat(25, 0) * 1000 + random.random((300, 2))


def drilling_rows(random):
    rows = random.random((8, 1, 2)) * 1000 + np.arange(40)[:, None] * [0.5, 0]
    return rows.reshape(-1, 2)


def duplicates(random):
    return random.integers(0, 1000, (20, 2)).repeat(15, 0)


@pytest.mark.parametrize("make", [clusters, drilling_rows, duplicates])
def test_the_ascent_nears_the_subtour_lp_where_points_move_in_groups(make):
    problem, settings = (
        etsp.Problem(make(np.random.default_rng(0))),
        Settings().changed(families=FAMILIES[:1]),
    )
    context = Context()
    run = Run.begin(prepare(context, problem, as_variant(problem), Recipe(Twins.NEVER)))
    run.stats.update(dict.fromkeys(COUNTS, 0))
    held_karp = HeldKarp(run, first_tour(run, settings.first_tour))
    held_karp.raise_bound(0)
    plain = run.best.lower
    held_karp.raise_bound(400)
    ascended, root = (
        run.best.lower,
        root_subproblem(run, settings.lp, *held_karp.edges_and_cuts()[:2], held_karp.potentials),
    )
    root.relaxation.solve()
    separation = Separation(
        run.instance.positions, None, settings.separation, Pool(), SeparationNotes(), root=True
    )
    cutting = Cutting(root, settings.cutting, separation, CuttingNotes())
    for _ in range(10):
        cutting.raise_bound()
    limit = root.relaxation.objective
    assert plain < 0.9 * limit
    assert ascended == pytest.approx(limit, rel=0.01)
