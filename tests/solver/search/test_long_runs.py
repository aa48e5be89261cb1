"""What only long runs do, forced on small inputs."""

import gc
import weakref
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

import etsp
from etsp.solver.bound import cutting, pace
from etsp.solver.bound.elimination import Elimination
from etsp.solver.bound.subproblem import FINE_PRECISION, Subproblem
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.search import tasks
from etsp.solver.search.branching import Branch
from support.inputs import case, uniform
from support.oracles import held_karp, integer_program
from support.slices import frontier_of, solve_in_slices, stand_in_branch
from support.solving import BY_BRANCHING, BY_CUTS, BY_ELIMINATION, assert_optimal, solve_with


def test_a_long_cutting_agrees_with_an_integer_program(monkeypatch):
    pytest.importorskip("scipy")
    taken, update_bound = Counter(), Subproblem.update_bound

    def counted(subproblem, *precision):
        taken["sharp" if precision == (FINE_PRECISION,) else "rough"] += 1
        update_bound(subproblem, *precision)

    monkeypatch.setattr(Subproblem, "update_bound", counted)
    monkeypatch.setattr(pace, "_LONG_CUTTING", 1)
    for module in (cutting, pace):
        monkeypatch.setattr(module, "ROUNDS_PER_PASS", 1)
    rough = BY_CUTS.changed(fewest_guessed=0, first_order_work=0, tables=False)
    for seed in range(30):
        problem, matrix = case(seed, range(22, 34), whole=True)
        settings = rough.changed(families=FAMILIES[:1]) if seed % 3 else rough
        result = solve_with(problem, settings, seed=seed, certified=seed % 2 == 0)
        assert_optimal(result, matrix, integer_program(matrix))
    assert min(taken["sharp"], taken["rough"]) >= 10, taken


@pytest.mark.parametrize("certified", [False, True])
def test_a_run_of_elimination_is_resumed_amid_its_slices(tmp_path, monkeypatch, certified):
    monkeypatch.setattr("os.fsync", lambda _: None)
    monkeypatch.setattr(Elimination, "_steps_of_a_run", 2)
    path, resumed, run = tmp_path / "run.checkpoint", [], Elimination._run

    def noted(elimination, last):
        resumed.append(elimination._notes.slices_done > 0)
        run(elimination, last)

    monkeypatch.setattr(Elimination, "_run", noted)
    for seed in range(40):
        problem, matrix = case(seed, range(11, 14))
        random = np.random.default_rng(seed)
        result = solve_in_slices(
            problem, BY_ELIMINATION, path, random, Counter(), certified=certified
        )
        assert_optimal(result, matrix, held_karp(matrix))
    assert sum(resumed) >= 5


@pytest.mark.parametrize(("gain", "is_idle"), [(0.002, False), (0.0002, True)])
def test_a_cutting_is_not_idle_while_the_duals_gain_below_a_whole_cost(gain, is_idle):
    dual, relaxation = SimpleNamespace(edge=10**6), SimpleNamespace(objective=1.0, edge=1.0)
    subproblem = SimpleNamespace(bound=7, dual=dual, relaxation=relaxation)
    watched = pace.Pace(subproblem, pace.PaceNotes())
    for passes in range(20):
        dual.bound = int(passes * gain * dual.edge)
        watched.take_pass(gain, 7, is_first=not passes)
    assert watched.is_idle == is_idle


def test_a_branch_that_is_handed_back_is_freed_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(tasks, "_HAND_BACK_SECONDS", 0)
    alive, most, restore = weakref.WeakSet(), [], Branch.restore

    def counted(*arguments):
        alive.add(subproblem := restore(*arguments))
        most.append(len(alive))
        return subproblem

    monkeypatch.setattr(Branch, "restore", counted)
    problem = etsp.Problem(uniform(30, 3) * 1000, "EUC_2D")
    gc.disable()
    try:
        solve_with(problem, BY_BRANCHING, threads=2, checkpoint=tmp_path / "run.checkpoint")
    finally:
        gc.enable()
    assert len(most) > 20
    assert max(most) <= 4


def test_the_branches_that_hold_the_bound_down_come_first():
    keys = [(7, 7.5), (5, 9.0), (5, 8.0), (6, 6.5)]
    frontier = frontier_of([stand_in_branch(*key) for key in keys])
    taken = [frontier.take()[1] for _ in keys]
    assert [(branch.bound, branch.estimate) for branch in taken] == sorted(keys)
