"""Time the command as a whole process, beside importing NumPy and beside recorded times.

Usage: python scripts/start_up.py FILE...
       python scripts/start_up.py --baseline TABLE SCALE FILE...

TABLE and SCALE are as for `etsp bench --baseline` and `--baseline-scale`.
"""

import statistics
import subprocess
import sys
import sysconfig
import time
from collections import defaultdict
from pathlib import Path

from etsp.bench.records import read_known

ETSP = str(Path(sysconfig.get_path("scripts"), "etsp"))


def seconds_of(*command: str) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def beside_numpy(files: list[str]) -> None:
    """The medians of 41 runs, taken in turn."""
    for file in files:
        commands = (sys.executable, "-c", "import numpy"), (ETSP, "solve", file)
        runs = [[seconds_of(*command) for command in commands] for _ in range(41)]
        numpy, own = map(statistics.median, zip(*runs, strict=True))
        print(f"{file}: {own:.3f} s, {own / numpy:.2f} times the {numpy:.3f} s of importing NumPy")


def beside_baseline(table: str, scale: str, *files: str) -> None:
    """For each suite, the geometric mean over the medians of three seeds."""
    known, ratios = read_known(table), defaultdict(list)
    for file in files:
        row = known.get(Path(file).stem)
        if row is not None and row.seconds:
            runs = [seconds_of(ETSP, "solve", file, "--seed", seed) for seed in "012"]
            ratios[row.suite].append(row.seconds * float(scale) / statistics.median(runs))
    for suite, own in ratios.items():
        mean = statistics.geometric_mean(own)
        print(f"{suite}: {len(own)} instances, {mean:.2f} times as fast (least {min(own):.2f})")


if __name__ == "__main__":
    if sys.argv[1] == "--baseline":
        beside_baseline(*sys.argv[2:])
    else:
        beside_numpy(sys.argv[1:])
