import numpy as np
import pytest

from etsp._core.lp import Simplex
from etsp._core.support import Context
from etsp.bench.highs import Highs
from etsp.solver.lp.first_order import FirstOrder


def sparse(dense):
    rows, columns = dense.nonzero()
    start = np.searchsorted(rows, np.arange(len(dense) + 1))
    return start.astype(np.int32), columns.astype(np.int32), dense[rows, columns].astype(np.int32)


def highs(context):
    pytest.importorskip("highspy")
    return Highs(context)


def degenerate(seed):
    """The degree rows of a lattice, with the cuts of its boxes, each twice, and tied costs."""
    random = np.random.default_rng(seed)
    points = np.argwhere(np.ones(random.integers(3, 8, 2)))
    lengths = np.abs(points[:, None] - points).sum(axis=2)
    ends = np.argwhere(np.triu(lengths <= 2, 1))
    degrees = (ends[None] == np.arange(len(points))[:, None, None]).sum(axis=2)
    inside = [(points <= corner).all(axis=1) for corner in points[1:-1]] * 2
    cuts = np.array([box[ends[:, 0]] != box[ends[:, 1]] for box in inside], dtype=int)
    costs = [lengths[tuple(ends.T)], np.zeros(len(ends)), random.integers(0, 2, len(ends))][
        seed % 3
    ]
    return degrees, cuts, costs.astype(float)


@pytest.mark.parametrize("patience", [None, 1, 3, 10])
def test_it_recovers_from_stalls_on_degenerate_programs(patience):
    recoveries = []
    for seed in range(30):
        degrees, cuts, costs = degenerate(seed)
        own, peer, rows = Simplex(Context(seed)), highs(Context()), np.vstack([degrees, cuts])
        if patience:
            own.invite_stalls(patience)
        for lp in (own, peer):
            lp.add_rows(sparse(degrees[:, :0]), np.full(len(degrees), 2.0), True)
            lp.add_rows(sparse(cuts[:, :0]), np.full(len(cuts), 2.0), False)
            lp.add_columns(costs, sparse(rows))
        values, duals, objective, _ = own.solve(1e6, 50 * len(rows))
        optimum = pytest.approx(peer.solve(1e6, 10**5)[2], abs=1e-4)
        assert degrees @ values == pytest.approx(2) and (cuts @ values >= 2 - 1e-6).all()
        assert objective == optimum
        assert 2 * duals.sum() + np.minimum(costs - duals @ rows, 0).sum() == optimum
        recoveries.append(own.recoveries)
    # The second recovery of a solve is a new start.
    assert max(recoveries) >= 2 if patience else not any(recoveries)


@pytest.mark.parametrize(
    ("method", "tolerance"), [("sparse", 1e-4), ("dense", 1e-4), ("first order", 0.02)]
)
def test_each_method_agrees_with_highs_on_relaxations(method, tolerance):
    for seed in range(30):
        degrees, cuts, costs = degenerate(seed)
        random, rows = np.random.default_rng(seed), np.vstack([degrees, cuts])
        costs += random.random(len(costs)) * (seed % 2)
        fixed = np.arange(len(costs)) == random.integers(len(costs))
        own, peer = Simplex(Context(seed), dense=method == "dense"), highs(Context())
        for lp in (own, peer):
            lp.add_rows(sparse(degrees[:, :0]), np.full(len(degrees), 2.0), True)
            lp.add_rows(sparse(cuts[:, :0]), np.full(len(cuts), 2.0), False)
            lp.add_columns(costs, sparse(rows))
            lp.set_bounds(fixed, np.ones_like(fixed))
        if method == "first order":
            own = FirstOrder(own)
            own.set_columns(np.ones_like(costs), fixed)
        for _ in range(10):
            values, duals, objective, _ = own.solve(1e6, 500)
        optimum = pytest.approx(peer.solve(1e6, 10**5)[2], abs=tolerance)
        reduced = costs - duals @ rows
        assert (rows @ values >= 2 - tolerance).all() and values[fixed] == pytest.approx(1)
        assert objective == optimum
        assert 2 * duals.sum() + reduced[fixed | (reduced < 0)].sum() == optimum


def test_it_agrees_with_highs_through_edits():
    for seed in range(25):
        random = np.random.default_rng(seed)
        rows, columns = random.integers(5, 60), random.integers(40, 120)
        dense = random.integers(-2, 4, (rows, columns)) * (random.random((rows, columns)) < 0.15)
        rhs = dense @ random.random(columns)
        costs, half = random.integers(-3, 9, columns).astype(float), rows // 2
        kept = random.random(rows) < 0.7
        objectives = []
        for lp in (Simplex(Context(seed)), highs(Context())):
            lp.add_rows(sparse(dense[:half, :0]), rhs[:half], True)
            lp.add_columns(costs, sparse(dense[:half]))
            found = [lp.solve(1e6, 10**5)[2]]
            lp.add_rows(sparse(dense[half:]), rhs[half:], False)
            values, duals, objective, _ = lp.solve(1e6, 10**5)
            assert (dense @ values >= rhs - 1e-6).all()
            assert duals @ rhs + np.minimum(costs - duals @ dense, 0).sum() == pytest.approx(
                objective, abs=1e-3
            )
            probed = lp.probe(np.abs(values - 0.5).argsort()[:2].astype(np.int32), 100, 1e6)
            assert (probed >= objective - 1e-3).all()
            lp.start_from(*lp.basic())
            found += objective, lp.solve(1e6, 10**5)[2]
            lp.keep(kept, np.ones(columns, dtype=bool))
            objectives.append([*found, lp.solve(1e6, 10**5)[2]])
        assert objectives[0] == pytest.approx(objectives[1], abs=1e-3)


@pytest.mark.parametrize("vector", [False, True])
def test_first_order_steps_approach_the_optimum_and_their_bound_is_the_duals(vector):
    for seed in range(25):
        random, context = np.random.default_rng(seed), Context(seed)
        if not vector:
            context.disable_vector_kernels()
        rows, columns = random.integers(5, 40), random.integers(60, 120)
        dense = random.integers(-2, 4, (rows, columns)) * (random.random((rows, columns)) < 0.15)
        rhs, costs = dense @ random.random(columns), random.random(columns)
        lp, half = Simplex(context), rows // 2
        lp.add_rows(sparse(dense[:half, :0]), rhs[:half], True)
        lp.add_rows(sparse(dense[half:, :0]), rhs[half:], False)
        lp.add_columns(costs, sparse(dense))
        for _ in range(20):
            estimate, bound = lp.approach(200, np.full(columns, 0.5))
        values, duals = lp.point()
        optimum = lp.solve(1e6, 10**5)[2]
        assert (duals[half:] >= 0).all()
        assert bound == pytest.approx(duals @ rhs + np.minimum(costs - duals @ dense, 0).sum())
        assert optimum - 0.02 < bound <= optimum + 1e-3
        assert estimate == pytest.approx(optimum, abs=0.02)
        assert (dense @ values >= rhs - 0.02).all()


@pytest.mark.parametrize("solver", [Simplex, highs])
def test_without_a_solution_the_duals_pass_the_cutoff(solver):
    dense, rhs, costs = (
        np.array([[1, 1, 0], [0, 1, 1], [-1, -2, -1]]),
        np.array([1.0, 1, -1]),
        np.ones(3),
    )
    lp = solver(Context())
    lp.add_rows(sparse(dense[:, :0]), rhs, False)
    lp.add_columns(costs, sparse(dense))
    _, duals, objective, _ = lp.solve(50.0, 100)
    assert objective > 50
    assert (duals >= -1e-9).all()
    assert duals @ rhs + np.minimum(costs - duals @ dense, 0).sum() > 50
