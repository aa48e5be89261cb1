"""Whether the header of a table of points fits its rows, and what a first row of numbers is."""

from dataclasses import replace

from ...errors import InputError
from ...validation.headings import AXES, axes_in, label_role, role_of
from .grid import WHOLE
from .layout import Table
from .notation import is_figure


def with_fitting_header(table: Table, columns: list[str] | None) -> Table:
    """With a heading for each column, or with none."""
    if table.header is None:
        return _with_numbers_as_header(table, columns)
    (line, cells), width = table.header, table.width
    if not table.known and len(cells) >= width:
        return table
    if len(cells) == width - 1 and _starts_with_row_names(table):
        table = table.headed(["", *cells])  # R and pandas may leave their heading out.
    if _fits(table):
        return table
    bare = replace(table, header=None, known=False)
    if table.borrowed or not table.known:
        return bare
    # Among spaces, a heading may have several words. Its axes then go to the numbers in turn.
    axes = [cell for cell in cells if role_of(cell) in AXES]
    if table.grid.by_spaces and len(axes) == sum(bare.numeric) > sum(map(is_figure, cells)):
        named = iter(axes)
        return table.headed([next(named) if numeric else "?" for numeric in bare.numeric])
    raise InputError(
        f"line {line} has {len(cells)} headings, but line {_usual_line(table)} has {width} values"
    )


def _fits(table: Table) -> bool:
    count = len(table.headings)
    if any(map(is_figure, table.headings[table.width :])):
        return False
    if table.grid.by_spaces or table.borrowed:
        return count == table.width
    # A last column of remarks needs no heading.
    return not any(table.numeric[count:]) and all(
        table.numeric[k] or count >= table.width for k in range(count) if axes_in(table.heading(k))
    )


def _usual_line(table: Table) -> int:
    return table.line(int((table.grid.widths[table.rows] == table.width).argmax()))


def _starts_with_row_names(table: Table) -> bool:
    headings = table.headings
    for k, heading in enumerate(headings, 1):
        if table.numeric[k] == (label_role(heading) == "name") and (
            label_role(heading) == "name" or axes_in(heading)
        ):
            return False
    if not table.numeric[0]:
        return True
    first = table.grid.at(table.rows, 0)
    if (table.grid.sorts[first] != WHOLE).any():
        return False
    quoted = (table.grid.initials(first) == ord('"')).all()
    return bool(quoted or table.grid.counts_up(table.rows, 0))


def _with_numbers_as_header(table: Table, columns: list[str] | None) -> Table:
    """pandas heads unnamed columns 0, 1, ..., which looks like a point. So does a count."""
    grid, below = table.grid, table.rows[1:]
    line, cells = grid.row(table.rows[0])
    if cells == [str(len(below))] and len(below) > 1 and columns is None:
        raise InputError(
            f"line {line} may be a count or a point; remove it, or pass --columns 1 if it is a "
            "point"
        )
    if len(cells) < 2 or cells != [str(k) for k in range(len(cells))]:
        return table
    headed = replace(table, header=grid.row(table.rows[0]), rows=below)
    if columns is not None:
        return headed if "0" in columns and len(below) else table
    if len(below) > 1 and not (grid.sorts[grid.cells_of(below)] == WHOLE).any():
        raise InputError(
            f"line {line} may be a point or the headings {','.join(cells):.40}; pass --columns "
            "with those headings, or with positions counted from 1 if it is a point"
        )
    return table
