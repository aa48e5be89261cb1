"""Time how long workers take to reach a gap on a large instance, and estimate it for more of them.

Usage: python scripts/regions.py FILE GAP [SEED]

It solves on one thread, on two, and on two Dask workers on loopback. The estimate replays the first
of those runs, whose tasks it has timed. It supposes that the same tasks reach the same gap.
"""

import heapq
import pickle
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import fmean
from typing import Any
from unittest import mock

from distributed import Client, LocalCluster

import etsp
from etsp.solver.regions.settings import RegionSettings
from etsp.solver.run.chores import Chore, Chores
from etsp.solver.tours.regions import count_regions

BYTES_PER_SECOND = 10**8
"""Between the caller and all workers together: about a gigabit."""


@dataclass(frozen=True)
class Task:
    kind: str
    """A region's cuts, a region's tours, or the whole tour."""
    seconds: float
    bytes: int
    """Of its input and its result."""


def traced(problem: etsp.Problem, **options: Any) -> tuple[float, list[Task]]:
    """The seconds of a solve on one thread, and its tasks. Measuring their sizes is not counted."""
    tasks: list[Task] = []
    start, measuring = Chores.start, 0.0

    def start_timed(chores: Chores, chore: Chore[Any]) -> None:
        def do(given: Any, context: Any) -> Any:
            nonlocal measuring
            began = time.perf_counter()
            result = chore.do(given, context)
            ended = time.perf_counter()
            sent = (chore.do, result) if chore.is_given_often else (chore.do, given, result)
            kind = "whole" if chore.is_given_often else chore.phase
            tasks.append(Task(kind, ended - began, len(pickle.dumps(sent))))
            measuring += time.perf_counter() - ended
            return result

        start(chores, replace(chore, do=do))

    with mock.patch.object(Chores, "start", start_timed):
        return seconds_of(problem, **options) - measuring, tasks


def seconds_of(problem: etsp.Problem, **options: Any) -> float:
    return float(etsp.solve(problem, **options).stats["time"]["total"])


def spans(tasks: list[Task], size: int, workers: int) -> Iterator[tuple[str, float]]:
    """For each run of tasks of one kind: how long it takes the workers, with the transfers."""
    settings = RegionSettings()
    usual = {"regions": settings.cut_points, "tours": settings.bred_points}
    for kind, group in groupby(tasks, lambda task: task.kind):
        run = list(group)
        transfers = sum(task.bytes for task in run) / BYTES_PER_SECOND
        if kind == "whole":
            yield kind, transfers + sum(task.seconds for task in run)
            continue
        # More workers get smaller regions, whose work is taken to shrink in proportion.
        before, after = (count_regions(size, usual[kind], hands) for hands in (1, workers))
        busy = [0.0] * min(workers, after)
        for number in range(len(run) * after // before):
            seconds = run[number * before // after].seconds * before / after
            heapq.heapreplace(busy, busy[0] + seconds)
        yield kind, transfers + max(busy)


def estimate(total: float, tasks: list[Task], size: int, workers: int) -> str:
    """The bound's tasks wait for the caller. The tours' run beside both."""
    caller = total - sum(task.seconds for task in tasks)
    seconds = dict.fromkeys(("regions", "tours", "whole"), 0.0)
    for kind, span in spans(tasks, size, workers):
        seconds[kind] += span
    bound, tours = caller + seconds["regions"], seconds["whole"] + seconds["tours"]
    return (
        f"{workers} workers, estimated: {total / (bound + tours):.1f} to "
        f"{total / max(bound, tours):.1f} times as fast. The caller takes {caller:.0f} s, the "
        f"regions' cuts {seconds['regions']:.0f} s, populations of the whole "
        f"{seconds['whole']:.0f} s, and those of regions {seconds['tours']:.0f} s"
    )


def main(file: str, gap: str, seed: str = "0") -> None:
    problem = etsp.read(file)
    options: dict[str, Any] = {"gap": float(gap), "seed": int(seed)}
    one, tasks = traced(problem, **options)
    print(f"one thread: {one:.1f} s", flush=True)
    for kind in sorted({task.kind for task in tasks}):
        some = [task for task in tasks if task.kind == kind]
        seconds, size = fmean(task.seconds for task in some), fmean(task.bytes for task in some)
        print(f"  {kind}: {len(some)} tasks of {seconds:.2f} s, {size / 1e6:.1f} MB")
    print(estimate(one, tasks, len(problem), 64), flush=True)
    two = seconds_of(problem, threads=2, **options)
    print(f"two threads: {two:.1f} s, {one / two:.2f} times as fast", flush=True)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        two = seconds_of(problem, executor=client, **options)
    print(f"two Dask workers: {two:.1f} s, {one / two:.2f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
