"""Time the reading of large tables beside NumPy's, and measure its memory.

    python scripts/time_reading.py

Each reading runs in a process of its own, whose peak memory is reported. Needs Linux or macOS.
"""

import gzip
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

PLACES, ROWS, RUNS = 2000, 1_000_000, 5
CHILD = """
import resource, sys, time
import numpy as np
import etsp
path, seconds = sys.argv[1], []
for _ in range({runs}):
    started = time.perf_counter()
    try:
        {call}
    except etsp.InputError:
        assert path.endswith(".gz")
    seconds.append(time.perf_counter() - started)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(min(seconds), peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
"""


def write_files(folder: Path) -> Iterator[tuple[Path, str | None]]:
    """Each with the arguments that `np.loadtxt` needs for it, if it can read it."""
    random = np.random.default_rng(0)
    points = 1000 * random.random((PLACES, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    for name, form, mark in (
        ("whole.txt", "%d", " "),
        ("whole.csv", "%d", ","),
        ("aligned.txt", "%6d", " "),
        ("decimals.csv", "%.3f", ","),
        ("savetxt.txt", "%.18e", " "),
    ):
        np.savetxt(folder / name, matrix + 1 - np.eye(PLACES), form, mark)
        yield folder / name, f"delimiter={mark.strip() or None!r}"
    names = [f"Stop {k}" for k in range(PLACES)]
    rows = (folder / "whole.csv").read_text().splitlines()
    lines = [",".join(["", *names]), *map(",".join, zip(names, rows, strict=True))]
    (folder / "named.csv").write_text("\n".join(lines))
    yield folder / "named.csv", f"delimiter=',', skiprows=1, usecols=range(1, {PLACES + 1})"
    with open(folder / "stops.csv", "w") as file:
        file.write("name,x,y\n")
        for k, (x, y) in enumerate(1000 * random.random((ROWS, 2))):
            file.write(f"Stop {k},{x},{y}\n")
    yield folder / "stops.csv", None
    (folder / "empty.json.gz").write_bytes(gzip.compress(b"[" + b"[]," * 5_000_000 + b"[]]"))
    yield folder / "empty.json.gz", None


def measure(call: str, path: Path, runs: int) -> list[float]:
    command = [sys.executable, "-c", CHILD.format(call=call, runs=runs), str(path)]
    return [float(word) for word in subprocess.check_output(command, text=True).split()]


def main() -> None:
    if len(sys.argv) > 1:  # A process inherits its parent's peak, so the parent stays small.
        for path, arguments in write_files(Path(sys.argv[1])):
            print(path, arguments or "", sep="\t")
        return
    with tempfile.TemporaryDirectory() as folder:
        listing = subprocess.check_output([sys.executable, __file__, folder], text=True)
        for name, arguments in (line.split("\t") for line in listing.splitlines()):
            path = Path(name)
            seconds, megabytes = measure("etsp.read(path)", path, RUNS if arguments else 1)
            line = f"{path.name:<14} {seconds:6.3f} s {megabytes:5.0f} MB"
            if arguments:
                theirs, _ = measure(f"np.loadtxt(path, {arguments})", path, RUNS)
                line += f"   np.loadtxt {theirs:6.3f} s, ratio {seconds / theirs:.2f}"
            print(line)


if __name__ == "__main__":
    main()
