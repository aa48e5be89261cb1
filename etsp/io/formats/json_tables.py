"""The shapes of JSON that are tables: rows, records, columns, and a key for each place."""

from typing import Any

from ...errors import InputError
from ...problem import Problem
from ...validation.columns import names_axes
from ...validation.headings import is_measure
from ...validation.points import check_size
from ..request import Request
from ..source import calling_lines
from ..tables.choosing import read_table
from ..tables.grid import Grid

NULL = "null"
"""Unlike an empty cell, it shows that a distance was left out on purpose."""
DEEPEST = 4
"""Objects within objects. The data of a real file lies no deeper."""


def are_all(values: Any, kind: Any) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)


def holds_data(value: Any) -> bool:
    values = list(value.values()) if isinstance(value, dict) else value
    return isinstance(values, list) and any(isinstance(one, list | dict) for one in values)


def is_numbers(row: Any) -> bool:
    return isinstance(row, list) and all(type(value) in (int, float) for value in row)


def rows_of_object(document: dict[str, Any]) -> list[list[str]] | None:
    """The table of an object that has a key for each column, or for each place."""
    keys, values = list(document), list(document.values())
    columns = {key: value for key, value in document.items() if isinstance(value, list | dict)}
    if names_axes(list(columns)) and not any(map(holds_data, columns.values())):
        lists = [list(one.values()) if isinstance(one, dict) else one for one in columns.values()]
        size = max(map(len, lists))
        cells = [[cell_of(value) for value in one] + [""] * (size - len(one)) for one in lists]
        return [list(columns), *map(list, zip(*cells, strict=True))]
    if len(keys) > 1 and all(map(is_numbers, values)):
        if len(keys) < len(values[0]) and len(keys) < 4:  # Columns with unknown headings.
            return None
        return [[], *([key, *map(cell_of, row)] for key, row in document.items())]
    if (
        len(keys) > 1
        and are_all(values, dict)
        and not any(holds_data(v) for v in values if set(v) <= set(keys))
    ):
        if all(set(value) <= set(keys) for value in values):
            pairs = [
                [key, other, cell_of(value) or NULL]
                for key in keys
                for other, value in document[key].items()
            ]
            return [["from", "to", "distance"], *pairs]
        records = [flat(value) for value in values]
        if all(names_axes(list(record)) for record in records):
            return rows_of_records(
                [{"key": key, **record} for key, record in zip(keys, records, strict=True)]
            )
    return None


def flat(record: dict[str, Any], depth: int = 0) -> dict[str, str]:
    """The keys of inner objects follow those of the outer ones."""
    cells = {}
    for key, value in record.items():
        if isinstance(value, dict) and value.get("type") == "Point":
            at = value.get("coordinates", [])
            cells[key] = "POINT ({} {})".format(*at) if is_numbers(at) and at[1:] else "..."
        elif isinstance(value, dict) and depth < DEEPEST:
            cells.update({f"{key} {inner}": cell for inner, cell in flat(value, depth + 1).items()})
        else:
            cells[key] = NULL if value is None and is_measure(key) else cell_of(value)
    return cells


def rows_of_records(records: list[dict[str, str]]) -> list[list[str]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(records), len(keys))
    return [keys, *([record.get(key, "") for key in keys] for record in records)]


def cell_of(value: Any) -> str:
    if isinstance(value, list | dict):
        return str(value) if is_numbers(value) else "..."
    return "" if value is None else str(value)


def read_rows(rows: list[list[str]], request: Request, first: int = 0) -> list[Problem]:
    """Entries count from 1, so a header that the reader made is row 0."""
    for k, row in enumerate(rows, first):
        if k and not any(row):
            raise InputError(f"entry {k} is empty")
    with calling_lines("entry"):
        return read_table(Grid.of_rows(enumerate(rows, first)), request)
