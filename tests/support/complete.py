"""A small input with all of its tours, for testing one rule of the core at a time."""

import itertools

import numpy as np

from etsp._core.bound import Duals
from etsp._core.cuts import Cuts, find_cuts
from etsp._core.instance import Costs
from etsp._core.lp import Simplex
from etsp._core.support import Context, Graph
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.cuts.records import KIND_CODES, LOOSE, NESTED, PARITY, STAR, SUBTOUR, TIGHT
from etsp.support.edges import FIXED, FREE
from support.inputs import case, one_way
from support.oracles import all_orders, all_tours

from .certificates import HANDLE


def separate(name, graph, values, known=None, positions=None, effort=1, most=10, window=500):
    """The records that a family finds, how many they are, and whether the support suits it."""
    [number] = (family.number for family in FAMILIES if family.name == name)
    size = int(graph.ends.max()) + 1
    known = Cuts(graph.context, size) if known is None else known
    positions = np.zeros((size, 1)) if positions is None else positions
    return find_cuts(
        number, graph, values, known, positions, effort=effort, most=most, window=window
    )


def record(kind, handle, *sets):
    body = [kind, len(handle), *handle, *(v for found in sets for v in (len(found), *found))]
    return np.array([len(body) + 1, *body], dtype=np.int32)


def nested_record(handle, sets, children):
    flat = record(NESTED + KIND_CODES * len(children), handle, *sets)
    return np.array([len(flat) + len(children), *flat[1:], *children], dtype=np.int32)


class Complete:
    """All pairs of a small input, every tour on them, and duals from a few rounds of cutting."""

    SHIFT = 20
    stops = 0

    def __init__(self, seed, sizes=(7, 8, 9)):
        problem, self.matrix = case(seed, sizes, whole=True)
        size = len(problem)
        self._list(seed, problem.points, np.column_stack(np.triu_indices(size, 1)), all_tours(size))

    def _list(self, seed, positions, ends, tours):
        self.random = np.random.default_rng(seed)
        self.positions, self.size, self.tours = positions, len(positions), tours
        self.context = Context(seed)
        self.costs = Costs(self.context, "matrix", self.matrix)
        self.ends = ends.astype(np.int32, order="C")
        self.fixed = np.abs(ends[:, 0] - ends[:, 1]) == self.stops
        self.graph = Graph(self.context, self.size, self.ends)
        self.edge_costs = self.costs.of_edges(self.ends)
        self.cuts = Cuts(self.context, self.size)
        self.lengths = self.lengths_in(self.matrix)
        self.best_if_tight = np.inf
        """Of the tours that were left out because a set is to be loose."""
        number = np.zeros_like(self.matrix)
        number[tuple(self.ends.T)] = number[tuple(self.ends.T[::-1])] = np.arange(len(self.ends))
        self.uses = np.zeros((len(tours), len(self.ends)), dtype=bool)
        self.uses[np.arange(len(tours))[:, None], number[tours, np.roll(tours, 1, axis=1)]] = True

    def lengths_in(self, matrix):
        return matrix[self.tours, np.roll(self.tours, 1, axis=1)].sum(axis=1)

    def random_cut(self):
        """A valid record with arbitrary sets, of any kind."""

        def part(least):
            return self.random.choice(self.size, self.random.integers(least, self.size), False)

        kind = self.random.choice([SUBTOUR, PARITY, STAR][: 2 + (self.size >= 6)])
        if kind != PARITY:
            return self.random_star() if kind == STAR else record(kind, [], part(2))
        sets = [part(2) for _ in range(self.random.integers(1, 5))]
        if sum(len(found) - 1 for found in sets) % 2 == 0:
            sets.append(self.random.choice(self.size, 2, replace=False))
        return record(kind, part(0), *sets)

    def add_nested_cut(self):
        """With arbitrary parts. The list refuses the even ones, and one more pair mends those."""
        random = self.random

        def part(least):
            return random.choice(self.size, random.integers(least, self.size), False)

        children = random.choice(np.flatnonzero(np.isin(self.cuts.kinds(), [PARITY, NESTED])), 3)
        children = children[: random.integers(1, 4)]
        handle, sets = part(0), [part(2) for _ in range(random.integers(3))]
        try:
            self.cuts.add(nested_record(handle, sets, children))
        except ValueError:
            self.cuts.add(nested_record(handle, [*sets, part(2)[:2]], children))

    def random_star(self):
        """Three teeth, and up to three handles. Each tooth has the least weight that is valid."""
        handles, points = int(self.random.integers(1, 4)), self.random.permutation(self.size)
        levels = self.random.integers(handles + 1, size=self.size)
        levels[points[:6]] = [0, handles] * 3
        owners = np.concatenate([np.arange(6) // 2, self.random.integers(4, size=self.size - 6)])
        teeth = [points[owners == k] for k in range(3)]
        weighted = [t for t in teeth for _ in range(np.diff(np.unique(levels[t])).max())]
        nested = [np.flatnonzero(levels > handles - 1 - k) for k in range(handles)]
        return record(STAR + HANDLE * handles, [], *nested, *weighted)

    def decide_on_a_set(self):
        """Returns the decision, and keeps only the tours that agree with it."""
        inside = np.zeros(self.size, dtype=bool)
        size = self.random.integers(2, self.size - 1)
        inside[self.random.choice(self.size, size, replace=False)] = True
        tight = self.uses[:, inside[self.ends].sum(axis=1) == 1].sum(axis=1) == 2
        kind = (
            TIGHT if tight[self.random.integers(len(tight))] or self.random.integers(2) else LOOSE
        )
        kind = kind if tight.any() else LOOSE
        agrees = tight == (kind == TIGHT)
        if kind == LOOSE:
            self.best_if_tight = min(self.best_if_tight, self.lengths[tight].min(initial=2**62))
        self.uses, self.lengths = self.uses[agrees], self.lengths[agrees]
        return record(kind, [], np.flatnonzero(inside))

    def duals(self, rounds, arbitrary_cuts=0, decisions=0, nested_cuts=0):
        lp = Simplex(self.context)
        empty = np.empty(0, np.int32)
        lp.add_rows(
            (np.zeros(self.size + 1, np.int32), empty, empty), np.full(self.size, 2.0), True
        )
        lp.add_columns(self.edge_costs.astype(float), self.graph.incidence())
        lp.set_bounds(self.fixed, np.ones_like(self.fixed))
        values, numbers, *_ = lp.solve(1e9, 10**6)
        for _ in range(rounds):
            first = len(self.cuts)
            self.cuts.add(separate("subtours", self.graph, values)[0])
            self.cuts.add(separate("parity", self.graph, values, self.cuts, effort=2, most=20)[0])
            rows, rhs = self.cuts.rows(self.graph, np.arange(first, len(self.cuts), dtype=np.int32))
            lp.add_rows(rows, rhs.astype(float), False)
            values, numbers, *_ = lp.solve(1e9, 10**6)
        for k in range(arbitrary_cuts + decisions):
            self.cuts.add(self.random_cut() if k < arbitrary_cuts else self.decide_on_a_set())
            numbers = np.append(numbers, self.random.random() * self.matrix.mean() / 20)
        if nested_cuts:
            self.cuts.add(record(PARITY, [0, 1, 2], [0, 3], [1, 4], [2, 5]))
            self.cuts.settle(self.graph)
            for _ in range(nested_cuts):
                self.add_nested_cut()
            prices = self.random.random(1 + nested_cuts) * self.matrix.mean() / 20
            numbers = np.append(numbers, prices * (self.random.random(len(prices)) < 0.7))
        order = np.random.default_rng(len(self.cuts)).permutation(self.size).astype(np.int32)
        duals = Duals(self.cuts, numbers, 2.0**self.SHIFT, 2**30, self.SHIFT, order)
        self.states = np.where(self.fixed, FIXED, FREE).astype(np.int8)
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


class Doubled(Complete):
    """The same for one-way distances, with two points for each stop."""

    def __init__(self, seed, sizes=(4, 5, 6, 7, 8)):
        stops = self.stops = sizes[seed // 4 % len(sizes)]
        steps = np.rint(one_way(seed, stops)).astype(np.int64)
        self.matrix = np.block([[0 * steps, steps.T], [steps, 0 * steps]])
        orders = np.insert(all_orders(stops - 1).astype(np.int64) + 1, 0, 0, axis=1)
        tours = np.stack([orders, orders + stops], axis=2).reshape(len(orders), -1)
        ends = np.indices((stops, stops)).reshape(2, -1).T + np.array([0, stops])
        positions = np.tile(np.random.default_rng(seed).random((stops, 2)), (2, 1))
        self._list(seed, positions, ends, tours)


def violations(graph, values, records, size):
    cuts = Cuts(graph.context, size)
    cuts.add(records)
    (start, index, value), rhs = cuts.rows(graph)
    return [
        rhs[k] - values[index[a:b]] @ value[a:b]
        for k, (a, b) in enumerate(itertools.pairwise(start))
    ]
