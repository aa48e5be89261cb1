import contextlib
import itertools
import math
import warnings

import numpy as np
import pytest

import etsp
from etsp._core.bound import Duals
from etsp._core.cuts import Cuts
from etsp._core.instance import Costs
from etsp._core.support import Context, Graph, among
from etsp.solver.cuts.records import LOOSE, NESTED, PARITY, STAR, SUBTOUR, TIGHT
from etsp.solver.instance.building import Recipe, Twins, prepare
from etsp.variant import as_variant
from support.certificates import HANDLE
from support.complete import Complete, nested_record, record
from support.inputs import KINDS, SPACES, points_of


def test_every_cut_that_passes_the_check_holds_for_every_tour():
    for seed in range(40):
        given = Complete(seed, sizes=(6, 8, 10))
        given.duals(rounds=3, arbitrary_cuts=12, decisions=seed % 2, nested_cuts=seed % 3 * 6)
        rows, rhs = given.dense_rows()
        assert (given.uses.astype(np.float32) @ rows.T.astype(np.float32) >= rhs).all()


@pytest.mark.parametrize(
    "broken",
    [
        record(SUBTOUR, [], range(6)),
        record(SUBTOUR, [], []),
        record(SUBTOUR, [], [0, 1, 1]),
        record(SUBTOUR, [], [0, 1, 6]),
        record(SUBTOUR, [], [0, -1, 2]),
        record(SUBTOUR, [3], [0, 1, 2]),
        record(PARITY, [0, 1, 2], [0, 3], [1, 4]),
        record(PARITY, [0, 1, 2]),
        record(PARITY, [0, 0, 2], [0, 3], [1, 4], [2, 5]),
        record(STAR + 1, [], [0, 1, 2]),
        record(SUBTOUR + HANDLE, [], [0, 1, 2]),
        record(-1, [], [0, 1, 2]),
        record(TIGHT, [], [0, 1, 2], [3, 4]),
        record(LOOSE, [3], [0, 1, 2]),
        record(STAR + HANDLE, [], [0, 1, 2]),
        record(STAR + HANDLE, [], [0, 1, 2], [0, 3], [1, 4]),
        record(STAR + HANDLE, [], [0, 1, 2], [0, 3], [1, 4], [2, 4]),
        record(STAR + HANDLE, [], [0, 1], [0, 3], [1, 4], [2, 5]),
        record(STAR + HANDLE * 2, [], [0, 1, 2], [0, 1, 2], [0, 3], [1, 4], [2, 5]),
        record(
            STAR + HANDLE * 2, [], [0, 1, 2], [0, 1, 5], *[[0, 3]] * 2, *[[1, 4]] * 2, *[[2, 5]] * 2
        ),
        record(SUBTOUR, [], [0, 1, 2])[:-1],
        np.array([5, SUBTOUR, 0, 3, 1], dtype=np.int32),
        np.zeros(4, dtype=np.int32),
    ],
)
def test_a_cut_of_the_wrong_structure_is_refused(broken):
    cuts = Cuts(Context(), 6)
    cuts.add(record(PARITY, [0, 1, 2], [0, 3], [1, 4], [2, 5]))
    with pytest.raises(ValueError, match="invalid"):
        cuts.add(broken)
    assert len(cuts) == 1


BLOSSOM = record(PARITY, [0, 1, 2], [0, 3], [1, 4], [2, 5])


def settled_cuts():
    """A blossom and a subtour cut, on all pairs of six points."""
    cuts = Cuts(Context(), 6)
    cuts.add(np.concatenate([BLOSSOM, record(SUBTOUR, [], [0, 1, 2])]))
    cuts.settle(Graph(cuts.context, 6, np.argwhere(np.tri(6, k=-1)).astype(np.int32, order="C")))
    return cuts


@pytest.mark.parametrize(
    "broken",
    [
        nested_record([0], [], [0]),
        nested_record([0], [[0, 1]], []),
        nested_record([0], [[0, 1]], [1]),
        nested_record([0], [[0, 1]], [2]),
        nested_record([0], [[0, 1]], [-1]),
        nested_record([0], [[0, 1]], [0] * 401),
        np.array([4, NESTED + 2 * HANDLE, 0, 0], np.int32),
    ],
)
def test_a_nested_cut_needs_the_right_parity_and_children(broken):
    cuts = settled_cuts()
    with pytest.raises(ValueError, match="invalid"):
        cuts.add(broken)
    cuts.add(nested_record([0], [[0, 1]], [0]))
    assert len(cuts) == 3


def test_only_settled_cuts_can_be_nested_and_only_so_deeply():
    cuts = Cuts(Context(), 6)
    cuts.add(BLOSSOM)
    with pytest.raises(ValueError, match="invalid"):
        cuts.add(nested_record([0], [[0, 1]], [0]))
    given = Complete(0, sizes=(6,))
    given.cuts = cuts = settled_cuts()
    cuts.keep(np.array([True, False]))
    for child in range(101):
        for sets in ([], [[0, 1]]):
            with contextlib.suppress(ValueError):
                cuts.add(nested_record([2], sets, [child]))
    assert len(cuts) == 101


def test_settled_cuts_have_the_rows_that_they_had_before():
    for seed in range(60):
        given = Complete(seed, sizes=(6, 10))
        given.duals(rounds=2, arbitrary_cuts=12, decisions=1)
        rows, rhs = given.dense_rows()
        given.cuts.settle(given.graph)
        assert [each.tolist() for each in given.dense_rows()] == [rows.tolist(), rhs.tolist()]


def test_kept_cuts_keep_their_descendants_and_their_rows_on_fewer_edges():
    dropped = 0
    for seed in range(60):
        given = Complete(seed, sizes=(6, 9))
        given.duals(rounds=1, arbitrary_cuts=3, nested_cuts=8)
        rows, rhs = given.dense_rows()
        wanted, stays = given.random.random(len(rhs)) < 0.3, given.random.random(len(rows.T)) < 0.6
        kept = given.cuts.keep(wanted)
        assert kept[wanted].all()
        dropped += (~kept).sum()
        given.ends = given.ends[stays]
        every_edge, given.graph = given.graph, Graph(given.context, given.size, given.ends)
        for _ in range(2):
            assert given.dense_rows()[0].tolist() == rows[kept][:, stays].tolist()
            assert given.dense_rows()[1].tolist() == rhs[kept].tolist()
            given.cuts.settle(given.graph)
        with pytest.raises(ValueError, match="invalid"):
            given.cuts.rows(every_edge)
    assert dropped > 100


@pytest.mark.parametrize("vector", [False, True])
def test_pricing_all_pairs_agrees_with_the_rows(vector):
    for seed in range(60):
        given = Complete(seed, sizes=(6, 9, 10))
        if not vector:
            given.context.disable_vector_kernels()
        duals = given.duals(rounds=1, arbitrary_cuts=6)
        rows, rhs = given.dense_rows()
        potentials, prices = duals.numbers[: given.size], duals.numbers[given.size :]
        reduced = (
            (given.edge_costs << given.SHIFT) - potentials[given.ends].sum(axis=1) - prices @ rows
        )
        assert reduced.tolist() == given.reduced.tolist()
        assert given.bound == 2 * potentials.sum() + prices @ rhs + np.minimum(reduced, 0).sum()
        assert given.budget(given.lengths.min()) >= 0
        for most in (3, 1000):
            found = duals.price_pairs(given.costs, int(np.median(reduced)), most)
            bound, threshold, ends, their_costs = found
            listed = [tuple(edge) for edge in ends.tolist()]
            by_pair = dict(zip(map(tuple, given.ends.tolist()), reduced.tolist(), strict=True))
            assert their_costs.tolist() == [by_pair[pair] for pair in listed]
            assert bound == given.bound
            assert len(set(listed)) == len(listed)
            assert set(listed) >= {
                tuple(edge) for edge in given.ends[reduced <= threshold].tolist()
            }


def test_pricing_by_a_tree_agrees_with_pricing_by_rows():
    spared = 0
    for seed in range(75):
        random = np.random.default_rng(seed)
        dimension, metric = SPACES[seed // len(KINDS)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", etsp.InputWarning)
            problem = etsp.Problem(points_of(KINDS[seed % 5], 150, dimension, random), metric)
        variant = as_variant(problem, None, [(0, 1)], (None, None) if seed % 3 == 0 else None)
        instance = prepare(Context(), problem, variant, Recipe(Twins.NEVER))
        size, context, cuts = instance.size, instance.context, Cuts(instance.context, instance.size)
        for centre in random.integers(150, size=20):
            near = np.argsort(instance.costs.row(centre)).tolist()
            parts = [near[: random.integers(2, 14)]]
            if centre % 2:  # Three sets of even size make the sum odd.
                parts += [random.permutation(near[:16])[:k].tolist() for k in (2, 4, 10)]
            body = [n for part in ([[]] * (len(parts) == 1) + parts) for n in (len(part), *part)]
            cuts.add(np.array([len(body) + 2, centre % 2, *body], np.int32))
        unit = instance.geometry.highest / 100
        numbers, order = random.random(size + len(cuts)), instance.plain_tour()
        duals = Duals(cuts, numbers, unit, instance.geometry.highest // 2, 1, order)
        answers, work = [], []
        for positions in (None, instance.positions):
            before = context.work
            found = duals.price_pairs(instance.costs, int(unit), 10**6, positions)
            bound, threshold, ends, _ = found
            answers.append((bound, threshold, sorted(ends.tolist())))
            work.append(context.work - before)
        assert answers[0] == answers[1]
        spared += work[0] != work[1] and len(ends) > 0
    assert spared > 55


def test_rows_in_blocks_equal_single_costs():
    for dimension, vector in itertools.product((2, 6, 41), (False, True)):
        points, context = np.random.default_rng(0).random((75, dimension)), Context()
        if not vector:
            context.disable_vector_kernels()
        costs = Costs(context, "rounded", points, 2.0**45, hub=dimension == 6)
        pairs = np.argwhere(np.ones((75, 75))).astype(np.int32, order="C")
        singly = costs.of_edges(pairs)
        costs.tabulate()
        assert costs.tabulated
        assert np.array_equal(costs.of_edges(pairs), singly)


def test_geo_costs_are_those_of_the_definition_even_at_whole_lengths():
    def defined(a, b):
        q1, q2, q3 = math.cos(a[1] - b[1]), math.cos(a[0] - b[0]), math.cos(a[0] + b[0])
        cosine = min(max(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1), 1)
        return int(6378.388 * math.acos(cosine) + 1.0)

    random = np.random.default_rng(0)
    whole = np.column_stack([random.integers(-10_019, 10_020, 60) / 6378.388, np.full(60, 0.7)])
    anywhere = random.uniform(-3.2, 3.2, (60, 2))
    angles = np.concatenate([whole, anywhere, anywhere[:9], anywhere[:9] * (-1, 1) + (0, math.pi)])
    expected = [[defined(a, b) for b in angles.tolist()] for a in angles.tolist()]
    assert Costs(Context(), "geo", angles).matrix().tolist() == expected


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_edges_are_found_among_others_in_either_direction(share):
    pairs = np.argwhere(np.tri(12)).astype(np.int32)
    is_listed = np.random.default_rng(0).random(len(pairs)) < share
    for ends in (pairs, pairs[:, ::-1]):
        assert np.array_equal(among(ends, pairs[is_listed]), is_listed)


def test_vector_and_plain_distance_rows_are_equal():
    points = np.random.default_rng(0).integers(0, 200, (103, 3)) / 2
    plain = Context()
    plain.disable_vector_kernels()
    for scale in (1.0, 2.0**35):
        fast, slow = (Costs(context, "rounded", points, scale) for context in (Context(), plain))
        assert np.array_equal(fast.matrix(), slow.matrix())


def test_duals_that_could_overflow_count_as_zero():
    duals = Duals(
        Cuts(Context(), 3), np.array([1e18, 1.0, 1.0]), 1.0, 100, 0, np.arange(3, dtype=np.int32)
    )
    assert duals.numbers.tolist() == [0, 0, 0]
