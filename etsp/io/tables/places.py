"""Tables in which one cell holds a whole point."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...support.arrays import Floats
from ...validation.columns import names_axes
from ...validation.headings import axes_in, words_of
from ..degrees import look_like_degrees, outside_degrees
from ..reference_systems import is_geographic
from ..request import Request
from .grid import TEXT, Grid
from .layout import Table
from .notation import Compound, split_compound

_MOST_COLUMNS = 100
"""That are looked at."""
_OF_PLACES = "gps geo geolocation geopoint location coordinates coordenadas coordonnees koordinaten"
"""Under such a heading, two numbers that look like degrees are a latitude and a longitude."""


def compound_columns(table: Table, request: Request) -> list[int]:
    """Those that hold whole points, unless the headings or the caller choose others."""
    grid, width = table.grid, min(table.columns, _MOST_COLUMNS)
    cells = grid.at(table.sample, range(width))
    whole = grid.hold(cells, split_compound) & (grid.sorts[cells] == TEXT)
    columns = [k for k in range(width) if 2 * whole[:, k].sum() >= len(cells)]
    if request.columns is not None:
        names = [name.casefold() for name in request.columns]
        return [k for k in columns if names in ([str(k + 1)], [table.heading(k).casefold()])]
    return [] if names_axes(table.headings) else columns


def spread_compounds(table: Table, columns: list[int]) -> Table:
    """With a column for each coordinate."""
    if len(columns) > 1:
        raise InputError(
            f"columns {columns[0] + 1} and {columns[1] + 1} both hold points; choose one with "
            "--columns (columns= in Python)"
        )
    grid, column = table.grid, columns[0]
    compounds: list[Compound] = []
    for at, text in enumerate(grid.each_text(grid.at(table.rows, column))):
        where = f"line {table.line(at)}, column {column + 1}"
        if not (found := split_compound(text)):
            raise InputError(f"{where} does not hold a point")
        if compounds and len(found.parts) != len(compounds[0].parts):
            raise InputError(f"{where} has another number of coordinates")
        compounds.append(found)
    headings = [table.heading(k) or "?" for k in range(table.columns)]
    axes = _axes(table.heading(column), compounds, table.texts(column)[0].startswith("["))
    rows = (
        (line, [*cells[:column], *found.parts, *cells[column + 1 :]])
        for (line, cells), found in zip(map(grid.row, table.rows), compounds, strict=True)
    )
    spread = replace(
        table,
        grid=Grid.of_rows(rows, padded=True),
        rows=np.arange(len(compounds), dtype=np.int32),
        units=[],
    )
    return spread.headed([*headings[:column], *axes, *headings[column + 1 :]])


def _axes(heading: str, compounds: list[Compound], square_brackets: bool) -> list[str]:
    """Headings for the parts. Those of unknown meaning get a family of names."""
    count, named = len(compounds[0].parts), axes_in(heading)
    if compounds[0].wkt:
        degrees = outside_degrees(_values(compounds)[:, 1::-1]) is None
        if compounds[0].system and not is_geographic(compounds[0].system):
            degrees = False
        named = ["longitude", "latitude"] if degrees else ["x", "y"]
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
