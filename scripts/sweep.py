"""Hunt for small inputs that are slow to prove, among all the kinds of scripts/sweep_kinds.py.

Usage: python scripts/sweep.py COUNT [--first SEED] [--seconds LIMIT] [--kind NAME]
                               [--concorde PATH]

A seed decides the kind, the size and the order of the points, and the question. Half of the
questions are plain tours. The others are paths, or have a few fixed or forbidden edges.

With Concorde, it times both solvers on the plain tours that Concorde can take. Concorde needs whole
distances, so it gets true lengths rounded to six digits.
"""

import argparse
import time
import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from sweep_kinds import KINDS

import etsp
from etsp.bench.conversion import matrix_of
from etsp.bench.executables import measure_concorde

FEWEST_POINTS, MOST_POINTS = 20, 150
QUESTIONS = ("tour",) * 4 + ("path", "path with ends", "fixed edges", "forbidden edges")
MARKS = (0.1, 1, 10)
"""In seconds."""


class Case(NamedTuple):
    kind: str
    question: str
    problem: etsp.Problem
    options: dict[str, Any]

    def solve(self, seconds: float) -> etsp.Result:
        solve = etsp.solve_path if self.question.startswith("path") else etsp.solve
        return solve(self.problem, time_limit=seconds, threads=1, **self.options)


def kind_of(seed: int) -> str:
    return list(KINDS)[seed % len(KINDS)]


def case_of(seed: int) -> Case:
    random = np.random.default_rng(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", etsp.InputWarning)
        size = int(random.integers(FEWEST_POINTS, MOST_POINTS + 1))
        problem = _shuffled(KINDS[kind_of(seed)](size, random), random)
    question = QUESTIONS[random.integers(len(QUESTIONS))]
    points = random.permutation(len(problem))[: 2 * random.integers(1, 4)].tolist()
    options: dict[str, Any] = {}
    if question == "path with ends":
        options = {"start": points[0], "end": (None, points[1])[random.integers(2)]}
    elif question.endswith("edges"):
        edges = [(p, _neighbour(problem, p, random)) for p in points[::2]]
        options = {question.replace(" ", "_"): edges}
    return Case(kind_of(seed), question, problem, options)


def _shuffled(problem: etsp.Problem, random: np.random.Generator) -> etsp.Problem:
    order = random.permutation(len(problem))
    if problem.points is not None:
        return etsp.Problem(problem.points[order], problem.metric)
    assert problem.distances is not None
    return etsp.Problem.from_matrix(problem.distances[np.ix_(order, order)])


def _neighbour(problem: etsp.Problem, point: int, random: np.random.Generator) -> int:
    """One of the three nearest, since an edge to those is likely to matter."""
    if problem.points is not None:
        row = np.linalg.norm(problem.points - problem.points[point], axis=1)
    else:
        assert problem.distances is not None
        row = problem.distances[point]
    nearest = [other for other in np.argsort(row, kind="stable").tolist() if other != point]
    return int(nearest[random.integers(3)])


def concorde_seconds(executable: str, case: Case, limit: float) -> float | None:
    """`None` if it cannot take the case, and infinite without a proof."""
    if case.question != "tour" or not np.isfinite(matrix := matrix_of(case.problem)).all():
        return None
    problem = case.problem
    if (matrix % 1).any():
        problem = etsp.Problem.from_matrix(np.rint(1e6 * matrix / matrix.max()))
    elif matrix.min() < 0:
        problem = etsp.Problem.from_matrix(matrix - matrix.min())
    measured = measure_concorde(executable, problem, {"seeds": [0], "time_limit": limit})
    if measured.status == "not_run":
        return None
    return measured.seconds if measured.status == "optimal" else np.inf


def print_row(name: str, seconds: list[float]) -> None:
    over = " | ".join(str(sum(each > mark for each in seconds)) for mark in MARKS)
    print(f"| {name} | {len(seconds)} | {np.median(seconds):.4f} | {over} | {max(seconds):.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--kind", choices=KINDS)
    parser.add_argument("--concorde", metavar="PATH")
    arguments = parser.parse_args()
    etsp.solve(np.random.default_rng(0).random((400, 2)))  # It loads the general method.
    times, of_concorde = defaultdict(list), []
    for seed in range(arguments.first, arguments.first + arguments.count):
        if arguments.kind not in (None, kind_of(seed)):
            continue
        case = case_of(seed)
        if arguments.concorde:
            if (theirs := concorde_seconds(arguments.concorde, case, arguments.seconds)) is None:
                continue
            of_concorde.append(theirs)
        started = time.perf_counter()
        result = case.solve(arguments.seconds)
        seconds = time.perf_counter() - started
        times[case.kind].append(seconds if result.status in ("optimal", "infeasible") else np.inf)
        if seconds > 1:
            what = f"{case.kind}, {len(case.problem)} points, {case.question}"
            print(f"seed {seed}: {what}: {result.status} in {seconds:.1f} s", flush=True)
    print("| Kind | Inputs | Median |", *(f"Over {mark} s |" for mark in MARKS), "Slowest |")
    for name in sorted(times):
        print_row(name, times[name])
    print_row("All", [each for seconds in times.values() for each in seconds])
    if of_concorde:
        print_row("Concorde", of_concorde)


if __name__ == "__main__":
    main()
