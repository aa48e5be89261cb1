"""A benchmark's table, summary, files and plot."""

import csv
import dataclasses
import io
import json
import math
import statistics
from collections.abc import Sequence
from typing import Any

from ..io.writing import as_text
from ..plotting.panels import save
from ..result import relative_gap
from .records import Row

_LINE = "{:<16} {:>6}  {:<10} {:<12} {:>9} {:>9} {:>6}  {}  {}"
HEADING = _LINE.format(
    "instance", "points", "solver", "status", "seconds", "CPU", "MB", "length", ""
).rstrip()
_WHAT_IS_TIMED = {"concorde": "whole process", "baseline": "recorded time"}
"""Of any other solver it is a warm call, which leaves out the start of Python."""


def format_row(row: Row) -> str:
    times = ["-" if time is None else f"{time:.4f}" for time in (row.seconds, row.cpu_seconds)]
    memory = "-" if row.peak_bytes is None else round(row.peak_bytes / 2**20)
    length = "-" if row.length is None else row.length
    note = row.note or _distances(row)
    cells = row.name, row.points or "-", row.solver, row.status, *times, memory, length, note
    return _LINE.format(*cells).rstrip()


def _excess(row: Row, value: float | None) -> float | None:
    return None if value is None or not row.optimum else (value - row.optimum) / abs(row.optimum)


def _distances(row: Row) -> str:
    """Of a run without a proof: how far it is from one."""
    if row.status == "optimal" or row.length is None:
        return ""
    shares = {
        "tour": _excess(row, row.length),
        "bound": _excess(row, row.lower_bound),
        "gap": None if row.lower_bound is None else relative_gap(row.length, row.lower_bound),
    }
    return ", ".join(f"{name} {share:.3%}" for name, share in shares.items() if share is not None)


def summarise(rows: list[Row]) -> list[dict[str, Any]]:
    """For each suite and solver: how many it proved, and its times over etsp's where both did.

    An instance that a solver was not run on does not count against it.
    """
    ours = {
        row.name: row.seconds for row in rows if row.solver == "etsp" and row.status == "optimal"
    }
    summary = []
    for suite, solver in dict.fromkeys((row.suite, row.solver) for row in rows):
        listed = [row for row in rows if (row.suite, row.solver) == (suite, solver)]
        group = [row for row in listed if row.status != "not_run"]
        proved = [row for row in group if row.status == "optimal"]
        ratios = {
            row.name: row.seconds / own
            for row in proved
            if row.seconds and (own := ours.get(row.name))
        }
        entry = {"suite": suite, "solver": solver, "instances": len(group), "proved": len(proved)}
        if len(group) < len(listed):
            entry["not_run"] = len(listed) - len(group)
        if ratios and solver != "etsp":
            entry["timed"] = _WHAT_IS_TIMED.get(solver, "warm call")
            entry["ratio"] = statistics.geometric_mean(ratios.values())
            entry["least_ratio"] = min(ratios.values())
            entry["etsp_loses"] = [name for name, ratio in ratios.items() if ratio < 1]
        excesses = [excess for row in group if (excess := _excess(row, row.length)) is not None]
        if len(proved) < len(group) == len(excesses):
            entry["mean_excess"] = statistics.fmean(excesses)
            entry["at_optimum"] = sum(excess <= 0 for excess in excesses)
        summary.append(entry)
    return sorted(summary, key=lambda entry: str(entry["suite"]))


def format_summary(entry: dict[str, Any]) -> str:
    line = (entry["suite"] or "all") + ": {solver} proved {proved} of {instances}".format(**entry)
    if "not_run" in entry:
        line += ", and was not run on {not_run} more".format(**entry)
    if "mean_excess" in entry:
        line += "; {at_optimum} tours are optimal, and the mean is {mean_excess:.3%} long".format(
            **entry
        )
    if "ratio" in entry:
        line += (
            "; a warm call of etsp is {ratio:.1f} times as fast as its {timed} "
            "(least {least_ratio:.2f})"
        ).format(**entry)
    return line + (
        f", and loses on {', '.join(entry['etsp_loses'])}" if entry.get("etsp_loses") else ""
    )


def as_json(rows: list[Row]) -> str:
    return json.dumps(
        {"rows": [dataclasses.asdict(row) for row in rows], "summary": summarise(rows)}
    )


def as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(field.name for field in dataclasses.fields(Row))
    for row in rows:
        writer.writerow(
            as_text(cell) if isinstance(cell, str) else cell for cell in dataclasses.astuple(row)
        )
    return text.getvalue()


def draw(rows: list[Row], path: str) -> None:
    """Time against size. A cross is a run that ended without a proof."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.add_subplot(
        xlabel="points", ylabel="seconds", title="Time to a proved tour (x: not proved)"
    )
    for number, solver in enumerate(dict.fromkeys(row.solver for row in rows)):
        for proved, marker in ((True, "o"), (False, "x")):
            found = [
                (row.points, row.seconds)
                for row in rows
                if row.solver == solver
                and row.points
                and row.seconds
                and (row.status == "optimal") == proved
            ]
            sizes, seconds = [size for size, _ in found], [time for _, time in found]
            axes.plot(
                sizes,
                seconds,
                marker,
                color=f"C{number}",
                markersize=4,
                alpha=0.75,
                label=solver if proved else None,
            )
    if any(row.points and row.seconds for row in rows):
        axes.set(xscale="log", yscale="log")
        axes.legend(frameon=False)
    axes.grid(alpha=0.25)
    save(figure, path)


def draw_gaps(rows: list[Row], histories: dict[str, Sequence[Sequence[float]]], path: str) -> None:
    """Against time: etsp's proved gap, and its tour's excess, with LKH's last as a star."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.5), layout="constrained")
    gaps, tours = figure.subplots(1, 2, sharex=True, sharey=True)
    colours = {name: f"C{number}" for number, name in enumerate(histories)}
    for row in (row for row in rows if row.name in colours and row.length is not None):
        assert row.length is not None
        own = row.solver == "etsp"
        last = (
            row.seconds or 0,
            row.length,
            -math.inf if row.lower_bound is None else row.lower_bound,
        )
        if not own and not row.solver.startswith("lkh"):
            continue
        moments = [*(histories[row.name] if own else ()), last]
        seconds = [moment[0] for moment in moments]
        for axes, shares in (
            (gaps, [relative_gap(length, bound) for _, length, bound in moments]),
            (tours, [_excess(row, length) for _, length, _ in moments]),
        ):
            percents = [math.nan if share is None else 100 * share for share in shares]
            style, label = ("-", row.name) if own else ("*", None)
            axes.step(seconds, percents, style, where="post", color=colours[row.name], label=label)
    gaps.set(title="Proved gap (stars: LKH's own)", xlabel="seconds", ylabel="per cent")
    tours.set(title="Tour over the optimum", xlabel="seconds")
    gaps.set_yscale("symlog", linthresh=0.01)
    gaps.set_xscale("symlog", linthresh=0.1)
    gaps.set(ylim=(0, 30), xlim=(0, None))
    gaps.yaxis.set_major_formatter("{x:g}")
    gaps.xaxis.set_major_formatter("{x:g}")
    if histories:
        gaps.legend(frameon=False, loc="lower left")
    for axes in (gaps, tours):
        axes.grid(alpha=0.25)
    save(figure, path)
