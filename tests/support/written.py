"""Known problems, as the csv module, pandas, NumPy and openpyxl write them, and with blemishes."""

import csv
import io
import itertools
import random
from dataclasses import dataclass

import numpy as np

from support.files import workbook

TOWNS = ["Arlow", "Brindle", "Köln", "São Paulo", "New York", "Eskby", "St. Ives", "O'Hare", "Nice"]
STREETS = ["Kiln Road", "Weir Lane", "North 200 West", "Dock St.", "Rue du 8 Mai", "5th Avenue"]
LABELS = (
    lambda draw, k: f"Stop {k + 1}",
    lambda draw, k: f"Unit {draw.randint(1, 40)}, Floor {draw.randint(0, 9)}",
    lambda draw, k: f"{draw.randint(1, 2000)} {draw.choice(STREETS)}",
    lambda draw, k: f"{draw.choice(STREETS)} {draw.randint(1, 200)}",
    lambda draw, k: f"{draw.choice(STREETS)}, {draw.randint(1, 99)}, {draw.choice(TOWNS)}",
    lambda draw, k: draw.choice(TOWNS) + draw.choice(["", " East", " (old)", "-on-Sea"]),
    lambda draw, k: f"{draw.choice(TOWNS)}{draw.choice([';', '; ', '|', ' | ', '/'])}Bay {k}",
    lambda draw, k: f'"The {draw.choice(TOWNS)}" {draw.choice(["Inn", "Yard", "Arms"])}',
    lambda draw, k: f"#{draw.randint(1, 99)} {draw.choice(STREETS)}",
    lambda draw, k: f"{draw.choice('ABCDP')}{draw.choice(['', '-'])}{draw.randint(1, 999)}",
)
NOTES = ["ring first", "gate code 4711", "", "after 9, before 12", "dog; beware", "2nd door"]
SEPARATORS = [",", ";", "\t", "|", " "]
WRITERS = ["csv", "pandas", "numpy", "openpyxl"]


@dataclass
class Case:
    kind: str
    header: list | None
    rows: list
    values: np.ndarray
    """The points, or the distances."""
    labels: list | None
    metric: str = "EXPLICIT"


def labels_of(draw, size):
    styles = LABELS if draw.random() < 0.3 else [draw.choice(LABELS)]
    labels = []
    while len(labels) < size:
        label = draw.choice(styles)(draw, len(labels))
        labels += [label] * (label not in labels)
    return labels


def numbers_of(draw, shape, low, high):
    digits = draw.choice([0, 0, 1, 2, 5, 12])
    values = np.array([draw.uniform(low, high) for _ in range(np.prod(shape))]).reshape(shape)
    return values.round(digits) if digits else values.round().astype(int)


def distances_of(draw, size, symmetric):
    values = numbers_of(draw, (size, size), 1, draw.choice([90, 900, 90_000]))
    np.fill_diagonal(values, 0)
    return np.triu(values) + np.triu(values).T if symmetric else values


def shuffled(draw, columns):
    """The header and the rows, with the columns in any order."""
    names = draw.sample(list(columns), len(columns))
    return names, [list(row) for row in zip(*(columns[name] for name in names), strict=True)]


def points(draw, size, labels):
    if draw.random() < 0.25:
        values = numbers_of(draw, (size, draw.choice([2, 2, 3])), 200, 999)
        rows = values.tolist()
        if labels:
            first = draw.random() < 0.7
            pairs = zip(labels, rows, strict=True)
            rows = [[label, *row] if first else [*row, label] for label, row in pairs]
        return Case("points", None, rows, values, labels, "euclidean")
    axes = draw.choice(["x y", "X Y", "x y z", "lat lon", "Latitude Longitude"]).split()
    values = numbers_of(draw, (size, len(axes)), -80, 80)
    columns = dict(zip(axes, values.T.tolist(), strict=True))
    if labels:
        columns[draw.choice(["name", "Name", "address", "stop"])] = labels
        if draw.random() < 0.3:
            columns["notes"] = [draw.choice(NOTES) for _ in labels]
    if draw.random() < 0.3:
        columns["population"] = [draw.randint(1, 9000) for _ in values]
    metric = "great_circle" if len(axes[0]) > 1 else "euclidean"
    return Case("points", *shuffled(draw, columns), values, labels, metric)


def matrix(draw, size, labels):
    part = draw.choice(["one-way", "whole", "whole", "lower", "upper"])
    values = distances_of(draw, size, part != "one-way")
    rows = [
        [None if {"lower": j > i, "upper": j < i}.get(part) else v for j, v in enumerate(row)]
        for i, row in enumerate(values.tolist())
    ]
    if labels is None:
        return Case("matrix", None, rows, values, None)
    layout = draw.choice(["both", "both", "rows", "columns"])
    if layout == "columns":
        return Case("matrix", labels, rows, values, labels)
    order = list(range(size))
    if layout == "both" and part in ("one-way", "whole") and draw.random() < 0.3:
        draw.shuffle(order)
    rows = [[label, *(row[k] for k in order)] for label, row in zip(labels, rows, strict=True)]
    header = [draw.choice(["", "km", "from/to"]), *(labels[k] for k in order)]
    if layout == "both" and part in ("one-way", "whole") and draw.random() < 0.3:
        header.append("Notes")
        rows = [[*row, draw.choice(NOTES)] for row in rows]
    return Case("matrix", header if layout == "both" else None, rows, values, labels)


def pairs(draw, size, labels):
    symmetric = draw.random() < 0.5
    values = distances_of(draw, size, symmetric)
    names = labels or sorted(draw.sample(range(1, 300), size))
    steps = list((itertools.combinations if symmetric else itertools.permutations)(range(size), 2))
    draw.shuffle(steps)
    rows = [[names[p], names[q], values[p, q].item()] for p, q in steps]
    header = draw.choice(["", "from to km", "source target weight", "Origin Destination Cost"])
    header = header.split() or None
    if header:
        header, rows = shuffled(draw, dict(zip(header, zip(*rows, strict=True), strict=True)))
    return Case("pairs", header, rows, values, list(map(str, names)))


def make(seed):
    """A case, the name of its writer, and its separator."""
    draw = random.Random(seed)
    size, writer, separator = draw.randint(5, 9), draw.choice(WRITERS), draw.choice(SEPARATORS)
    labels = labels_of(draw, size) if draw.random() < 0.85 else None
    case = draw.choice([points, matrix, pairs])(draw, size, labels)
    if writer == "numpy" and any(map(needs_quotes, cells_of(case), itertools.repeat(separator))):
        writer = "csv"  # NumPy has no quotation marks.
    return draw, case, writer, separator


def cells_of(case):
    return [cell for row in [case.header or [], *case.rows] for cell in row]


def needs_quotes(cell, separator):
    return isinstance(cell, str) and (separator in cell or cell[:1] in ('"', "#"))


def written(draw, header, rows, writer, separator):
    """As bytes for openpyxl, and otherwise as text."""
    if writer == "openpyxl":
        return workbook(stops=[header, *rows] if header else rows)
    file = io.StringIO()
    if separator == " ":  # An empty cell would leave no trace.
        rows = [["-" if cell == "" else cell for cell in row] for row in rows]
    if writer == "csv":
        quoting = draw.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL])
        lines = csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n")
        lines.writerows([header, *rows] if header else rows)
    elif writer == "pandas":
        import pandas

        frame = pandas.DataFrame(rows, columns=header)
        frame.to_csv(
            file,
            sep=separator,
            header=bool(header),
            index=bool(header) and header[0] != "" and draw.random() < 0.3,
            decimal="," if separator in ";\t" and draw.random() < 0.4 else ".",
            lineterminator="\n",
        )
    else:
        numeric = all(isinstance(cell, int | float) for row in rows for cell in row)
        cells = [["" if cell is None else cell for cell in row] for row in rows]
        np.savetxt(
            file,
            np.array(cells, float if numeric else object),
            fmt="%.18e" if numeric else "%s",
            delimiter=separator,
            header=separator.join(header or ()),
            comments=draw.choice(["", "# "]),
        )
    return file.getvalue()


def with_damaged_row(draw, case, writer):
    """Rows, one of which has lost or gained a cell, or has text for a number."""
    rows = [list(row) for row in case.rows]
    row = draw.choice(rows)
    at = draw.choice([k for k, cell in enumerate(row) if isinstance(cell, int | float)])
    shifts = [] if writer == "openpyxl" else ["lost", "gained", "cut"]  # Its cells stay in place.
    damage = draw.choice(["text", "empty", "row", *shifts])
    if damage == "lost":
        del row[at]
    elif damage == "gained":
        row.insert(at, row[at] + 1)
    elif damage == "cut":
        del row[max(at, 1 + next(k for k, cell in enumerate(row) if cell not in ("", None))) :]
    elif damage == "empty" and case.kind != "matrix":  # There, it says that there is no way.
        row[at] = None
    elif damage == "row" and case.kind == "matrix" and case.header:
        place = rows.index(row)
        rows[place : place + 1] = draw.choice([[], [row, row]])
    else:
        row[at] = draw.choice(["#REF!", "#N/A", "n/a", "tbd", f"{row[at]}?", f"~{row[at]}", "1O"])
    return rows


def with_blemished_text(draw, text, separator):
    lines = text.splitlines()
    at = draw.randrange(1 + lines[0].startswith("# "), len(lines))
    cells = next(csv.reader(lines[at : at + 1], delimiter=separator), [])
    other = draw.choice([mark for mark in ",;\t" if mark != separator])
    blemishes = (
        lambda: [draw.choice(["Deliveries", "Round of 3 May", "Depots, north", "Week 12"]), *lines],
        lambda: [*lines[:at], draw.choice(["", " ", "# checked", separator * 2]), *lines[at:]],
        lambda: [*lines, draw.choice(["Source: our survey", "EOF", "Total", "(approximate)"])],
        lambda: [line + draw.choice([" ", separator]) for line in lines],
        lambda: [line + separator for line in lines],
        lambda: [*lines[: at - 1], lines[at - 1] + separator + lines[at], *lines[at + 1 :]],
        lambda: [*lines[:at], other.join(cells), *lines[at + 1 :]],
        lambda: [*lines[:at], '"' + lines[at], *lines[at + 1 :]],
        lambda: ["\ufeff" + lines[0], *lines[1:]],
        lambda: [f"  {line}" for line in lines],
    )
    ending = draw.choice(["\n", "\r\n"])
    return ending.join(draw.choice(blemishes)()) + draw.choice([ending, ""])


def is_equal(problem, case, labelled=True):
    if problem.metric != case.metric:
        return False
    values = problem.points if case.kind == "points" else problem.distances
    if case.kind == "pairs":
        if sorted(problem.labels or ()) != sorted(case.labels):
            return False
        order = [problem.labels.index(label) for label in case.labels]
        values = values[np.ix_(order, order)]
    elif labelled and case.labels and list(problem.labels or ()) != case.labels:
        return False
    return values.shape == case.values.shape and np.allclose(values, case.values, 1e-14, 0)
