"""`etsp solve` on several files, or on a batch."""

import argparse
import contextlib
import json
import time
from collections import Counter
from dataclasses import dataclass

from ..errors import InputError
from ..io.batch_writing import check_batch_format, format_batch
from ..io.request import summary
from ..problem import Problem
from ..result import Result
from ..solver.batch.certificates import Certificates
from ..solver.batch.jobs import Job, failure, solve_each
from ..solver.run.parallel.workers import available_cores
from .arguments import read_problems
from .console import SUCCESS, complain, describe, printable, put, say, say_aside
from .destinations import STANDARD_OUTPUT, check_destinations, deliver, teller_beside
from .live import LiveLine
from .report import exit_code, itinerary_of, seconds_of
from .signals import signals
from .wishes import cluster, options_of, variant_of


@dataclass(frozen=True)
class _Entry:
    """One instance of several."""

    file: str
    problem: Problem | None = None
    """`None` if the file could not be read."""
    instance: int | None = None
    """Its place in a batch."""

    @property
    def title(self) -> str:
        return self.file if self.instance is None else f"{self.file}[{self.instance}]"


def _load_several(
    flags: argparse.Namespace, loaded: dict[str, list[Problem]]
) -> tuple[list[_Entry], list[Job], dict[int, Result]]:
    """The entries, a job for each that can be solved, and the results of the others."""
    entries: list[_Entry] = []
    jobs, failures = [], {}
    for file in flags.files:
        try:
            problems = loaded.get(file) or read_problems(flags, file)
        except (InputError, OSError, ImportError) as error:
            failures[len(entries)] = failure(describe(error))
            entries.append(_Entry(file))
            continue
        for number, problem in enumerate(problems):
            try:
                jobs.append(Job(len(entries), problem, variant_of(flags, problem)))
            except InputError as error:
                failures[len(entries)] = failure(str(error))
            entries.append(_Entry(file, problem, number if len(problems) > 1 else None))
    return entries, jobs, failures


def _print_entry(flags: argparse.Namespace, entry: _Entry, result: Result) -> int:
    """Returns its exit code."""
    problem = Problem([]) if entry.problem is None else entry.problem
    if result.error:
        complain(
            "error", result.error if entry.problem is None else f"{entry.title}: {result.error}"
        )
    if flags.json:
        place = {} if entry.instance is None else {"instance": entry.instance}
        record = itinerary_of(problem, result, flags.legs).record()
        say(json.dumps({"file": entry.file, **place, **record}))
    else:
        read = "" if entry.problem is None else f"  ({printable(summary(problem))})"
        line = f"{printable(entry.title)}  {result.status}  {result.length}  {seconds_of(result)}"
        teller_beside(flags.output)(line + read)
    return exit_code(problem, result)


def solve_several(flags: argparse.Namespace, loaded: dict[str, list[Problem]]) -> int:
    """Prints the results in the order of the input, each as soon as those before it are done."""
    started = time.perf_counter()
    check_destinations({"--checkpoint": flags.checkpoint}, *flags.files)
    entries, jobs, results = _load_several(flags, loaded)
    if flags.output is not None:
        check_batch_format(_named_for_format(flags.output), _problems(entries))
    codes = [SUCCESS]
    try:
        _solve(flags, entries, jobs, results, codes)
    finally:
        if flags.output is not None and results:
            _write(flags, entries, results)
    counts = Counter(str(result.status) for result in results.values())
    statuses = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    noun = "files" if len(entries) == len(flags.files) else "instances"
    (say_aside if flags.json else teller_beside(flags.output))(
        f"{len(entries)} {noun} in {time.perf_counter() - started:.2f} s: {statuses}"
    )
    return max(codes)


def _solve(
    flags: argparse.Namespace,
    entries: list[_Entry],
    jobs: list[Job],
    results: dict[int, Result],
    codes: list[int],
) -> None:
    printed = 0
    options = options_of(flags)._replace(checkpoint=None)
    certificates = None if flags.certificates is None else Certificates(flags.certificates)
    with contextlib.ExitStack() as stack:
        keeper = None
        if flags.checkpoint is not None:
            from ..solver.batch.keeper import keeping

            job_at = list(map({job.number: job for job in jobs}.get, range(len(entries))))
            keeper = stack.enter_context(
                keeping(flags.checkpoint, job_at.__getitem__, options, certificates)
            )
            results.update(keeper.results)
        executor = stack.enter_context(cluster(flags.scheduler))
        live = stack.enter_context(LiveLine(flags.quiet))
        solved = solve_each(
            [job for job in jobs if job.number not in results],
            options,
            flags.threads or available_cores(),
            executor,
            certificates=certificates,
            keep_interrupted=True,
        )
        try:
            with contextlib.closing(solved):
                for index, result in solved:
                    results[index] = result
                    if keeper is not None:
                        keeper.add(index, result)
                    live.wipe()
                    while printed in results:
                        codes.append(_print_entry(flags, entries[printed], results[printed]))
                        printed += 1
                    live.show("solved", f"{len(results)} of {len(entries)}")
        except KeyboardInterrupt:
            codes.append(signals.exit_code)
        signals.defer()
    codes += (_print_entry(flags, entries[k], results[k]) for k in sorted(results)[printed:])


def _problems(entries: list[_Entry]) -> list[Problem]:
    return [entry.problem for entry in entries if entry.problem is not None]


def _named_for_format(output: str) -> str:
    return "standard output as .txt" if output == STANDARD_OUTPUT else output


def _write(flags: argparse.Namespace, entries: list[_Entry], results: dict[int, Result]) -> None:
    """If that fails, the tours are printed."""
    signals.defer()
    ordered = [results.get(k) or failure("it was not solved") for k in range(len(entries))]
    name = _named_for_format(flags.output)
    try:
        deliver(flags.output, format_batch(name, _problems(entries), ordered))
    except Exception:
        if not flags.json and flags.output != STANDARD_OUTPUT:
            with contextlib.suppress(OSError):
                put(format_batch(".jsonl", _problems(entries), ordered))
        raise
