from ..support.arrays import Floats

def parse_rows(text: str, count: int, dimension: int) -> tuple[tuple[str, ...], Floats | None]:
    """The ids and the points; `None` unless there are just so many, as csrc/io/rows.h wants."""
