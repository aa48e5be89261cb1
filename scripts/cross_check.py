"""Compare the default method with an independent exact solver on inputs of 30 to 150 points.

Each seeded input is solved as a user would, and again with few cuts, so that the tables do more.
The other solver gets the test oracle's matrix. It is a Concorde executable if one is given, and
otherwise SciPy's MILP solver, which leaves many inputs with ties undecided. Needs the test extra.
"""

import argparse
import multiprocessing
import sys
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import etsp
from etsp.bench.executables import measure_concorde
from etsp.solver.search.settings import Settings
from support.inputs import KINDS, case
from support.oracles import integer_program, length_of
from support.solving import solve_with

ORACLE_SECONDS = 5
SOLVER_SECONDS = 20
WEAKENED = Settings().changed(small_size=0, most_rounds=12, tour_share=0, first_breadth=2)


def by_concorde(executable: str, matrix: np.ndarray) -> float | None:
    request = {"seeds": [0], "time_limit": ORACLE_SECONDS}
    return measure_concorde(executable, etsp.Problem.from_matrix(matrix), request).length


def by_milp(matrix: np.ndarray, tour: np.ndarray) -> float | None:
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(integer_program, [matrix, tour]).get(ORACLE_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def compare(seed: int, concorde: str | None) -> str:
    problem, matrix = case(seed, range(30, 151), whole=True)
    plain = etsp.solve(problem, seed=seed, time_limit=SOLVER_SECONDS)
    weak = solve_with(problem, WEAKENED, seed=seed, time_limit=0.5)
    optimum = by_concorde(concorde, matrix) if concorde else by_milp(matrix, plain.tour)
    known = plain.length if optimum is None else optimum
    if not all(
        r.lower_bound <= known <= r.length == length_of(matrix, r.tour) for r in (plain, weak)
    ):
        outcome = "WRONG"
    elif plain.status != "optimal":
        outcome = "not proved by etsp"
    else:
        outcome = "not proved by the other" if optimum is None else "equal"
    if outcome != "equal" or plain.stats["time"]["total"] > 1:
        took = f"{plain.stats['time']['total']:.1f} s"
        print(f"seed {seed}, {KINDS[seed % len(KINDS)]} {problem}: {outcome}, {took}", flush=True)
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=450)
    parser.add_argument("--concorde", metavar="PATH")
    flags = parser.parse_args()
    outcomes = Counter(compare(seed, flags.concorde) for seed in range(flags.count))
    print(dict(outcomes))
    return 1 if outcomes["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main())
