"""The tables alone, on all pairs, with any duals and any hierarchy."""

import numpy as np
import pytest

from etsp._core.instance import Costs
from etsp._core.tables import tabulate
from etsp.solver.separators.hierarchy import plan_hierarchy
from support.complete import Complete, Doubled


def random_hierarchy(edges, random):
    nodes, children = list(random.permutation(edges)), []
    for node in range(edges, 2 * edges - 1):
        children += [nodes.pop(random.integers(len(nodes))) for _ in range(2)]
        nodes.append(node)
    return np.array(children, dtype=np.int32)


def run(given, duals, limit, children=None, **settings):
    usual = {"first_states": 1, "most_states": 10**6, "most_work": 10**12}
    usual |= {"exchange_depth": -1, "reduce_ends": 0, "lookahead_from": 0}
    usual |= {"budget": given.budget(limit)}
    if children is None:
        uncertainty = np.ones(len(given.ends))
        options = {"leaf_size": 3, "candidates": 4, "annealing": 20_000}
        children = plan_hierarchy(
            given.graph, given.positions, uncertainty, given.random, **options
        ).children
    return tabulate(
        given.costs,
        given.graph,
        given.edge_costs,
        given.reduced,
        given.states,
        duals,
        children,
        bound=given.bound,
        step=1,
        stops=given.stops,
        **(usual | settings),
    )[:2]


@pytest.mark.parametrize(
    ("rule", "count"),
    [
        ({}, "states"),
        ({"reduce_ends": 20}, "removed_by_reduce"),
        ({"exchange_depth": 0}, "removed_by_exchanges"),
        ({"exchange_depth": 2}, "removed_by_exchanges"),
        ({"moves": True}, "removed_by_exchanges"),
        ({"moves": True, "exchange_depth": 1, "reduce_ends": 20}, "removed_by_exchanges"),
        ({"lookahead_from": 1}, "states"),
        ({"lookahead_from": 1, "reduce_ends": 20, "exchange_depth": 1}, "removed_by_reduce"),
    ],
)
def test_an_optimal_tour_is_found_with_no_slack_to_spare(rule, count):
    total = 0
    for seed in range(270):
        given = Complete(seed, sizes=(6, 7, 8))
        duals = given.duals(rounds=seed % 3, arbitrary_cuts=seed % 4, nested_cuts=seed % 5)
        optimum = given.lengths.min()
        children = random_hierarchy(len(given.ends), given.random) if seed % 7 == 0 else None
        for limit in (optimum, optimum + given.matrix.max()):
            used, outcome = run(given, duals, limit, children, **rule)
            assert outcome["length"] == optimum
            assert given.lengths[(given.uses == used).all(axis=1)].tolist() == [optimum]
            total += outcome[count]
        if given.budget(optimum - 1) >= 0:
            assert run(given, duals, optimum - 1, children, **rule)[1]["length"] >= optimum
    assert total > 100


@pytest.mark.parametrize("moves", [False, True])
def test_exchanges_break_ties_alike_with_and_without_a_matrix(moves):
    for seed in range(120):
        given = Complete(seed, sizes=(7, 8))
        duals, children = given.duals(rounds=0), random_hierarchy(len(given.ends), given.random)
        ties, outcomes = {"tie_bits": 30, "highest": given.matrix.max() + 1}, []
        for with_matrix in (False, True):
            given.costs = Costs(
                given.context, "matrix", given.matrix, with_matrix=with_matrix, **ties
            )
            _, outcome = run(
                given, duals, given.lengths.min(), children, exchange_depth=0, moves=moves
            )
            outcomes.append((outcome["length"], outcome["states"]))
        assert outcomes[0] == outcomes[1]
        assert outcomes[0][0] == given.lengths.min()


def test_partial_solutions_pay_for_nested_cuts():
    """If they did not, the optimal tour would fit in a budget that lacks only their charge."""
    missed = 0
    for seed in range(150):
        given = Complete(seed, sizes=(6, 7, 8))
        duals, optimum = given.duals(rounds=seed % 2, nested_cuts=4), given.lengths.min()
        rows, rhs = given.dense_rows()
        charge = (rows[-4:] @ given.uses[given.lengths.argmin()] - rhs[-4:]) @ duals.numbers[-4:]
        _, outcome = run(given, duals, optimum, budget=given.budget(optimum) - int(charge) // 2)
        missed += outcome["length"] > optimum
    assert missed > 60


def test_lookahead_leaves_fewer_states():
    states = np.zeros(2)
    for seed in range(40):
        given = Complete(seed, sizes=(8,))
        duals, children = given.duals(rounds=0), random_hierarchy(len(given.ends), given.random)
        for smallest in (0, 1):
            _, outcome = run(given, duals, given.lengths.min(), children, lookahead_from=smallest)
            states[smallest] += outcome["states"]
    assert states[1] < 0.9 * states[0]


def test_moves_prune_what_the_other_exchanges_leave():
    states = np.zeros(2)
    for seed in range(40):
        given = Complete(seed, sizes=(8,))
        duals, children = given.duals(rounds=0), random_hierarchy(len(given.ends), given.random)
        for moves in (False, True):
            rules = {"exchange_depth": 0, "moves": moves}
            states[int(moves)] += run(given, duals, given.lengths.max(), children, **rules)[1][
                "states"
            ]
    assert states[1] < 0.7 * states[0]


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_exchanges_that_keep_the_direction_leave_an_optimal_tour(depth):
    removed = 0
    for seed in range(300):
        given = Doubled(seed, sizes=(4, 5, 6, 7))
        duals, optimum = given.duals(rounds=seed % 3), given.lengths.min()
        children = random_hierarchy(len(given.ends), given.random) if seed % 7 == 0 else None
        for limit in (optimum, given.lengths.max()):
            rules = {"exchange_depth": depth, "reduce_ends": 20, "lookahead_from": seed % 2}
            used, outcome = run(given, duals, limit, children, **rules)
            assert given.lengths[(given.uses == used).all(axis=1)].tolist() == [optimum]
            removed += outcome["removed_by_exchanges"]
    assert removed > (100 if depth else 0)


def test_the_best_tour_that_agrees_with_decisions_on_sets_is_not_missed():
    """Unless a branch in which a loose set is tight has as good a one."""
    binding = loose = 0
    for seed in range(400):
        given = Complete(seed, sizes=(6, 7, 8))
        overall = given.lengths.min()
        duals = given.duals(rounds=seed % 3, arbitrary_cuts=seed % 2, decisions=1 + seed % 3)
        best = given.lengths.min()
        assert given.budget(best) >= 0
        if best < given.best_if_tight:
            for smallest in (0, 1):
                _, outcome = run(given, duals, best, reduce_ends=20, lookahead_from=smallest)
                assert outcome["length"] == best
            binding += best > overall
            loose += given.best_if_tight < np.inf
    assert min(binding, loose) > 30


@pytest.mark.parametrize("lookahead_from", [0, 1])
def test_truncated_tables_claim_only_what_they_searched(lookahead_from):
    truncated = 0
    for seed in range(450):
        given = Complete(seed)
        duals = given.duals(rounds=seed % 2, arbitrary_cuts=seed % 3)
        optimum, limit = given.lengths.min(), np.median(given.lengths)
        rules = {"exchange_depth": 1, "reduce_ends": 20, "lookahead_from": lookahead_from}
        rules["moves"] = seed % 5 == 0
        _, outcome = run(given, duals, limit, most_states=1 + seed % 13, **rules)
        assert outcome["length"] == optimum or outcome["searched"] < given.budget(optimum)
        truncated += outcome["length"] > optimum
    assert truncated > 50


def test_tables_that_run_out_of_work_claim_only_what_their_finished_passes_proved():
    nothing = some = 0
    for seed in range(300):
        given = Complete(seed)
        duals, optimum = given.duals(rounds=seed % 2), given.lengths.min()
        _, outcome = run(given, duals, given.lengths.max(), most_work=int(1.2 ** (45 + seed % 31)))
        if outcome["length"] > optimum:
            assert outcome["searched"] < given.budget(optimum)
            nothing += outcome["searched"] < 0
            some += outcome["searched"] > 0
    assert min(nothing, some) > 20


def test_a_hierarchy_that_is_no_tree_is_refused():
    given = Complete(0)
    duals = given.duals(rounds=0)
    with pytest.raises(ValueError, match="invalid"):
        run(given, duals, given.lengths.max(), np.zeros(2 * len(given.ends) - 2, np.int32))
