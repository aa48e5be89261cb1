"""The checker never accepts a claim that an oracle shows to be false."""

import contextlib
import copy
import itertools
from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.checker.rejection import Rejected
from etsp.checker.rules import Cuts, Meter
from etsp.solver.bound import held_karp as one_trees
from etsp.solver.bound import thinning
from etsp.solver.instance import building
from etsp.solver.search import loop, opening
from etsp.solver.tables import filling
from etsp.sources.points import Points
from support.certificates import (
    HANDLE,
    LOOSE,
    PARITY,
    STAR,
    SUBTOUR,
    TIGHT,
    Certificate,
    assert_the_referee_agrees,
)
from support.inputs import SAMPLES, case, uniform
from support.oracles import all_tours, held_karp, matrix_of
from support.solving import HANDICAPS, solve_with

RECORDS = {"cuts": "D", "elimination": "E", "tables": "T", "branching": "B", "opening": "K"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof"


def certified(problem, path, handicap="cuts", **options):
    result = solve_with(problem, HANDICAPS[handicap], certificate=path, **options)
    return result, Certificate(path)


def reason(problem, certificate, path):
    verdict = etsp.verify(problem, certificate.write(path))
    assert verdict.valid == (verdict.reason is None) == bool(verdict)
    return verdict.reason


@pytest.mark.parametrize("claim", ["optimum", "bound", "infeasible"])
def test_prices_that_add_up_to_nearly_two_to_the_64(path, claim):
    folder = SAMPLES / "forgeries"
    certificate = Certificate(folder / f"false_{claim}.certificate")
    assert reason(folder / "eight.tsp", certificate, path)
    certificate.overclaim()
    assert "malformed" in reason(folder / "eight.tsp", certificate, path)


def test_a_bound_above_its_own_tour_is_refused_before_any_step(path):
    problem, _ = case(0, [9], whole=True)
    _, certificate = certified(problem, path)
    certificate.header["bound"] += 1
    assert reason(problem, certificate, path) == "it claims a bound above its own tour"


def alter(certificate, random):
    """One number, one array or one record."""
    records = certificate.records
    at = random.integers(1, len(records))
    arrays = [array for array in records[at][1] if len(array)]
    if not arrays or random.random() < 0.15:
        records[at : at + 1] = [records[at]] * random.choice([0, 2])
        return
    array = arrays[random.integers(len(arrays))]
    k, other = random.integers(len(array), size=2)
    way = random.integers(5)
    if way == 0:
        array[k], array[other] = array[other], array[k]
    elif way == 1:
        array[:] = array * random.choice([-1, 0, 2])
    else:
        values = [0, -1, 2**62, -(2**63), array[k] - 1, array[k] + 1, array[k] + abs(array[k]) // 8]
        array[k] = random.choice(values)


@pytest.mark.parametrize("handicap", [*RECORDS, "sets"])
def test_no_alteration_proves_a_bound_above_the_optimum(path, handicap):
    reasons, kinds = Counter(), Counter()
    for seed in range(40):
        problem, matrix = case(seed, range(8, 11 if handicap == "tables" else 14), whole=True)
        result, honest = certified(problem, path, handicap)
        assert honest.header["bound"] == result.length == held_karp(matrix)
        kinds.update(honest.kinds)
        random = np.random.default_rng(seed)
        for changes in [0, *random.integers(1, 3, 12)]:
            forged = copy.deepcopy(honest)
            forged.overclaim()
            with np.errstate(over="ignore"):
                for _ in range(changes):
                    alter(forged, random) if len(forged.records) > 1 else None
            found = reason(problem, forged, path)
            assert found is not None, seed
            reasons[found.split(": ")[-1].translate(str.maketrans("", "", "0123456789"))] += 1
    assert kinds[RECORDS.get(handicap, "S")] >= 3
    assert len(reasons) >= 6


@pytest.mark.parametrize("kind", "DETKBZ")
def test_a_proof_needs_each_kind_of_its_records(path, kind):
    needed = 0
    handicap = {record: name for name, record in RECORDS.items()}.get(kind, "branching")
    for seed in range(40):
        problem, _ = case(seed, range(9, 14), whole=True)
        _, honest = certified(problem, path, handicap)
        if kind in honest.kinds:
            del honest.records[honest.kinds.rindex(kind)]
            needed += reason(problem, honest, path) is not None
    assert needed >= 3


def test_a_dropped_branch_is_missed(path):
    dropped = 0
    for seed in range(40):
        problem, _ = case(seed, range(9, 14), whole=True)
        _, honest = certified(problem, path, "branching")
        if "B" in honest.kinds:
            open_branches = 1 + np.cumsum([(k in "BS") - (k == "Z") for k in honest.kinds])
            at = honest.kinds.index("B")
            del honest.records[at + list(open_branches[at:]).index(1) + 1 :]
            assert "ends before" in reason(problem, honest, path)
            del honest.records[at]  # Now the first side's steps are to prove it all.
            dropped += reason(problem, honest, path) is not None
    assert dropped >= 5


class TestForgedSteps:
    """Each claims that no tour of nine points is as short as the optimum."""

    POINTS = np.rint(uniform(9, 4) * 100)
    PROBLEM = etsp.Problem(POINTS, "EUC_2D")

    @pytest.fixture(autouse=True)
    def honest(self, path):
        self.path = path
        self.result, self.certificate = certified(self.PROBLEM, path)
        self.certificate.overclaim()

    def reason(self, *records):
        self.certificate.records[1:] = [*records, ("Z", [])]
        return reason(self.PROBLEM, self.certificate, self.path)

    @staticmethod
    def duals(kind=None, price=0, parts=(), potential=0):
        """A part is one span of the points in their own order."""
        cut = [[], [], []] if kind is None else [[kind], [price], [len(parts)]]
        steps = [step for begin, end in parts for step in (begin, end - begin)]
        return "D", [[0, 10**6], [potential] * 9, range(9), *cut, [1] * len(parts), steps]

    @pytest.mark.parametrize(
        ("kind", "price", "parts", "words"),
        [
            (SUBTOUR, 2000, [(0, 9)], "all points or none"),
            (SUBTOUR, 2000, [(0, 0)], "all points or none"),
            (SUBTOUR, -2000, [(0, 2)], "negative price"),
            (PARITY, 2000, [(0, 0), (0, 1)], "even"),
            (LOOSE, 2000, [(0, 1)], "decision"),
            (TIGHT, 2000, [(0, 8)], "decision"),
            (-1, 2000, [(0, 2)], "unknown"),
            (STAR + HANDLE, 2000, [(0, 4), (1, 2), (2, 3), (3, 4)], "does not divide"),
            (STAR + HANDLE, 2000, [(0, 4), (3, 5), (2, 5), (1, 5)], "overlap"),
            (STAR + HANDLE * 2, 2000, [(0, 4), (2, 6), (0, 8)], "handles cross"),
            (STAR + HANDLE * 2, 2000, [(0, 4), (0, 4), (3, 5)], "weighs too little"),
            (STAR + HANDLE, 2000, [(2, 6), (1, 3), (5, 7)], "even number of teeth"),
        ],
    )
    def test_a_false_cut(self, kind, price, parts, words):
        assert words in self.reason(self.duals(kind, price, parts, potential=1000))

    def test_duals_that_only_some_pairs_allow(self):
        assert "may still hold" in self.reason(self.duals(potential=1000))

    def test_a_false_elimination(self):
        p, q, other = self.result.tour[[0, 1, 5]].tolist()
        for hint in ([], [other], [p], [9], [-1], [other, p, q, p, 0]):
            elimination = "E", [[p, q, len(hint), *hint]]
            assert "without a reason" in self.reason(self.duals(), elimination)

    def test_tables_without_an_edge_of_the_best_tour(self):
        pairs = set(itertools.combinations(range(9), 2)) - {tuple(sorted(self.result.tour[:2]))}
        children = [0, 1, *(node for k in range(2, 35) for node in (33 + k, k))]
        tables = "T", [sorted(pairs), children, [], [], []]
        assert "lacks an edge" in self.reason(self.duals(), tables)

    def test_a_one_tree_that_is_too_high(self):
        assert "lighter" in self.reason(("K", [[0], [0] * 9, range(8), [1000] * 7]))

    @pytest.mark.parametrize(
        ("array", "numbers", "words"),
        [(3, [0, 1], "far points"), (4, [0, 1, 2], "leaves out"), (6, [0, 1, 2], "leaps")],
    )
    def test_what_this_metric_does_not_allow(self, array, numbers, words):
        self.certificate.header["bound"] = 0
        self.certificate.records[0][1][array] = numbers
        assert words in self.reason()


@pytest.mark.filterwarnings("ignore::etsp.InputWarning")
def test_points_that_may_be_left_out_never_raise_the_optimum(path):
    """Among places so close that rounding makes second visits pay."""
    outcomes = Counter()
    for seed in range(300):
        random = np.random.default_rng(seed)
        metric = ["EUC_2D", "EUC_2D", "CEIL_2D", "MAN_2D", "ATT", "MAX_2D"][seed % 6]
        places = random.integers(-2, 3, (5, 2)) * random.choice([0.4, 1, 1, 7])
        points = places[[0, 0, 0, 1, 1, 2, 3, 4]]
        kept = np.delete(np.arange(8), random.choice([0, 0, 0, 1, 3, 5], 2))
        _, certificate = certified(etsp.Problem(points, metric), path)
        certificate.header["bound"] = 0
        certificate.records[0][1][4], certificate.records[1:] = kept, [("Z", [])]
        accepted = reason(etsp.Problem(points, metric), certificate, path) is None
        safe = held_karp(matrix_of(points[kept], metric)) <= held_karp(matrix_of(points, metric))
        assert safe or not accepted, seed
        outcomes[metric == "EUC_2D", accepted, safe] += 1
    assert len(outcomes) == 6


def test_leaps_need_a_point_between_and_another_off_the_line(path):
    for points, valid in (
        ([[0, 0], [2, 0], [1, 0], [1, 5]], True),
        ([[0, 0], [2, 0], [1, 1e-9], [1, 5]], False),
        ([[0, 0], [2, 0], [3, 0], [1, 5]], False),
        ([[0, 0], [2, 0], [1, 0], [0.5, 0]], False),
    ):
        _, certificate = certified(etsp.Problem(points), path)
        certificate.header["bound"] = 0
        certificate.records[0][1][6], certificate.records[1:] = [0, 1, 2], [("Z", [])]
        assert (reason(points, certificate, path) is None) == valid


def cut_of(kind, price, parts):
    """Its arrays, from a mask over the places for each part."""
    marks = [np.flatnonzero(np.diff(np.r_[0, part, 0])) for part in parts]
    steps = np.concatenate([np.diff(np.r_[0, each]) for each in marks])
    return [kind], [price], [len(parts)], [len(each) // 2 for each in marks], steps


def test_any_hierarchy_and_floors_prove_the_optimum_and_no_more(path):
    """With the duals of a few rounds, and more parity cuts at random prices."""
    checked = 0
    for seed in range(60):
        problem, _ = case(seed, range(8, 11), whole=True)
        _, certificate = certified(problem, path, "few_cuts")
        if "D" not in certificate.kinds:
            continue
        duals = certificate.records[certificate.kinds.rindex("D")]
        random, checked = np.random.default_rng(seed), checked + 1
        size = len(duals[1][2])  # Twins may be merged.
        for _ in range(4):
            parts = [random.permutation(size) < count for count in (4, 2, 2, 3, 2)]
            price = int(
                random.random() * certificate.header["highest"] / 30 * 2.0 ** duals[1][0][0]
            )
            for array, more in enumerate(cut_of(PARITY, price, parts), 3):
                duals[1][array] = np.append(duals[1][array], more)
        pairs = list(itertools.combinations(random.permutation(size), 2))
        nodes, children = list(range(len(pairs))), []
        while len(nodes) > 1:
            at = random.integers(len(nodes) - 1)
            children += nodes[at : at + 2]
            nodes[at : at + 2] = [len(pairs) + len(children) // 2 - 1]
        floors = random.integers(0, 4, 40), random.integers(0, 2 * len(pairs), 40)
        floors += (random.integers(0, 3, 40) << duals[1][0][0],)
        certificate.records[1:] = [duals, ("T", [pairs, children, *floors]), ("Z", [])]
        assert reason(problem, certificate, path) is None
        certificate.overclaim()
        assert "shorter than claimed" in reason(problem, certificate, path)
    assert checked > 30


def test_any_cut_that_is_accepted_holds_for_all_tours():
    tours, accepted, tight = all_tours(8), Counter(), Counter()
    steps = tours, np.roll(tours, 1, axis=1)
    meter = Meter(0, 2**40, np.inf)
    for seed in range(600):
        random = np.random.default_rng(seed)
        handles = random.integers(3)
        level, tooth = random.integers(0, max(handles, 1) + 1, 8), random.integers(0, 3, 8)
        level[:6], tooth[:6] = [0, max(handles, 1)] * 3, [0, 0, 1, 1, 2, 2]
        tooth[6:] += random.integers(0, 2, 2)
        parts = [level > k for k in reversed(range(max(handles, 1)))]
        parts += [
            tooth == k for k in range(3) for _ in range(random.integers(1, max(handles, 1) + 1))
        ]
        parts[random.integers(len(parts))] ^= random.random(8) < 0.1
        arrays = range(8), *cut_of(STAR + HANDLE * handles if handles else PARITY, 1, parts), []
        with contextlib.suppress(Rejected):
            right = Cuts(meter, 8, [np.array(a, np.int64) for a in arrays], frozenset()).constant
            inside = sum(part[steps[0]] & part[steps[1]] + 0 for part in parts[not handles :])
            odd = (inside + (parts[0][steps[0]] != parts[0][steps[1]])) % 2 * (not handles)
            least = (odd - inside).sum(axis=1).min()
            assert least >= right, seed
            accepted[handles] += 1
            tight[handles] += least == right
    assert min(accepted[k] for k in range(3)) > 20 and min(tight[k] for k in range(3)) > 5


def _tight_budget(patch):
    thin = thinning.thin
    patch.setattr(thinning, "thin", lambda g, r, budget, s: thin(g, r, budget // 8, s))


def _eager_elimination(patch):
    eliminate = thinning.eliminate_edges

    def eager(costs, graph, reduced, budget, states, *others):
        return eliminate(costs, graph, reduced, budget // 50, states, *others)

    patch.setattr(thinning, "eliminate_edges", eager)


def _blind_tables(patch):
    run = filling.tabulate

    def blind(*arguments, budget, **options):
        _, outcome, floors = run(*arguments, budget=budget, **options)
        return None, {**outcome, "searched": budget}, floors

    patch.setattr(filling, "tabulate", blind)


def _closed_side(patch):
    solve = loop.Loop.solve

    def closing(self):
        subproblem = self.subproblem
        if not subproblem.relaxation.trail.branch.endswith("1"):
            return solve(self)
        subproblem.run.enter(subproblem.relaxation.trail, subproblem.run.best.upper)
        return []

    patch.setattr(loop.Loop, "solve", closing)


def _high_one_tree(patch):
    least = one_trees.least_one_tree

    def high(*arguments):
        weight, *rest, (row, heights) = least(*arguments)
        return weight + int((abs(heights) // 2).sum()), *rest, (row, heights + abs(heights) // 2)

    patch.setattr(one_trees, "least_one_tree", high)
    for search in ("breed", "round_to_tour"):  # They would find the best tour all the same.
        patch.setattr(opening, search, lambda *_: 1)


def _misread_points(patch):
    read = building.geometry_of_points

    def misread(source):
        return read(Points(source.points * [1, 1.5], source.metric))

    patch.setattr(building, "geometry_of_points", misread)


@pytest.mark.parametrize(
    ("plant", "handicap"),
    [
        (_tight_budget, "branching"),
        (_eager_elimination, "elimination"),
        (_blind_tables, "tables"),
        (_closed_side, "branching"),
        (_high_one_tree, "opening"),
        (_misread_points, "cuts"),
    ],
)
def test_a_planted_unsound_rule_is_caught(monkeypatch, path, plant, handicap):
    plant(monkeypatch)
    wrong, settings = 0, HANDICAPS[handicap]
    for seed in range(40):
        points = np.rint(uniform(12, seed) * 100)
        problem, optimum = etsp.Problem(points, "EUC_2D"), held_karp(matrix_of(points, "EUC_2D"))
        result = solve_with(problem, settings, certificate=path)
        if result.length != optimum:
            wrong += result.status == "optimal"
            assert not etsp.verify(problem, path).valid
    assert wrong >= 3


def test_a_short_cycle_that_lacks_a_fixed_edge_is_no_tour(path):
    """These certificates are true. In one the cycle is fixed, and in the other a node holds it."""
    problem = etsp.Problem([[0, 0], [10, 10], [10, 0], [0, 10]], "EUC_2D")
    sides, diagonals = [(0, 2), (0, 3), (1, 2), (1, 3)], [(2, 3), (0, 1)]
    etsp.solve(problem, fixed_edges=sides + diagonals[:1], certificate=path)
    assert_the_referee_agrees(problem, path)

    etsp.solve(problem, fixed_edges=diagonals[:1], certificate=path)
    certificate = Certificate(path)
    duals = "D", [[0, 0], [0] * 4, range(4), [], [], [], [], []]
    tables = "T", [sides + diagonals, [0, 1, 2, 3, 6, 7, 8, 4, 9, 5], [], [], []]
    certificate.records[1:] = [duals, tables, ("Z", [])]
    assert_the_referee_agrees(problem, certificate.write(path))
