"""Time a plain solve, a solve with a certificate, and its check, and give the file's size.

Each figure is the median over the seeds. The ratio is that of the last two together to the first.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import etsp


def measure(problem: etsp.Problem, seed: int, path: Path) -> tuple[float, float, float, int]:
    started = time.perf_counter()
    plain = etsp.solve(problem, seed=seed)
    solved = time.perf_counter()
    etsp.solve(problem, seed=seed, certificate=path)
    certified = time.perf_counter()
    verdict = etsp.verify(problem, path)
    checked = time.perf_counter()
    if not verdict.valid or verdict.gap > 1e-9 or abs(verdict.length / plain.length - 1) > 1e-9:
        raise SystemExit(f"{problem.name}: {verdict} for {plain}")
    return solved - started, certified - solved, checked - certified, path.stat().st_size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--seeds", type=int, default=3)
    flags, rows = parser.parse_args(), []
    line = "{:<16}{:>9.3f}{:>11.3f}{:>9.3f}{:>11,.0f}{:>7.1f}"
    print(f"{'':<16}{'plain':>9}{'certified':>11}{'check':>9}{'bytes':>11}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        measure(etsp.Problem([[0, 0], [0, 1], [1, 0], [1, 1], [2, 3]]), 0, path)  # It loads all.
        for file in flags.files:
            runs = [measure(etsp.read(file), seed, path) for seed in range(flags.seeds)]
            plain, certified, check, size = map(statistics.median, zip(*runs, strict=True))
            rows.append((plain, certified, check, size, (certified + check) / plain))
            print(line.format(Path(file).stem, *rows[-1]), flush=True)
    for name, mean in (("geometric mean", statistics.geometric_mean), ("most", max)):
        print(line.format(name, *map(mean, zip(*rows, strict=True))))


if __name__ == "__main__":
    main()
