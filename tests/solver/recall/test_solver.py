"""A `Solver` gives what `solve` does, whatever it remembers."""

import gc
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import etsp
from etsp._core.cuts import Cuts
from etsp._core.support import Context, Graph
from etsp.solver.entry import solve_checked
from etsp.solver.recall import recollection
from etsp.solver.recall.matching import NEW, Places, earlier_numbers
from etsp.solver.run.options import Control, Memory, check_options
from etsp.variant import as_variant
from support.inputs import case
from support.narrow import constraints
from support.oracles import all_tours, constrained_optimum, exact_optimum, held_karp, matrix_of
from support.solving import BY_CUTS, assert_optimal, near

POINTS = np.random.default_rng(0).random((400, 2))


@pytest.fixture
def hints(monkeypatch):
    """Those that are used. However unlike two problems are, the second takes them."""
    used, lp_hint = [], recollection.Recollection.lp_hint

    def watched(self, edges):
        used.append(lp_hint(self, edges))
        return used[-1]

    def shares_most_points(self):
        return np.mean(self._origins != NEW) > 0.6

    monkeypatch.setattr(recollection.Recollection, "lp_hint", watched)
    monkeypatch.setattr(recollection.Recollection, "is_useful", property(shares_most_points))
    return used


def solve_after(memory, problem, fixed=None, forbidden=None, ends=None, **options):
    variant, control = as_variant(problem, fixed, forbidden, ends), Control(settings=BY_CUTS)
    control = control._replace(memory=memory)
    return solve_checked(problem, variant, check_options(**options), control=control)


def test_unrelated_problems_in_turn_against_held_karp(hints, tmp_path):
    memory, proof = Memory(), tmp_path / "proof"
    for seed in range(300):
        problem, matrix = case(seed, range(10, 14))
        result = solve_after(memory, problem, certificate=None if seed % 5 else proof)
        assert_optimal(result, matrix, held_karp(matrix))
        assert seed % 5 or etsp.verify(problem, proof).optimal
    assert sum(hint is not None and len(hint.records) > 0 for hint in hints) > 50


@pytest.mark.parametrize("symmetric", [False, True])
def test_paths_constraints_and_twins_in_turn_against_brute_force(hints, symmetric):
    memory, random = Memory(), np.random.default_rng(0)
    for _ in range(120):
        size = int(random.integers(6, 9))
        points, labels = random.integers(0, 5, (size, 2)) * 10, random.permutation(size)
        matrix = matrix_of(points, "EUC_2D")
        options = constraints(size, random)
        if symmetric:
            optimum = constrained_optimum(matrix, **options)
        else:
            matrix = matrix + random.integers(0, 20, matrix.shape)
            del options["forbidden"]
            optimum = exact_optimum(matrix.tolist(), **options)
        problem = etsp.Problem.from_matrix(matrix, labels=labels)
        if symmetric and random.integers(3):
            problem = etsp.Problem(points, "EUC_2D", labels=labels)
        assert solve_after(memory, problem, **options).length == optimum
    assert sum(hint is not None for hint in hints) > 20


@pytest.mark.parametrize("scale", [0, 1, -1e9, 1e300, np.nan])
def test_a_spoiled_memory_costs_only_time(hints, scale):
    random, points = np.random.default_rng(1), POINTS[:60]
    solve_after(memory := Memory(), problem := etsp.Problem(points))
    last, lp = memory.last, memory.last.lp
    numbers = {
        name: scale * random.standard_normal(len(getattr(lp, name)))
        for name in ("point_duals", "cut_duals")
    }
    memory.last = last._replace(tour=random.permutation(last.tour), lp=lp._replace(**numbers))
    result = solve_after(memory, problem)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(points).length))
    assert len(hints) == 1


def test_translated_cuts_hold_for_all_tours():
    random, context, carried = np.random.default_rng(0), Context(), 0
    graph = Graph(context, 8, np.argwhere(np.triu(np.ones((8, 8)), 1)).astype(np.int32, order="C"))
    tours, uses = all_tours(8), np.zeros((len(all_tours(8)), 8, 8))
    uses[np.arange(len(tours))[:, None], tours, np.roll(tours, 1, axis=1)] = 1
    uses = (uses + uses.transpose(0, 2, 1))[:, graph.ends[:, 0], graph.ends[:, 1]]
    old = Cuts(context, 7)
    teeth = [2, 0, 3, 2, 1, 4, 2, 2, 5]
    old.add(np.array([7, 0, 0, 3, 0, 1, 2, 15, 1, 3, 0, 1, 2, *teeth], np.int32))
    old.add(np.array([16, 4 + 256, 0, 3, 0, 1, 2, *teeth], np.int32))
    for seed in range(200):
        complete = random.permutation([*range(7), seed % 7])
        origins = (complete if seed % 2 else random.integers(7, size=8)).astype(np.int32)
        records, kept = old.translated(origins)
        assert kept.all() or not seed % 2
        cuts = Cuts(context, 8)
        cuts.add(records)
        (start, columns, entries), needs = cuts.rows(graph)
        for row, need in enumerate(needs):
            part = slice(start[row], start[row + 1])
            least = (uses[:, columns[part]] @ entries[part]).min()
            assert least == need if seed % 2 else least >= need
        carried += kept.sum()
    assert 300 < carried < 600


def test_places_go_by_label_then_coordinates_then_position():
    def numbers(points, labels=None):
        earlier = Places(4, tuple("abcd"), POINTS[:4])
        return earlier_numbers(earlier, Places(len(points), labels, points)).tolist()

    assert numbers(POINTS[:4], tuple("dcxb")) == [3, 2, NEW, 1]
    assert numbers(POINTS[[2, 9, 0, 0, 1]], tuple("vwxyz")) == [2, NEW, 0, NEW, 1]
    assert numbers(POINTS[10:15]) == [0, 1, 2, 3, NEW]


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_small_change_takes_far_fewer_rounds(as_matrix):
    def problem_of(points, labels):
        if as_matrix:
            return etsp.Problem.from_matrix(matrix_of(points), labels=labels)
        return etsp.Problem(points)

    solver, random = etsp.Solver(), np.random.default_rng(0)
    tour = solver.solve(problem_of(POINTS, range(400))).tour
    moved, order = np.concatenate([[[0.5, 0.5]], POINTS[1:]]), random.permutation(400)
    solves = np.zeros(2)
    for problem, options in [
        (problem_of(POINTS, range(400)), {"forbidden_edges": [tour[:2]]}),
        (problem_of(POINTS, range(400)), {"fixed_edges": [tour[[5, 7]]]}),
        (problem_of(POINTS[1:], range(1, 400)), {}),
        (problem_of(POINTS[order], order), {}),
        (problem_of(moved, range(400)), {}),
    ]:
        warm, cold = solver.solve(problem, **options), etsp.solve(problem, **options)
        assert (warm.status, warm.length) == ("optimal", near(cold.length))
        solves += warm.stats["lp_solves"], cold.stats["lp_solves"]
    assert solves[0] < 0.6 * solves[1]


def test_an_unlike_problem_is_solved_as_by_solve():
    solver, other = etsp.Solver(seed=3), np.random.default_rng(1).random((400, 2))
    solver.solve(POINTS)
    warm, cold = solver.solve(other).stats, etsp.solve(other, seed=3).stats
    assert {**warm, "time": 0} == {**cold, "time": 0}


def test_paths_limits_threads_and_checkpoints(tmp_path):
    solver = etsp.Solver(time_limit=0)
    assert solver.solve(POINTS).status == "time_limit"
    path = solver.solve_path(POINTS, 3, time_limit=None, threads=2, checkpoint=tmp_path / "c")
    assert (path.tour[0], path.length) == (3, near(etsp.solve_path(POINTS, 3).length))
    again = pickle.loads(pickle.dumps(solver)).solve(POINTS, time_limit=None, depot=7)
    assert (again.tour[0], again.length) == (7, near(etsp.solve(POINTS).length))


@pytest.mark.parametrize("options", [{"gap": 1e-12}, {"method": "recursive"}])
def test_degenerate_problems_in_turn(options):
    solver, few = etsp.Solver(**options), POINTS[:7]
    closed = etsp.Problem.from_matrix(np.full((7, 7), np.inf))
    problems = [few, few[:0], few[:1], few[:2], few[:3], 0 * few, few, closed, few[:, :1]]
    for problem in [*problems, 1e140 * few, 1e-140 * few, few]:
        assert solver.solve(problem).length == near(etsp.solve(problem).length)


def test_threads_may_share_one():
    solver, problems = etsp.Solver(), [POINTS[k : 360 + k] for k in range(6)]
    with ThreadPoolExecutor(3) as pool:
        lengths = [result.length for result in pool.map(solver.solve, problems)]
    assert lengths == [near(etsp.solve(points).length) for points in problems]


def test_it_keeps_only_the_last_problem():
    solver, random, points = etsp.Solver(), np.random.default_rng(0), POINTS[:330].copy()
    held = []
    tracemalloc.start()
    try:
        for call in range(30):
            points[call] = random.random(2)
            solver.solve(points)
            if call in (9, 29):
                gc.collect()
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[29] - held[9] < 3 * len(pickle.dumps(solver))


def test_wrong_options_are_refused_at_once():
    with pytest.raises(TypeError, match="'limit'"):
        etsp.Solver(limit=3)
    with pytest.raises(etsp.InputError, match="time_limit"):
        etsp.Solver(time_limit=-1)
    with pytest.raises(etsp.InputError, match="depot"):
        etsp.Solver(depot=0).solve_path(POINTS)
