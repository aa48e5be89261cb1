"""A user's program. `.ci/run` checks it with `mypy --strict` against the wheel, and runs it.

A line with `type: ignore` is a mistake that the types must catch, since mypy reports any such
comment that is not needed.
"""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import assert_type

import numpy as np

import etsp
from etsp.compat import Concorde, Problem, TSPSolver

points = np.random.default_rng(0).random((12, 2))


def with_the_scalars_of_numpy() -> None:
    etsp.solve(points, seed=np.int64(3), threads=np.int32(1), depot=np.argmax(points[:, 1]))
    etsp.solve(points, time_limit=np.int64(9), gap=np.float32(0.01), cutoff=np.float64(99))
    etsp.solve(points, memory_limit=np.int64(2**30), trace=np.any(points > 0))
    etsp.solve_path(points, start=np.argmin(points[:, 0]), end=np.argmax(points[:, 0]))
    etsp.solve(points, fixed_edges=[(np.intp(0), 1)], forbidden_edges=np.array([[2, 3]]))
    etsp.solve_many(points.reshape(3, 4, 2), seed=np.uint64(1), workers=np.int64(2))


def with_files(folder: Path) -> None:
    (folder / "towns.csv").write_text("name,x,y\nA,0,0\nB,3,0\nC,3,4\nD,0,4\n")
    problem = etsp.read(folder / "towns.csv", columns=["x", "y"])
    result = etsp.solve_path(problem, "A", certificate=folder / "proof", checkpoint=folder / "c")
    verdict = etsp.verify(problem, folder / "proof", start=result.tour[0], time_limit=np.int64(9))
    assert_type(verdict.optimal, bool)
    assert_type(result.labels, tuple[str, ...] | None)


def with_results() -> None:
    def is_close(progress: etsp.Progress) -> bool:
        return progress.gap < 0.01

    with ThreadPoolExecutor(2) as pool:
        result = etsp.solve(points.tolist(), method="auto", progress=is_close, executor=pool)
    assert_type(result.length, float)
    assert_type(result.status, etsp.Status)
    etsp.solve(points[result.tour], method="recursive", initial_tour=range(len(points)))


def with_roads_and_a_solver() -> None:
    problem = etsp.Problem.from_graph([("A", "B", 1), ("B", "C", 2)], stops=["A", "C"])
    solver = etsp.Solver(time_limit=9)
    assert_type(solver.solve(problem, depot="C"), etsp.Result)
    assert solver.solve_path(problem, "A").walk == ("A", "B", "C")


def as_with_pyconcorde() -> None:
    xs, ys = 1000 * points.T
    assert_type(TSPSolver.from_data(xs, ys, "EUC_2D").solve(random_seed=np.int64(1)).success, bool)
    assert_type(Concorde().solve(Problem.from_coordinates(xs, ys)).tour, list[int])


def mistakes() -> None:
    etsp.solve(points, method="nonsense")  # type: ignore[arg-type]
    etsp.solve_path(points, method="nonsense")  # type: ignore[arg-type]
    etsp.solve_many([points], method="nonsense")  # type: ignore[arg-type]
    etsp.solve(points, seed=0.5)  # type: ignore[arg-type]
    etsp.solve(points, time_limit="9")  # type: ignore[arg-type]
    etsp.solve_path(points, start=np.float64(1))  # type: ignore[arg-type]
    etsp.solve(points, timelimit=9)  # type: ignore[call-arg]
    etsp.slove(points)  # type: ignore[attr-defined]


if __name__ == "__main__":
    with_the_scalars_of_numpy()
    with tempfile.TemporaryDirectory() as scratch:
        with_files(Path(scratch))
    with_results()
    with_roads_and_a_solver()
    as_with_pyconcorde()
