"""Time the refusal of damaged certificates, and of false ones that are made to be costly."""

import gzip
import sys
import tempfile
import time
from pathlib import Path

import etsp

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.hostile import END, all_pairs_in_a_chain, forge, problem_of, zero_duals

FORGERIES = {
    "zero duals": (50_000, []),
    "a table over all pairs": (40, [("T", all_pairs_in_a_chain(40))]),
    "3,000 waiting branches": (500, [("B", [[0, 1]])] * 3000 + [END] * 3000),
    "3,000 idle eliminations": (500, [("E", [[]])] * 3000),
}


def refuse(name: str, problem: etsp.Problem, path: Path) -> None:
    started = time.perf_counter()
    verdict = etsp.verify(problem, path)
    seconds, size = time.perf_counter() - started, path.stat().st_size
    if verdict:
        raise SystemExit(f"{name}: it was accepted")
    print(f"{name:<26}{len(problem):>7} points{size:>13,} bytes{seconds:>7.2f} s  {verdict.reason}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, problem = Path(folder, "proof"), problem_of(1000)
        etsp.solve(problem, certificate=path)
        honest = path.read_bytes()
        header = gzip.compress(gzip.decompress(honest).partition(b"\n")[0] + b"\n")
        padding = gzip.compress(b"P\1\1" + (2**24).to_bytes(4, "little") + bytes(2**24))
        for name, data in (
            ("cut short", honest[:-1]),
            ("zeros after its end", honest + bytes(10**8)),
            ("a bomb", header + padding * 600),
        ):
            path.write_bytes(data)
            refuse(name, problem, path)
        for name, (size, steps) in FORGERIES.items():
            problem = problem_of(size)
            refuse(name, problem, forge(problem, path, zero_duals(size), *steps, END))


if __name__ == "__main__":
    main()
