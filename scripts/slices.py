"""How much a proof loses by being cut into slices, each a quarter of its unbroken time.

A slice ends at a `time_limit`, which the solver can plan for, or without notice.
"""

import argparse
import itertools
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import etsp

ENDINGS: dict[str, Callable[[float], dict[str, Any]]] = {
    "time limit": lambda seconds: {"time_limit": seconds},
    "no notice": lambda seconds: {"progress": lambda progress: progress.seconds > seconds},
}
MOST_SLICES = 40


def timed(problem: etsp.Problem, **options: Any) -> tuple[etsp.Result, float]:
    started = time.perf_counter()
    return etsp.solve(problem, **options), time.perf_counter() - started


def in_slices(problem: etsp.Problem, optimum: float, **options: Any) -> list[float]:
    seconds, bounds = [], []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(MOST_SLICES):
            result, spent = timed(problem, checkpoint=Path(folder, "run"), **options)
            seconds.append(spent)
            bounds.append(result.lower_bound)
            if result.status == "optimal":
                break
    if any(later < earlier for earlier, later in itertools.pairwise([*bounds, optimum])):
        raise SystemExit(f"a bound fell, or passed the optimum {optimum}: {bounds}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="an instance with whole distances")
    parser.add_argument("--seeds", type=int, default=12)
    flags = parser.parse_args()
    problem, seeds = etsp.read(flags.file), range(flags.seeds)
    etsp.solve(problem, gap=0.5)
    unbroken = [timed(problem, seed=seed) for seed in seeds]
    optimum, whole = unbroken[0][0].length, statistics.median(spent for _, spent in unbroken)
    print(f"{problem.name} unbroken: {whole:.2f} s in the median")
    for name, ending in ENDINGS.items():
        runs = [in_slices(problem, optimum, seed=seed, **ending(whole / 4)) for seed in seeds]
        ratios = [sum(run) / whole for run in runs]
        print(
            f"{name}: slices {sorted(map(len, runs))}; {statistics.median(ratios):.2f} times the "
            f"unbroken time in the median, and {max(ratios):.2f} at most"
        )


if __name__ == "__main__":
    main()
