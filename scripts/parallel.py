"""Measure batches, threads and a local Dask cluster.

Usage: python scripts/parallel.py batch
       python scripts/parallel.py branches FILE...
"""

import heapq
import sys
import time
from collections.abc import Callable
from typing import Any
from unittest import mock

import numpy as np

import etsp
from etsp.solver.search import frontier

Tree = dict[int, tuple[float, list[int]]]
"""For each branch: its seconds, and the branches that it made."""


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    value = function(*arguments, **options)
    return time.perf_counter() - started, value


def batch() -> None:
    """The medians of five batches, each solved on one worker and then on two."""
    for size, count in ((20, 30_000), (50, 4000), (100, 800)):
        rates = []
        for seed in range(5):
            points = np.random.default_rng(seed).random((count, size, 2))
            rates.append([count / timed(etsp.solve_many, points, workers=w)[0] for w in (1, 2)])
        (one, two), gain = np.median(rates, axis=0), np.median([b / a for a, b in rates])
        print(
            f"{size} points: {one:.0f} a second on one worker, {two:.0f} on two, {gain:.2f} times"
        )


def measure_tree(problem: etsp.Problem) -> tuple[float, float, Tree]:
    """One serial solve: its seconds, its length, and its branches. Branch 0 is the root."""
    tree: Tree = {}
    alive, solve_branch = [], frontier.solve_branch

    def recorded(run: Any, settings: Any, branch: Any, *more: Any) -> Any:
        seconds, children = timed(solve_branch, run, settings, branch, *more)
        alive.append(branch)  # So that no id is used twice.
        tree[id(branch)] = seconds, [id(child) for child in children]
        return children

    with mock.patch.object(frontier, "solve_branch", recorded):
        total, result = timed(etsp.solve, problem)
    tops = set(tree).difference(*(children for _, children in tree.values()))
    tree[0] = total - sum(seconds for seconds, _ in tree.values()), sorted(tops)
    return total, result.length, tree


def simulate(tree: Tree, workers: int) -> float:
    """The time if each branch starts as soon as its parent is done and a worker is free."""
    free, ready, end = [0.0] * workers, [(0.0, 0)], 0.0
    while ready:
        since, branch = heapq.heappop(ready)
        seconds, children = tree.get(branch, (0.0, []))
        done = max(since, heapq.heappop(free)) + seconds
        heapq.heappush(free, done)
        end = max(end, done)
        for child in children:
            heapq.heappush(ready, (done, child))
    return end


def branches(*files: str) -> None:
    from distributed import Client, LocalCluster

    for problem in map(etsp.read, files):
        serial, length, tree = measure_tree(problem)
        threads, by_threads = timed(etsp.solve, problem, threads=2)
        options = {
            "n_workers": 2,
            "threads_per_worker": 1,
            "host": "127.0.0.1",
            "dashboard_address": "127.0.0.1:0",
        }
        with LocalCluster(**options) as cluster, Client(cluster) as client:
            dask, by_dask = timed(etsp.solve, problem, executor=client)
        if not length == by_threads.length == by_dask.length:
            sys.exit(f"{problem.name}: the lengths differ")
        gains = ", ".join(f"{count}: {serial / simulate(tree, count):.1f}" for count in (2, 8, 32))
        print(
            f"{problem.name}: {serial:.1f} s, of which the root {tree[0][0]:.1f} s, "
            f"{len(tree) - 1} branches; "
            f"two threads {threads:.1f} s; two Dask workers {dask:.1f} s; at best with workers "
            f"{gains}",
            flush=True,
        )


if __name__ == "__main__":
    {"batch": batch, "branches": branches}[sys.argv[1]](*sys.argv[2:])
