"""Latitudes and longitudes in tables: both in one cell, and telling degrees from planar numbers."""

import dataclasses
from collections import Counter

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats
from ...validation.columns import names_axes
from ...validation.headings import axes_in, words_of
from ..numbers import is_number
from ..request import Request
from .cells import Grid
from .notation import Compound, split_compound

_SAMPLED_ROWS = 50
"""From the end of a table, where there are no titles."""
_OF_PLACES = "gps geo geolocation geopoint location coordinates coordenadas coordonnees koordinaten"
"""Under such a heading, two numbers that look like degrees are a latitude and a longitude."""


def outside_degrees(points: Floats) -> int | None:
    """The first row that is no latitude and longitude."""
    outside = np.flatnonzero((np.abs(points) > (90, 360)).any(axis=1))
    return int(outside[0]) if len(outside) else None


def look_like_degrees(points: Floats, labelled: bool) -> bool:
    """In either order. Made-up points have few decimals, or fill a square at the origin."""
    if points.shape[1:] != (2,) or not len(points):
        return False
    sizes = np.abs(points).max(axis=0)
    if not 5 < sizes.max() <= 180 or sizes.min() > 90:
        return False
    if (np.round(points, 1) != points).mean() < 0.7:
        return False
    off_the_origin = (np.abs(points).min(axis=0) > np.ptp(points, axis=0) / 2).any()
    return bool(labelled or off_the_origin or (sizes.max() > 100 and points.min() < 0))


def spread_compounds(grid: Grid, request: Request) -> tuple[Grid, str | None]:
    """Give each coordinate a column, if one column holds them together; and name that one."""
    sample = grid.rows[-_SAMPLED_ROWS:]
    counts = Counter(
        k for _, row in sample for k, cell in enumerate(row[:100]) if split_compound(cell)
    )
    columns = sorted(k for k, count in counts.items() if 2 * count >= len(sample) - 3)
    if not columns:
        return grid, None
    first = next(k for k, (_, row) in enumerate(grid.rows) if _compound(row, columns[0]))
    above = [row for row in grid.rows[:first] if not any(map(is_number, row[1]))]
    header = next((row for row in reversed(above) if len(row[1]) > columns[-1]), None)
    headings = header[1] if header else ["?"] * max(len(grid.rows[first][1]), columns[-1] + 1)
    if request.columns is not None:
        names = [name.casefold() for name in request.columns]
        columns = [k for k in columns if names in ([str(k + 1)], [headings[k].casefold()])]
    if not columns or (request.columns is None and names_axes(headings)):
        return grid, None
    if len(columns) > 1:
        raise InputError(
            f"columns {columns[0] + 1} and {columns[1] + 1} both hold points; choose one with "
            "--columns (columns= in Python)"
        )
    column, heading = columns[0], headings[columns[0]]
    rows = [row for row in grid.rows[first:] if _compound(row[1], column) or row[1][0][:1] != "#"]
    if header:
        rows = [row for row in grid.rows[:first] if row[0] > header[0]] + rows
    compounds: list[Compound] = []
    for line, row in rows:
        if not (found := _compound(row, column)):
            raise InputError(f"line {line}, column {column + 1} does not hold a point")
        if compounds and len(found.parts) != len(compounds[0].parts):
            raise InputError(f"line {line}, column {column + 1} has another number of coordinates")
        compounds.append(found)
    axes = _axes(heading, compounds, rows[0][1][column].startswith("["))
    spread = [(header[0] if header else 0, [*headings[:column], *axes, *headings[column + 1 :]])]
    spread += [
        (line, [*row[:column], *found.parts, *row[column + 1 :]])
        for (line, row), found in zip(rows, compounds, strict=True)
    ]
    source = f"column {heading if header else column + 1}"
    return dataclasses.replace(grid, rows=spread, delimiter=grid.delimiter or "\t"), source


def _compound(row: list[str], column: int) -> Compound | None:
    return split_compound(row[column]) if column < len(row) else None


def _axes(heading: str, compounds: list[Compound], square_brackets: bool) -> list[str]:
    """Headings for the parts. Those of unknown meaning get a family of names."""
    count, named = len(compounds[0].parts), axes_in(heading)
    if compounds[0].wkt:
        degrees = outside_degrees(_values(compounds)[:, 1::-1]) is None
        named = ["longitude", "latitude"] if degrees and not compounds[0].projected else ["x", "y"]
    elif len(named) < 2 and set(words_of(heading)) & set(_OF_PLACES.split()):
        values = _values(compounds)
        # GeoJSON's square brackets have the longitude first; everything else the latitude.
        if look_like_degrees(values, True) and not square_brackets:
            named = ["latitude", "longitude"]
    if set(named[:2]) == {"latitude", "longitude"}:
        return [*named[:2], "elevation"][:count]
    if set(named[:2]) == {"x", "y"}:
        return [*named[:2], "z"][:count]
    return [f"part{k + 1}" for k in range(count)]


def _values(compounds: list[Compound]) -> Floats:
    def value(part: str) -> float:
        try:
            return float(part.replace("\u2212", "-").replace(",", "."))
        except ValueError:
            return 0.0

    return np.array([[value(part) for part in found.parts] for found in compounds])
