"""NumPy's .npy format, holding an n-by-d array of points."""

import io
import math
import tokenize

import numpy as np

from ..errors import InputError
from ..problem import Problem
from ..validation.values import check_size
from .table_layout import chosen_columns


def read_npy(data: bytes, name: str, metric: str | None, columns: list[str] | None) -> Problem:
    file = io.BytesIO(data)
    form = np.lib.format
    try:
        old = form.read_magic(file) == (1, 0)
        shape, fortran, dtype = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(
            file
        )
    except (
        ValueError,
        TypeError,
        SyntaxError,
        RecursionError,
        MemoryError,
        OverflowError,
        tokenize.TokenError,
        Warning,
    ) as error:
        raise InputError(f"the .npy header is damaged ({str(error)!r:.80})") from None
    if dtype.kind not in "fiu":
        raise InputError(f"the array must hold real numbers, not {dtype}")
    if len(shape) != 2 or min(shape) < 0:
        raise InputError(f"the array must have the shape (n, d), not {shape}")
    check_size(*shape)
    if len(data) - file.tell() < math.prod(shape) * dtype.itemsize:
        raise InputError(f"the file is cut off: it is too short for an array of shape {shape}")
    points = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    table = points.reshape(int(shape[0]), int(shape[1]), order="F" if fortran else "C")
    if columns is not None:
        table = table[:, chosen_columns(columns, None, shape[1])]
    return Problem(table, metric or "euclidean", name=name)
