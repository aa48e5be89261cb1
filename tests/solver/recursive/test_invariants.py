"""What the time bound rests on, checked at every node of real runs. See docs/recursive.md."""

from collections import Counter

import numpy as np
import pytest

import etsp
from etsp.solver.recursive import method
from etsp.solver.recursive.path_cover import Recursion, Settings
from etsp.solver.run.progress import Stop
from support.inputs import points_of
from support.solving import near, solve_with

SEGMENTS = 4
"""Times |P|^(1 - 1/d). Theorem 5 leaves its constant open; these inputs stay within this one."""
NODES = 1500
"""A run is stopped after so many, since weak bounds can make it very long."""


class Checked(Recursion):
    seen: Counter

    def __init__(self, context, costs, weights, positions, *rest):
        super().__init__(context, costs, weights, positions, *rest)
        dimension = positions.shape[1]
        self.balance, self.power = 4**dimension / (4**dimension + 1), 1 - 1 / dimension
        self.path, self.nodes = [], 0
        split = self._splitter.split

        def recorded(*arguments):
            self.path[-1]["split"] = split(*arguments)
            return self.path[-1]["split"]

        self._splitter.split = recorded

    def _represent(self, demand, *rest):
        self.nodes += 1
        if self.nodes > NODES:
            raise Stop(etsp.Status.STOPPED)
        demands = np.frombuffer(demand, np.uint8)
        node = {"demands": demands, "points": (demands > 0).sum(), "ends": (demands == 1).sum()}
        if self.path:
            self.check_child(self.path[-1], node)
        if len(self.path) > 1:
            assert node["points"] <= self.balance * self.path[-2]["points"]
        self.path.append(node)
        table = yield from super()._represent(demand, *rest)
        self.path.pop()
        if "split" in node:
            self.check_split(node)
        rank = 2 ** (node["ends"] // 2 - 1) if node["ends"] else 1
        assert len(table) <= rank
        self.seen.update(nodes=1, full_tables=int(len(table) == rank > 1))
        return table

    def check_split(self, node):
        inside, on_boundary = node["split"]
        subset = node["demands"] == 1 if on_boundary else node["demands"] > 0
        held = inside[subset].sum()
        assert max(held, subset.sum() - held) <= self.balance * subset.sum()
        large = node["ends"] > self._settings.gamma * node["points"] ** self.power
        after_boundary = bool(self.path) and self.path[-1]["split"].balances_boundary
        assert on_boundary == (large and not after_boundary)
        self.seen.update(on_boundary=on_boundary, held_back=int(large and after_boundary))
        self.seen.update(cubes=int(held > 1))

    def check_child(self, parent, child):
        inside, on_boundary = parent["split"]
        if not child["points"]:
            return
        side = inside if inside[child["demands"] > 0].any() else ~inside
        assert not child["demands"][~side].any()
        segments = int(parent["demands"][side].sum()) - int(child["demands"].sum())
        assert segments <= SEGMENTS * parent["points"] ** self.power
        assert child["ends"] <= (self.balance if on_boundary else 1) * parent["ends"] + segments
        assert child["ends"] % 2 == 0


@pytest.mark.parametrize("gamma", [0.0, 0.7, 4.0])
@pytest.mark.parametrize("outer_cubes", [False, True])
def test_balance_boundary_and_table_size_at_every_node(monkeypatch, gamma, outer_cubes):
    monkeypatch.setattr(method, "Recursion", Checked)
    monkeypatch.setattr(Checked, "seen", seen := Counter(), raising=False)
    bare = Settings(gamma, outer_cubes, bounds=False)
    bounded = Settings(gamma, outer_cubes, first_steps=10, steps=10)
    for seed in range(18):
        random = np.random.default_rng(seed)
        settings, size = (bare, 8 + seed % 3) if seed < 6 else (bounded, random.integers(21, 32))
        kind = ("random", "clustered", "lattice")[seed % 3]
        problem = etsp.Problem(points_of(kind, size, 3 if seed % 6 == 5 else 2, random))
        if seed < 3:  # With all distances equal no exchange prunes, and only Reduce limits a table.
            problem = etsp.Problem.from_matrix(np.ones((size, size)), points=problem.points)
        result = solve_with(problem, settings)
        assert result.status == "stopped" or result.length == near(etsp.solve(problem).length)
    assert seen["nodes"] > 5000, seen
    assert seen["cubes"] > 20, seen
    assert seen["full_tables"] > 20, seen
    assert gamma > 1 or min(seen["on_boundary"], seen["held_back"]) > 100, seen
