"""A small input with all of its tours, for testing one rule of the core at a time."""

import numpy as np

from etsp._core.bound import Duals
from etsp._core.cuts import Cuts, separate_parity, separate_subtours
from etsp._core.instance import Costs
from etsp._core.lp import Simplex
from etsp._core.support import Context, Graph
from support.inputs import case
from support.oracles import all_tours, tour_lengths


class Complete:
    """All pairs of a small input, every tour on them, and duals from a few rounds of cutting."""

    SHIFT = 20

    def __init__(self, seed, sizes=(7, 8, 9)):
        problem, self.matrix = case(seed, sizes, whole=True)
        self.random = np.random.default_rng(seed)
        self.positions, self.size = problem.points, len(problem)
        self.context = Context(seed)
        self.costs = Costs(self.context, "matrix", self.matrix)
        self.ends = np.column_stack(np.triu_indices(self.size, 1)).astype(np.int32, order="C")
        self.graph = Graph(self.context, self.size, self.ends)
        self.edge_costs = self.costs.of_edges(self.ends)
        self.cuts = Cuts(self.context, self.size)
        self.lengths = tour_lengths(self.matrix)
        tours = all_tours(self.size)
        number = np.zeros_like(self.matrix)
        number[tuple(self.ends.T)] = number[tuple(self.ends.T[::-1])] = np.arange(len(self.ends))
        self.uses = np.zeros((len(tours), len(self.ends)), dtype=bool)
        self.uses[np.arange(len(tours))[:, None], number[tours, np.roll(tours, 1, axis=1)]] = True

    def random_cut(self):
        """A valid record with arbitrary sets, of either kind."""

        def part(least):
            size = self.random.integers(least, self.size)
            return [size, *self.random.choice(self.size, size, replace=False)]

        kind = self.random.integers(2)
        sets = [part(2) for _ in range(self.random.integers(1, 5) if kind else 1)]
        if kind and sum(found[0] - 1 for found in sets) % 2 == 0:
            sets.append([2, *self.random.choice(self.size, 2, replace=False)])
        body = [kind, *(part(0) if kind else [0]), *(v for found in sets for v in found)]
        return np.array([len(body) + 1, *body], dtype=np.int32)

    def duals(self, rounds, arbitrary_cuts=0):
        lp = Simplex(self.context)
        empty = np.empty(0, np.int32)
        lp.add_rows(
            (np.zeros(self.size + 1, np.int32), empty, empty), np.full(self.size, 2.0), True
        )
        lp.add_columns(self.edge_costs.astype(float), self.graph.incidence())
        values, numbers, *_ = lp.solve(1e9, 10**6)
        for _ in range(rounds):
            first = len(self.cuts)
            self.cuts.add(separate_subtours(self.graph, values)[0])
            self.cuts.add(separate_parity(self.graph, values, self.cuts, 2, 20))
            rows, rhs = self.cuts.rows(self.graph, first)
            lp.add_rows(rows, rhs.astype(float), False)
            values, numbers, *_ = lp.solve(1e9, 10**6)
        for _ in range(arbitrary_cuts):
            self.cuts.add(self.random_cut())
            numbers = np.append(numbers, self.random.random() * self.matrix.mean() / 20)
        order = np.random.default_rng(len(self.cuts)).permutation(self.size).astype(np.int32)
        duals = Duals(self.cuts, numbers, 2.0**self.SHIFT, 2**30, self.SHIFT, order)
        self.states = np.zeros(len(self.ends), dtype=np.int8)
        self.reduced = duals.price_edges(self.graph, self.edge_costs)
        duals.centre(self.graph, self.states, self.reduced, int(self.random.integers(3)))
        self.bound = duals.bound(self.reduced, self.states)
        return duals

    def budget(self, length):
        return (int(length) << self.SHIFT) - self.bound

    def dense_rows(self):
        (start, index, value), rhs = self.cuts.rows(self.graph)
        rows = np.zeros((len(rhs), len(self.ends)), dtype=np.int64)
        rows[np.repeat(np.arange(len(rhs)), np.diff(start)), index] = value
        return rows, rhs
