"""A run that is cut off anywhere, and resumed, proves what an unbroken one does."""

import itertools
import math
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pytest

import etsp
from etsp.solver import driver
from etsp.solver.checkpoint import keeper
from etsp.solver.checkpoint.contents import from_tree
from etsp.solver.checkpoint.migrations import migrate
from etsp.solver.checkpoint.notes import NAMES, notes_tree
from etsp.solver.run.progress import Reporter, Stop
from etsp.solver.run.proof import records
from etsp.solver.search import branching, method, tasks
from etsp.solver.search.frontier import Frontier
from etsp.solver.search.loop import Loop
from etsp.support.edges import FIXED
from support.certificates import assert_certified
from support.inputs import SAMPLES, case, data_file, symmetric, uniform
from support.oracles import constrained_optimum, edges_of, exact_optimum, held_karp, optimal_tours
from support.slices import (
    frontier_of,
    interrupted_at,
    solve_in_slices,
    stage_of,
    stand_in_branch,
    stopping_after,
    tree_of,
)
from support.solving import BY_BRANCHING, BY_CUTS, HANDICAPS, assert_optimal, near, solve_with


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)
    return tmp_path / "run.checkpoint"


@pytest.fixture(scope="module")
def branchy():
    problem = etsp.Problem(uniform(45, 3) * 1000, "EUC_2D")
    return problem, etsp.solve(problem).length


def stopped_in_branches(problem, path, **options):
    with stopping_after(40):
        result = solve_with(problem, BY_BRANCHING, checkpoint=path, **options)
    assert (result.status, "branch" in stage_of(path)) == ("stopped", True)
    return result


def test_slices_agree_with_held_karp(path):
    stages, random = Counter(), np.random.default_rng(0)
    for seed, settings in zip(range(200), itertools.cycle(list(HANDICAPS.values())[1:])):
        problem, matrix = case(seed, range(9, 14))
        result = solve_in_slices(problem, settings, path, random, stages)
        assert_optimal(result, matrix, held_karp(matrix))
    wanted = "opening", "root, some edges", "root", "amid a branch"
    assert all(stages[stage] >= 10 for stage in wanted), stages


def test_slices_of_variants_agree_with_brute_force(path):
    stages, statuses = Counter(), Counter()
    for seed, settings in zip(range(96), itertools.cycle(list(HANDICAPS.values())[2:])):
        random = np.random.default_rng(seed)
        problem, matrix = case(seed, [7, 8])
        pairs = list(itertools.combinations(range(len(problem)), 2))
        fixed, forbidden = ([p for p in pairs if random.random() < s] for s in (0.04, 0.2))
        ends = (None, (0, None), (3, 1))[seed % 3]
        optimum = constrained_optimum(matrix, fixed, forbidden, ends)
        if seed % 4 == 0:
            matrix, forbidden = random.integers(-5, 20, matrix.shape), None
            problem, optimum = (
                etsp.Problem.from_matrix(matrix),
                exact_optimum(matrix.tolist(), fixed, ends),
            )
        options = {"fixed": fixed, "forbidden": forbidden, "ends": ends}
        result = solve_in_slices(problem, settings, path, random, stages, **options)
        again = solve_with(problem, settings, checkpoint=path, **options)
        statuses[result.status] += 1
        for found in (result, again):
            assert found.status == ("infeasible" if optimum == math.inf else "optimal")
            assert found.length == near(optimum)
    assert min(statuses["infeasible"], stages.total()) > 5, (statuses, stages)


def test_ctrl_c_at_any_line_leaves_an_optimal_tour_in_some_branch(path):
    matrix = symmetric(np.random.default_rng(11).integers(1, 1000, (9, 9)))
    problem, [best] = etsp.Problem.from_matrix(matrix), optimal_tours(matrix)
    settings, checked = BY_BRANCHING.changed(most_rounds=0, probed_sets=0), 0
    for line in range(150):
        path.unlink(missing_ok=True)
        with interrupted_at(line, ("frontier.py",)):
            solve_with(problem, settings, checkpoint=path)
        tree = tree_of(path)
        if "branches" in tree["work"] and edges_of(tree["tour"]) != edges_of(best):
            checked += 1
            assert any(holds(branch, edges_of(best)) for branch in tree["work"]["branches"])
    assert checked > 20


def test_a_branch_stays_open_until_all_its_children_are():
    parent, *children = map(stand_in_branch, range(3))
    seen = set()
    for line in range(30):
        frontier = frontier_of([parent])
        with interrupted_at(line, ("frontier.py",)):
            frontier.replace(frontier.take()[0], children)
        seen.add(tuple(branch.bound for branch in frontier.branches))
    assert seen == {(0,), (0, 1), (0, 1, 2), (1, 2)}


def holds(branch, tour):
    edges = [tuple(sorted(pair)) for pair in branch["ends"].tolist()]
    fixed = {edge for edge, state in zip(edges, branch["states"], strict=True) if state == FIXED}
    on_its_side = branch["on"] is None or (edges[branch["on"]] in tour) == branch["side"]
    return branch["unlisted_bound"] is not None or (fixed <= tour <= set(edges) and on_its_side)


def test_the_workers_may_change_from_run_to_run(branchy, path):
    problem, optimum = branchy
    with ThreadPoolExecutor(2) as pool:
        for first, then in itertools.permutations([{}, {"threads": 3}, {"executor": pool}], 2):
            path.unlink(missing_ok=True)
            if first:
                before = solve_with(
                    problem,
                    BY_BRANCHING,
                    checkpoint=path,
                    progress=lambda now: now.phase == "workers",
                    **first,
                )
            else:
                before = stopped_in_branches(problem, path)
            assert "branch" in stage_of(path)
            result = solve_with(problem, BY_CUTS.changed(tour_share=0), checkpoint=path, **then)
            assert (result.status, result.length) == ("optimal", optimum)
            assert result.stats["lp_solves"] > before.stats["lp_solves"]
            assert ("workers" in result.stats["time"]) == bool(then)


def test_workers_hand_back_the_branches_that_they_are_amid(path, monkeypatch):
    replace_branch, amid = Frontier.replace, []

    def watched(frontier, ticket, children):
        amid.extend(child for child in children if child.on is None)
        replace_branch(frontier, ticket, children)

    monkeypatch.setattr(tasks, "_HAND_BACK_SECONDS", 0)
    monkeypatch.setattr(Frontier, "replace", watched)
    for seed in range(30):
        path.unlink(missing_ok=True)
        problem, matrix = case(seed, range(9, 12))
        result = solve_with(problem, BY_BRANCHING, checkpoint=path, threads=2)
        assert_optimal(result, matrix, held_karp(matrix))
    assert len(amid) > 50


def test_a_lost_branch_is_saved_while_the_caller_solves_it(branchy, path):
    stopped_in_branches(branchy[0], path)
    refusing = SimpleNamespace(submit=lambda *_: 1 / 0)
    with pytest.warns(RuntimeWarning, match="lost a task"):
        assert stopped_in_branches(branchy[0], path, executor=refusing).stats["branches_lost"]
    assert stage_of(path) == "amid a branch"


def test_branches_wait_and_are_saved_with_their_cuts_packed(branchy, path, monkeypatch):
    monkeypatch.setattr(branching, "_FEWEST_PACKED_BYTES", 0)
    problem, optimum = branchy
    stopped_in_branches(problem, path)
    assert any("packed_cuts" in branch for branch in tree_of(path)["work"]["branches"])
    result = solve_with(problem, BY_BRANCHING, checkpoint=path)
    assert (result.status, result.length) == ("optimal", optimum)


def test_a_finished_run_is_not_done_again(path, monkeypatch):
    points = uniform(60)
    first = etsp.solve_path(points, 3, checkpoint=str(path))
    monkeypatch.setattr(method, "_find_first_edges", None)
    again = etsp.solve_path(points, 3, checkpoint=path, time_limit=0)
    assert (again.status, again.length, [*again.tour]) == ("optimal", first.length, [*first.tour])


def test_a_search_under_a_cutoff_proves_nothing_above_it(branchy, path, caplog):
    problem, optimum = branchy
    before = stopped_in_branches(problem, path, cutoff=optimum - 5)
    assert before.length > optimum
    result = solve_with(problem, BY_BRANCHING, checkpoint=path)
    assert (result.status, result.length) == ("optimal", optimum)
    assert "only its tour and bound" in caplog.text


def test_a_question_with_a_low_cutoff_leaves_the_search_whole(branchy, path):
    problem, _ = branchy
    before, work = stopped_in_branches(problem, path), tree_of(path)["work"]
    result = etsp.solve(problem, checkpoint=path, cutoff=5)
    assert (result.status, result.lower_bound) == ("cutoff", before.lower_bound)
    after = tree_of(path)["work"]
    assert [after[key] for key in ("lower", "target")] == [work["lower"], work["target"]]
    assert len(after["branches"]) == len(work["branches"])


@pytest.mark.parametrize("module, name", [(keeper, "costs"), (method, "pruning")])
def test_under_other_costs_or_rules_the_search_is_not_trusted(
    branchy, path, monkeypatch, caplog, module, name
):
    problem, optimum = branchy
    before = stopped_in_branches(problem, path)
    monkeypatch.setattr(module, f"{name}_fingerprint", lambda _: "other")
    monkeypatch.setattr("etsp.solver.search.branching.Branch.restore", None)
    bounds = []
    result = solve_with(problem, BY_CUTS, checkpoint=path, progress=lambda p: bounds.append(p))
    assert (result.status, result.length, "checkpoint's" in caplog.text) == (
        "optimal",
        optimum,
        True,
    )
    assert bounds[0].lower_bound >= before.lower_bound
    assert bounds[0].length <= before.length


def test_the_recursive_method_keeps_the_tour_the_bound_and_the_other_search(branchy, path):
    problem, _ = branchy
    before = stopped_in_branches(problem, path)
    result = etsp.solve(problem, method="recursive", checkpoint=path, time_limit=0)
    assert result.length <= before.length
    assert (result.lower_bound, "branch" in stage_of(path)) == (before.lower_bound, True)


def test_a_run_that_cannot_even_prepare_returns_what_is_saved(branchy, path, monkeypatch):
    problem, _ = branchy
    before = stopped_in_branches(problem, path)

    def prepare(*_):
        raise MemoryError

    monkeypatch.setattr(driver, "prepare", prepare)
    result = etsp.solve(problem, checkpoint=path)
    assert (result.status, result.length) == ("memory_limit", before.length)
    assert (result.lower_bound, "branch" in stage_of(path)) == (before.lower_bound, True)


def test_a_tour_that_needs_a_capped_distance(path):
    matrix = symmetric(np.random.default_rng(0).random((11, 11)))
    matrix[:5, 5:] = matrix[5:, :5] = 1e14
    matrix[0, 5] = matrix[5, 0] = 0.5
    stages, random = Counter(), np.random.default_rng(0)
    result = solve_in_slices(etsp.Problem.from_matrix(matrix), BY_BRANCHING, path, random, stages)
    assert_optimal(result, matrix, held_karp(matrix))
    assert tree_of(path)["at_least"] > 0


def test_steps_shrink_to_what_a_run_lasts_and_grow_again(path, monkeypatch):
    steps, watch = [], Reporter.watch
    monkeypatch.setattr(
        Reporter, "watch", lambda it: (steps.append(it._clock.longest_step), watch(it))
    )
    points = uniform(400)
    etsp.solve(points, gap=0.5)
    for options in ({}, {}, {"time_limit": 1000}):
        etsp.solve(points, gap=0.5, checkpoint=path, **options)
    plain, first, resumed, planned = steps
    assert plain == math.inf > min(first, planned) > 2 * resumed


@pytest.mark.parametrize("step", ["_find_tours", "_eliminate", "_tabulate", "end_a_stall"])
def test_a_step_that_outlasts_every_run_is_passed_over(step, path, monkeypatch):
    carry_out, cut_off = getattr(Loop, step), []

    def endless(loop):
        last, subproblem = loop.notes.last_pass, loop.subproblem
        if step != "end_a_stall" or (last.stalled and subproblem.has_all_edges):
            cut_off.append(step)
            raise Stop(etsp.Status.STOPPED)
        carry_out(loop)

    monkeypatch.setattr(Loop, step, endless)
    for seed in range(10):
        problem, matrix = case(seed + 20, [8, 9])
        path.unlink(missing_ok=True)
        results = (solve_with(problem, BY_BRANCHING, checkpoint=path) for _ in range(500))
        result = next(result for result in results if result.status != "stopped")
        assert_optimal(result, matrix, held_karp(matrix))
    assert len(cut_off) >= 4


@pytest.mark.parametrize("stage", ["opening", "root", "branches"])
def test_version_1_opens_whole(stage, path, caplog):
    folder = SAMPLES / "checkpoints"
    shutil.copy(folder / f"{stage}.checkpoint", path)
    saved, problem = tree_of(path), etsp.read(folder / "sixty.tsp")
    result = etsp.solve(problem, checkpoint=path)
    assert (result.status, result.length) == ("optimal", etsp.solve(problem).length)
    assert (result.stats["resumes"], "checkpoint's" in caplog.text) == (1, False)
    assert all(result.stats[name] >= count for name, count in saved["counts"].items())
    assert "small" not in result.stats["time"]


def test_the_notes_of_version_1_keep_their_values():
    root = from_tree(tree_of(SAMPLES / "checkpoints" / "root.checkpoint")).work.search
    opening = from_tree(tree_of(SAMPLES / "checkpoints" / "opening.checkpoint")).work.search
    [branch] = root.branches
    assert min(branch.notes.cutting.rounds, branch.notes.separation.rounds) > 0
    assert min(opening.opening.breeding.each, opening.opening.held_karp.steps) > 0


@pytest.mark.parametrize("kind", NAMES)
def test_a_checkpoint_has_a_name_for_every_note(kind):
    parts = asdict(kind())
    parts.update(parts.get("separation", {}).pop("rations", {}))
    assert set(notes_tree(kind())) == {f"{part}.{name}" for part in parts for name in parts[part]}


def test_the_stars_of_version_1_keep_their_handles():
    def tree(*codes):
        cuts = np.array([number for code in codes for number in (5, code, 0, 1, 7)], np.int32)
        return {"merge": True, "work": {"branches": [{"cuts": cuts}]}}

    old = tree(0, 1, 3, 5, 7)
    migrate(old, version=1)
    new = tree(0, 1, 3, 4 + 256, 4 + 3 * 256)
    assert np.array_equal(*(each["work"]["branches"][0]["cuts"] for each in (old, new)))


def test_the_steps_of_version_1_get_the_new_kinds_of_stars():
    def duals(*codes):
        ones, potentials = [1] * len(codes), [-(2**40), *range(999)]  # So many need padding.
        return records.duals(([3, 9], potentials, range(1000), codes, ones, ones, ones, ones * 2))

    old, new = duals(0, 1, 5, 7), duals(0, 1, 4 + 256, 4 + 3 * 256)
    fork = records.branching(np.array([5, 7]), on_a_set=False)
    trail, entry = ["", [old]], ["", [old, fork], 9, "name"]
    work = {"branches": [{"trail": trail}], "ledger": {"entries": [entry]}}
    migrate({"merge": True, "work": work}, version=1)
    assert [step.tobytes() for step in entry[1]] == [new.tobytes(), fork.tobytes()]
    assert trail[1][0] is entry[1][0]


def test_the_released_checkpoint_resumes_to_a_certificate(path, tmp_path, caplog):
    problem = etsp.read(data_file("hard/Tnm100.tsp"))
    shutil.copy(SAMPLES / "released" / "Tnm100.checkpoint", path)
    result = etsp.solve(problem, checkpoint=path, certificate=tmp_path / "proof")
    assert (result.status, result.length) == ("optimal", 1398070)
    assert (result.stats["resumes"], "checkpoint's" in caplog.text) == (1, False)
    assert_certified(problem, result, 1398070, tmp_path / "proof")
