"""Time `solve` on 20 uniform points with each option that keeps to the direct way.

Usage: python scripts/variants.py
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import etsp

INSTANCES, REPEATS = 300, 15
OPTIONS: dict[str, Callable[[etsp.Result], dict[str, Any]]] = {
    "plain": lambda best: {},
    "a fixed edge": lambda best: {"fixed_edges": [(0, 1)]},
    "a forbidden edge of the best tour": lambda best: {"forbidden_edges": [best.tour[:2].tolist()]},
    "a cutoff above the optimum": lambda best: {"cutoff": 1.05 * best.length},
    "a cutoff below it": lambda best: {"cutoff": 0.99 * best.length},
    "an initial tour": lambda best: {"initial_tour": list(range(len(best.tour)))},
}


def main() -> None:
    batch = np.random.default_rng(0).random((INSTANCES, 20, 2))
    optima = etsp.solve_many(batch)
    seconds: dict[str, list[float]] = {name: [] for name in OPTIONS}
    for _ in range(REPEATS):
        for name, options_for in OPTIONS.items():
            given = [*map(options_for, optima)]
            started = time.perf_counter()
            for points, options in zip(batch, given, strict=True):
                etsp.solve(points, **options)
            seconds[name].append((time.perf_counter() - started) / INSTANCES)
    for name, times in seconds.items():
        ratio = np.median(np.divide(times, seconds["plain"]))
        print(f"{name}: {np.median(times) * 1e6:.0f} microseconds, {ratio:.2f} times a plain solve")


if __name__ == "__main__":
    main()
