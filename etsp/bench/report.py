"""A benchmark's table, summary, files and plot."""

import csv
import dataclasses
import io
import json
import statistics
from typing import Any

from ..io.writing import as_text
from ..plotting.panels import save
from .records import Row

_LINE = "{:<16} {:>6}  {:<10} {:<12} {:>9} {:>6}  {}  {}"
HEADING = _LINE.format(
    "instance", "points", "solver", "status", "seconds", "MB", "length", ""
).rstrip()


def format_row(row: Row) -> str:
    seconds = "-" if row.seconds is None else f"{row.seconds:.4f}"
    memory = "-" if row.peak_bytes is None else round(row.peak_bytes / 2**20)
    length = "-" if row.length is None else row.length
    cells = row.name, row.points or "-", row.solver, row.status, seconds, memory, length, row.note
    return _LINE.format(*cells).rstrip()


def summarise(rows: list[Row]) -> list[dict[str, Any]]:
    """For each suite and solver: how many it proved, and its times over etsp's where both did."""
    ours = {
        row.name: row.seconds for row in rows if row.solver == "etsp" and row.status == "optimal"
    }
    summary = []
    for suite, solver in dict.fromkeys((row.suite, row.solver) for row in rows):
        group = [row for row in rows if (row.suite, row.solver) == (suite, solver)]
        proved = [row for row in group if row.status == "optimal"]
        ratios = {
            row.name: row.seconds / own
            for row in proved
            if row.seconds and (own := ours.get(row.name))
        }
        entry = {"suite": suite, "solver": solver, "instances": len(group), "proved": len(proved)}
        if ratios and solver != "etsp":
            entry["ratio"] = statistics.geometric_mean(ratios.values())
            entry["least_ratio"] = min(ratios.values())
            entry["etsp_loses"] = [name for name, ratio in ratios.items() if ratio < 1]
        summary.append(entry)
    return sorted(summary, key=lambda entry: str(entry["suite"]))


def format_summary(entry: dict[str, Any]) -> str:
    line = (entry["suite"] or "all") + ": {solver} proved {proved} of {instances}".format(**entry)
    if "ratio" in entry:
        line += f"; etsp is {entry['ratio']:.1f} times as fast (least {entry['least_ratio']:.2f})"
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
