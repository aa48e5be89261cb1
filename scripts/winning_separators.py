"""Count which kind of separator wins the default method's splits.

Usage: python scripts/winning_separators.py FILE...
"""

import sys
from collections import Counter
from unittest import mock

import etsp
from etsp._core.separators import Planner
from etsp.solver.separators import hierarchy
from etsp.support.arrays import Floats, Mask

COUNTS: Counter[str] = Counter()


class Counting(Planner):
    def score(self, begin: int, end: int, vectors: Floats, cubes: Mask) -> Floats:
        scores = super().score(begin, end, vectors, cubes)
        offered = cubes.any() and end - begin >= hierarchy._EDGES_FOR_THEOREM_CUBE
        best = scores.argmin()
        if offered and best == cubes.argmax():
            COUNTS["won by the cube of Theorem 1"] += 1
        else:
            COUNTS["won by another cube" if cubes[best] else "won by a half-space"] += 1
        COUNTS.update({"splits": 1, "with the cube of Theorem 1 as a candidate": int(offered)})
        return scores


if __name__ == "__main__":
    with mock.patch.object(hierarchy, "Planner", Counting):
        for file in sys.argv[1:]:
            etsp.solve(etsp.read(file))
    for name, count in COUNTS.most_common():
        print(count, name)
