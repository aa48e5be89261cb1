"""Time the default method on its own LP solvers, and on HiGHS.

It needs the extra `highs`. Usage: python scripts/compare_lp.py FILE...
"""

import sys

import etsp
from etsp._core.lp import Simplex
from etsp.bench.highs import Highs
from etsp.solver.driver import drive
from etsp.solver.run.options import Control, check_options
from etsp.solver.search.settings import Settings
from etsp.variant import as_variant


def main(files: list[str]) -> None:
    for problem in map(etsp.read, files):
        for name, solver in (("etsp's own", Simplex), ("HiGHS", Highs)):
            control = Control(settings=Settings().changed(linear_program=solver, small_size=0))
            variant = as_variant(problem)
            runs = [
                drive(problem, variant, check_options(seed=seed), control=control).stats
                for seed in range(3)
            ]
            total, lp = (sum(run["time"][phase] for run in runs) for phase in ("total", "lp"))
            print(f"{problem.name} on {name}: {total / 3:.3f} s, {lp / total:.0%} in the LP")


if __name__ == "__main__":
    main(sys.argv[1:])
