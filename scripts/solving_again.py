"""Time a Solver beside solve, on problems that differ from the last one in one way.

Usage: python scripts/solving_again.py [--points N] [--seeds COUNT] [--kind KIND] [--calls COUNT]

With --calls, it instead moves one point so many times, and prints the memory of the process.
"""

import argparse
import copy
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import etsp

Points = NDArray[np.float64]
Change = tuple[str, Points, dict[str, Any]]


def _lengths(points: Points) -> Points:
    return np.asarray(np.linalg.norm(points[:, None] - points, axis=2))


def _one_way(points: Points) -> etsp.Problem:
    """A step takes up to a fifth longer, by the direction of a wind that varies with the place."""
    wind = np.sin(40 * points[:, ::-1])
    against = ((points - points[:, None]) * wind[:, None]).sum(axis=2)
    return etsp.Problem.from_matrix(_lengths(points) + 0.14 * against, labels=map(bytes, points))


KINDS: dict[str, Callable[[Points], etsp.Problem]] = {
    "points": etsp.Problem,
    "rounded": lambda points: etsp.Problem(np.rint(1e4 * points), "EUC_2D"),
    "matrix": lambda points: etsp.Problem.from_matrix(_lengths(points), labels=map(bytes, points)),
    "one-way": _one_way,
}


def changes(points: Points, tour: list[int], random: Generator) -> Iterator[Change]:
    place = int(random.integers(1, len(points) - 1))
    before, point, after = tour[place - 1 : place + 2]
    nearest = np.argsort(np.linalg.norm(points - points[point], axis=1)).tolist()
    other = next(each for each in nearest if each not in (before, point, after))
    moved, apart = points.copy(), len(points) ** -0.5
    moved[point] = random.random(2)
    yield "A point is added", np.concatenate([points, random.random((1, 2))]), {}
    yield "A point is removed", np.delete(points, point, axis=0), {}
    yield "A point is moved", moved, {}
    yield "An edge of the tour is forbidden", points, {"forbidden_edges": [(point, after)]}
    yield "Another edge is fixed", points, {"fixed_edges": [(point, other)]}
    for share in (0.01, 0.03):
        replaced = random.random(len(points)) < share
        mixed = np.where(replaced[:, None], random.random(points.shape), points)
        yield f"{share:.0%} of the points are replaced", mixed, {}
    for share in (0.01, 0.03):
        drift = random.normal(0, share * apart, points.shape)
        yield f"All drift by {share:.0%} of their spacing", points + drift, {}
    yield "The problems are unrelated", random.random(points.shape), {}


def timed(solve: Callable[..., etsp.Result], *given: Any, **options: Any) -> tuple[float, float]:
    started = time.perf_counter()
    result = solve(*given, **options)
    assert result.status == "optimal"
    return time.perf_counter() - started, result.length


def compare(size: int, seeds: int, problem_of: Callable[[Points], etsp.Problem]) -> None:
    ratios = defaultdict(list)
    for seed in range(seeds):
        random, solver = np.random.default_rng(seed), etsp.Solver()
        points = random.random((size, 2))
        tour = solver.solve(problem_of(points)).tour.tolist()
        for name, changed, options in changes(points, tour, random):
            problem = problem_of(changed)
            cold, length = timed(etsp.solve, problem, **options)
            warm, again = timed(copy.deepcopy(solver).solve, problem, **options)
            assert math.isclose(length, again, rel_tol=2e-9)
            ratios[name].append(cold / warm)
    print("| Change | Times as fast | At worst |")
    for name, each in ratios.items():
        print(f"| {name} | {np.exp(np.log(each).mean()):.1f} | {min(each):.1f} |")


def watch_memory(size: int, calls: int) -> None:
    """It needs Linux."""
    random, solver = np.random.default_rng(0), etsp.Solver()
    points, started = random.random((size, 2)), time.perf_counter()
    for call in range(1, calls + 1):
        points[random.integers(size)] = random.random(2)
        solver.solve(points)
        if call % (calls // 10) == 0:
            status = Path("/proc/self/status").read_text(encoding="ascii")
            memory = status.partition("VmRSS:")[2].split()[0]
            print(f"{call} calls, {time.perf_counter() - started:.1f} s: {memory} kB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--points", type=int, default=800)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--kind", choices=KINDS, default="points")
    parser.add_argument("--calls", type=int)
    arguments = parser.parse_args()
    if arguments.calls:
        watch_memory(arguments.points, arguments.calls)
    else:
        compare(arguments.points, arguments.seeds, KINDS[arguments.kind])


if __name__ == "__main__":
    main()
