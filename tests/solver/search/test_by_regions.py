"""The work on large inputs, on inputs that the rest of the search can prove."""

import itertools
from collections import Counter
from concurrent.futures import Future, ProcessPoolExecutor

import numpy as np
import pytest

import etsp
from etsp.solver.regions.dealing import Deal
from etsp.solver.run.progress import Stop
from etsp.solver.search import method
from etsp.solver.search.settings import Settings
from support.certificates import Certificate, assert_the_referee_agrees
from support.inputs import uniform
from support.oracles import edges_of
from support.slices import solve_in_slices, stopping_after, tree_of
from support.solving import BY_REGIONS, near, solve_with

REGIONS = BY_REGIONS.changed(first_steps=20, cut_points=70, regional_rounds=6, bred_points=120)
POINTS = uniform(240) * 1000
KINDS = {
    "plane": (etsp.Problem(POINTS), {}),
    "space": (etsp.Problem(uniform(240, 0, 3)), {}),
    "globe": (etsp.Problem(POINTS / 20, "great_circle"), {}),
    "ties": (etsp.Problem(np.rint(POINTS / 25), "MAN_2D"), {}),
    "clusters": (etsp.Problem(POINTS + 5000 * uniform(6, 1).repeat(40, 0), "CEIL_2D"), {}),
    "path": (etsp.Problem(POINTS), {"ends": (3, None)}),
    "constraints": (etsp.Problem(POINTS), {"fixed": [(0, 1), (5, 9)], "forbidden": [(2, 4)]}),
}


@pytest.fixture
def regions_alone(monkeypatch):
    def stop(*_):
        raise Stop(etsp.Status.STOPPED)

    return lambda: monkeypatch.setattr(method, "_prove", stop)


@pytest.mark.parametrize("kind", KINDS)
def test_regions_alone_come_close_from_both_sides_and_repeat(regions_alone, kind):
    problem, variant = KINDS[kind]
    optimum = solve_with(problem, Settings(), **variant).length
    assert solve_with(problem, REGIONS, **variant).length == near(optimum)
    regions_alone()
    settings = REGIONS.changed(cut_points=120, regional_rounds=12)
    result = solve_with(problem, settings, certified=True, **variant)
    assert result.stats["regions_cut"]
    assert 0.996 * optimum < result.lower_bound <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= result.length < 1.005 * optimum
    used = edges_of(result.tour, closed="ends" not in variant)
    assert used >= set(variant.get("fixed", ()))
    assert not used & set(variant.get("forbidden", ()))
    again = solve_with(problem, settings, certified=True, **variant)
    assert (again.tour.tolist(), again.lower_bound) == (result.tour.tolist(), result.lower_bound)


def test_the_bound_is_one_record_that_both_checkers_accept(tmp_path):
    problem, path = KINDS["clusters"][0], tmp_path / "proof"
    with stopping_after(12):
        solve_with(problem, REGIONS, certificate=path)
    assert Certificate(path).kinds.replace("P", "") == "QDZ"
    assert_the_referee_agrees(problem, path)


def test_far_clusters_get_their_order_and_their_prices_before_any_region(monkeypatch):
    centres = uniform(12, 2) * 10**7
    problem = etsp.Problem(centres.repeat(300, 0) + uniform(3600) * 10**5, "EUC_2D")
    bounds = []

    def stop(deal, relaxation, dual, *_):
        bounds.append(dual.in_costs)
        raise Stop(etsp.Status.STOPPED)

    monkeypatch.setattr(Deal, "__init__", stop)
    result = solve_with(problem, Settings().changed(fewest_by_regions=0))
    assert result.gap < 0.02
    assert bounds[0] > 0.995 * result.lower_bound


def test_progress_shows_both_sides_improving_in_turn(regions_alone):
    seen = []
    regions_alone()
    solve_with(etsp.Problem(uniform(900)), REGIONS.changed(cut_points=300), progress=seen.append)
    sides = [
        "bound" if after.lower_bound > before.lower_bound else "tour"
        for before, after in itertools.pairwise(seen)
        if after.gap < min(before.gap, 0.01)
    ]
    assert len(list(itertools.groupby(sides))) >= 4


class Losing:
    """Loses every third task."""

    _max_workers = 2

    def __init__(self):
        self.tasks = itertools.count()

    def submit(self, function, *arguments):
        future = Future()
        if next(self.tasks) % 3:
            future.set_result(function(*arguments))
        else:
            future.set_exception(ConnectionError("the worker has gone"))
        return future


def test_threads_and_processes_take_the_regions(regions_alone, caplog):
    problem = KINDS["plane"][0]
    regions_alone()
    with ProcessPoolExecutor(2) as executor:
        for workers in ({"threads": 3}, {"executor": executor}):
            result = solve_with(problem, REGIONS, certified=True, **workers)
            assert result.stats["regions_cut"] >= 4
            assert result.gap < 0.008
    assert not caplog.records


@pytest.mark.filterwarnings("ignore:etsp does the work")
def test_a_lost_region_is_done_by_the_caller(regions_alone, caplog):
    regions_alone()
    assert solve_with(KINDS["plane"][0], REGIONS, executor=Losing()).gap < 0.008
    assert "lost a task on regions" in caplog.text
    assert "lost a task on tours" in caplog.text


def test_slices_end_with_a_proof(tmp_path):
    problem, stages = KINDS["plane"][0], Counter()
    random = np.random.default_rng(0)
    result = solve_in_slices(problem, REGIONS, tmp_path / "saved", random, stages, certified=True)
    assert (result.status, result.length) == ("optimal", near(etsp.solve(problem).length))
    assert stages["regions"] >= 2


def test_a_checkpoint_holds_the_regions_of_a_pass_that_has_not_ended(tmp_path, monkeypatch):
    problem, path = KINDS["plane"][0], tmp_path / "saved"
    take, found = Deal.take, []

    def stop_at_the_last(deal, region, findings):
        if len(found) == len(deal) - 1:
            raise Stop(etsp.Status.STOPPED)
        found.append(findings.records.tolist())
        take(deal, region, findings)

    monkeypatch.setattr(Deal, "take", stop_at_the_last)
    first = solve_with(problem, REGIONS, checkpoint=path)
    saved = [share["records"].tolist() for share in tree_of(path)["work"]["shares"]]
    assert all(records in saved for records in found)
    second = solve_with(problem, REGIONS, checkpoint=path)
    assert second.stats["regions_cut"] == first.stats["regions_cut"] == 3
    assert second.lower_bound > first.lower_bound
