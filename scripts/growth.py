"""Time both methods and Held-Karp on uniform points, and draw docs/images/growth.png."""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import etsp  # noqa: E402
from support.oracles import held_karp, matrix_of  # noqa: E402

SEEDS = 5
LIMIT = 4.0
"""A curve ends where the median would be longer than this."""
Solver = Callable[[np.ndarray], object]
CURVES: dict[str, tuple[Solver, list[int]]] = {
    "Held-Karp (NumPy)": (lambda points: held_karp(matrix_of(points)), [8, 10, 12, 14, 16, 18, 20]),
    "recursive": (
        lambda points: etsp.solve(points, method="recursive", time_limit=LIMIT),
        [8, 14, 20, 30, 40, 50, 60, 70, 80, 100],
    ),
    "auto": (
        lambda points: etsp.solve(points, time_limit=LIMIT),
        [8, 14, 20, 40, 70, 100, 200, 400, 700, 1000],
    ),
}


def median_seconds(solver: Solver, size: int, dimension: int) -> float:
    times = []
    for seed in range(SEEDS):
        points = np.random.default_rng(seed).random((size, dimension))
        started = time.perf_counter()
        solver(points)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def main() -> None:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for dimension, axes in zip((2, 3), figure.subplots(1, 2, sharey=True), strict=True):
        for name, (solver, sizes) in CURVES.items():
            curve = []
            for size in sizes:
                if (seconds := median_seconds(solver, size, dimension)) >= LIMIT:
                    break
                curve.append((size, seconds))
            print(
                dimension, name, [(size, round(seconds, 4)) for size, seconds in curve], flush=True
            )
            axes.loglog(*zip(*curve, strict=True), "o-", markersize=4, label=name)
        axes.set(
            title=f"Uniform points in {dimension}-D",
            xlabel="points",
            ylabel=f"seconds, median of {SEEDS}",
        )
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, loc="lower right")
    figure.savefig(ROOT / "docs" / "images" / "growth.png", dpi=100)


if __name__ == "__main__":
    main()
