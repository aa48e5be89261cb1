"""Forge certificates for false claims, and see that neither checker accepts one.

The forger is tests/support/forger.py. It needs pytest.
"""

import argparse
import itertools
import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support import forger

BLOCK = 50
"""Seeds, which take a few seconds."""


def run_block(first: int) -> tuple[Counter[str], list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        return forger.run(range(first, first + BLOCK), Path(folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1_000_000, help="of false claims, at least")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    flags = parser.parse_args()
    counts: Counter[str] = Counter()
    blocks = itertools.count(flags.first, BLOCK)
    with ProcessPoolExecutor(flags.workers) as pool:
        while counts["false claims"] < flags.count:
            for more, faults in pool.map(run_block, itertools.islice(blocks, 2 * flags.workers)):
                counts += more + Counter(faults=len(faults))
                for fault in faults:
                    print(fault, flush=True)
            print(f"{counts['false claims']:,} false claims so far", file=sys.stderr)
    for name, count in sorted(counts.items()):
        print(f"{count:>10,}  {name}")
    sys.exit(counts["faults"] > 0)


if __name__ == "__main__":
    main()
