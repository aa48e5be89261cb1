"""Compare the default method with SciPy's MILP solver on seeded inputs of 30 to 150 points.

Usage: python scripts/cross_check.py [COUNT [FIRST_SEED]]

Each input is solved as a user would, and again with few cuts, so that the tables do more. Needs the
test extra. Inputs that the MILP solver does not finish in time are counted, not compared.
"""

import multiprocessing
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import etsp
from etsp.engine.settings import Settings
from support.inputs import KINDS, case
from support.oracles import integer_program
from support.solving import solve_with

ORACLE_SECONDS = 3
SOLVER_SECONDS = 20
WEAKENED = Settings(tiny_size=0, most_rounds=12, tour_share=0, first_breadth=2)


def main(count: int = 400, first: int = 0) -> int:
    outcomes: Counter[str] = Counter()
    pool = multiprocessing.Pool(1)
    for seed in range(first, first + count):
        problem, matrix = case(seed, [*range(30, 80), *range(30, 151, 3)], whole=True)
        results = [
            etsp.solve(problem, seed=seed, time_limit=SOLVER_SECONDS),
            solve_with(problem, WEAKENED, seed=seed, time_limit=0.5),
        ]
        try:
            optimum = pool.apply_async(integer_program, [matrix, results[0].tour]).get(
                ORACLE_SECONDS
            )
        except multiprocessing.TimeoutError:
            pool.terminate()
            pool = multiprocessing.Pool(1)
            optimum = None
        if optimum is not None and not all(r.lower_bound <= optimum <= r.length for r in results):
            outcome = "WRONG"
        elif results[0].status != "optimal":
            outcome = "not proved by etsp"
        else:
            outcome = "not proved by the oracle" if optimum is None else "equal"
        outcomes[outcome] += 1
        if outcome != "equal" or results[0].stats["time"]["total"] > 1:
            seconds = results[0].stats["time"]["total"]
            print(
                f"seed {seed}, {KINDS[seed % len(KINDS)]} {problem}: {outcome}, {seconds:.1f} s",
                flush=True,
            )
    pool.terminate()
    print(dict(outcomes))
    return 1 if outcomes["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
