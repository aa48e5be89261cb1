"""Cutting runs off at chosen places, and resuming them."""

import contextlib
import itertools
import sys
from types import SimpleNamespace
from unittest import mock

from etsp.result import Status
from etsp.solver.checkpoint.container import Container
from etsp.solver.regions.dealing import Deal
from etsp.solver.run.progress import Stop
from etsp.solver.search import opening, resuming
from etsp.solver.search.frontier import Frontier

from .solving import solve_with


def tree_of(path):
    with open(path, "rb") as file:
        return Container().decode(file)


def stage_of(path):
    work = tree_of(path)["work"]
    if work.get("shares"):
        return "regions"
    if "branches" not in work:
        return "opening" if "potentials" in work else "none"
    if len(work["branches"]) == 1 and not work["branches"][0]["depth"]:
        return "root" if work["branches"][0]["unlisted_bound"] is None else "root, some edges"
    return "amid a branch" if any(b["on"] is None for b in work["branches"]) else "branches"


@contextlib.contextmanager
def stopping_after(pauses):
    """The run stops where it would next be set aside, after so many times."""
    count = itertools.count()

    def counted(function):
        def call(*arguments):
            if next(count) >= pauses:
                raise Stop(Status.STOPPED)
            return function(*arguments)

        return call

    with (
        mock.patch.object(resuming, "set_aside", counted(resuming.set_aside)),
        mock.patch.object(opening, "_leave", counted(opening._leave)),
        mock.patch.object(Deal, "take", counted(Deal.take)),
    ):
        yield


@contextlib.contextmanager
def interrupted_at(line, files):
    """Ctrl-C arrives at that line of those that run in the files with these endings."""
    count = itertools.count()

    def each_line(_, event, __):
        if event == "line" and next(count) == line:
            raise KeyboardInterrupt
        return each_line

    before = sys.gettrace()
    sys.settrace(lambda frame, *_: each_line if frame.f_code.co_filename.endswith(files) else None)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            yield
    finally:
        sys.settrace(before)


def solve_in_slices(problem, settings, path, random, stages, **options):
    """The last result. No bound may fall and no tour grow on the way. It counts the `stages`."""
    path.unlink(missing_ok=True)
    before = None
    for run in itertools.count():
        with stopping_after(random.integers(2, 7) + run**2):
            result = solve_with(problem, settings, checkpoint=path, **options)
        if before is not None:
            assert result.lower_bound >= before.lower_bound or result.status == "optimal"
            assert result.length <= before.length + 1e-9 * abs(before.length)
        assert result.stats["resumes"] == run
        if result.status != "stopped":
            return result
        before = result
        stages[stage_of(path)] += 1


def stand_in_branch(bound, estimate=0):
    """All that a `Frontier` needs of a branch."""
    branch = SimpleNamespace(bound=bound, estimate=estimate, snapshot=SimpleNamespace(bytes=1))
    branch.compact = lambda: branch
    return branch


def frontier_of(branches):
    run = SimpleNamespace(proof=SimpleNamespace(bytes=0), context=SimpleNamespace(bytes_left=99))
    return Frontier(run, branches)
