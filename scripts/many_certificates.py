"""Solve many small and awkward inputs with a certificate, and compare both checkers and an oracle.

The inputs and the comparison are those of tests/support/awkward.py. It needs pytest.
"""

import argparse
import sys
import tempfile
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.awkward import certify
from support.certificates import Certificate, assert_certified, assert_the_referee_agrees

BLOCK = 500


def run(seeds: range) -> Counter[str]:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in seeds:
            try:
                if (solved := certify(seed, Path(name))) is None:
                    counts["refused"] += 1
                    continue
                assert_certified(*solved, Path(name) / "proof")
                assert_the_referee_agrees(solved[0], Path(name) / "proof")
            except Exception:
                print(f"seed {seed}: {traceback.format_exc(limit=-1)}", flush=True)
                counts["failed"] += 1
                continue
            counts[str(solved[1].status)] += 1
            counts.update(f"with {kind}" for kind in set(Certificate(Path(name) / "proof").kinds))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    flags = parser.parse_args()
    seeds = range(flags.first, flags.first + flags.count)
    with ProcessPoolExecutor() as pool:
        blocks = [seeds[at : at + BLOCK] for at in range(0, len(seeds), BLOCK)]
        counts = sum(pool.map(run, blocks), Counter())
    for name, count in sorted(counts.items()):
        print(f"{name:<12} {count:,}")
    sys.exit(counts["failed"] > 0)


if __name__ == "__main__":
    main()
