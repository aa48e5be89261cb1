"""Arrays of numbers, and NumPy's .npy and .npz files. Pickled objects are never loaded."""

import io
import math
import tokenize
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...problem import Problem
from ...sources.checking import as_square, check_matrix_size
from ...validation import limits
from ...validation.headings import words_of
from ...validation.points import check_size
from ..readings import Evidence, Reading, choose
from ..request import PAIRS, Request
from ..source import calling_lines
from ..squares import Square, distances_of, evidence_of, hint_at_a_matrix, hint_at_stand_ins
from ..tables.coordinates import chosen_columns
from ..tables.grid import Grid
from ..tables.layout import Table
from ..tables.pairs import as_pairs

PAIR_KEYS = ("edges", "links", "arcs", "pairs")
_MATRIX_KEYS = "matrix matrices distances distance dist dists costs cost durations times"
_POINT_KEYS = (
    "locs loc locations coords coordinates points positions xy nodes cities places stops instances "
    "data features"
)


def is_matrix_key(key: str) -> bool:
    return any(word in _MATRIX_KEYS.split() for word in words_of(key))


def choose_key(keys: list[str], request: Request) -> tuple[str, Request]:
    """Which of a file's named parts to read, and what is left of the request after that."""
    if request.columns is not None and len(request.columns) == 1 and request.columns[0] in keys:
        return request.columns[0], request._replace(columns=None)
    matrices = [key for key in keys if is_matrix_key(key)]
    pairs = [key for key in keys if key.lower() in PAIR_KEYS]
    points = [
        key for key in keys if set(words_of(key)) & set(_POINT_KEYS.split()) and key not in matrices
    ]
    # Points beside their distances only show where those apply.
    wanted = {
        None: matrices or pairs + points,
        "matrix": matrices,
        "points": points,
        "batch": matrices or points,
    }
    candidates = wanted.get(request.format, pairs) or keys
    if len(candidates) != 1:
        raise InputError(
            f"the data may be under {' or '.join(candidates):.200}; choose one with --columns "
            "(columns= in Python)"
        )
    return candidates[0], request


def read_npz(archive: zipfile.ZipFile, request: Request) -> list[Problem]:
    members = {name[:-4]: name for name in archive.namelist() if name.endswith(".npy")}
    key, request = choose_key(list(members), request)
    if "depot" in members and key != "depot":
        request.warn(f"only {key!r:.40} is read, and not the depot")
    request.warn_of_limits(name for name in members if name != key)
    array = parse_npy(archive.read(members[key]))
    if request.format is None and is_matrix_key(key) and array.shape[-1:] == array.shape[-2:-1]:
        request = request._replace(format="matrix")
    return read_array(array, request, f"the array {key:.40}")


def parse_npy(data: bytes) -> NDArray[Any]:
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
    if not 0 < len(shape) < 4 or min(shape) < 0:
        raise InputError(
            f"the array must have the shape (n, d), (n, n) or (batch, n, d), not {shape}"
        )
    if max(math.prod(shape), *shape) > limits.LARGEST_FILE:
        raise InputError(f"an array of the shape {shape} is past the limit of a file's size")
    if len(data) - file.tell() < math.prod(shape) * dtype.itemsize:
        raise InputError(f"the file is cut off: it is too short for an array of shape {shape}")
    numbers = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    return numbers.reshape(list(map(int, shape)), order="F" if fortran else "C")


def read_array(array: NDArray[Any], request: Request, source: str) -> list[Problem]:
    if array.ndim == 1 and request.format == "matrix":
        return [request.matrix(as_square(array), f"a condensed matrix in {source}")]
    if array.ndim == 1 or not array.shape[-1]:
        raise InputError(
            f"the array must have the shape (n, d), (n, n) or (batch, n, d), not {array.shape}; "
            "for a condensed matrix, pass --format matrix"
        )
    if array.ndim == 2 and request.format != "batch":
        return [_read_one(array, request, source)]
    if array.ndim == 2:
        if array.shape[1] % 2:
            raise InputError(f"rows of {array.shape[1]} numbers are not pairs of coordinates")
        array = array.reshape(len(array), array.shape[1] // 2, 2)
    check_size(len(array), 1)
    if not array.size:
        raise InputError("the batch is empty")
    if request.format in (None, "batch"):
        square = array.shape[1] == array.shape[2] and request.columns is None
        matrices = (
            square and _read_one(array[0], request._replace(format=None), source).points is None
        )
        if not square and array.shape[1] < 4 < array.shape[2] and request.format is None:
            raise InputError(
                f"a batch has the shape (batch, n, d), and {array.shape} looks like (batch, d, n); "
                "transpose it, or pass --format points"
            )
        request = request._replace(format="matrix" if matrices else "points")
    if request.format == "points" and request.columns is None:
        places = [f"instance {k}" for k in range(len(array))]
        return request.batch(array, [source] * len(array), places)
    problems = []
    for k, instance in enumerate(array):
        own = request._replace(name=f"{request.name}[{k}]")
        try:
            problems.append(_read_one(instance, own, source))
        except InputError as error:
            raise InputError(f"instance {k}: {error}") from None
    return problems


def _read_one(array: NDArray[Any], request: Request, source: str) -> Problem:
    rows, columns = array.shape
    if request.format == "matrix" and (rows != columns or request.columns is not None):
        raise InputError(f"a matrix is square and is read whole, and the shape is {array.shape}")
    check_size(rows, columns)

    def points(own: Request) -> list[Problem]:
        if own.columns is not None:
            return [own.points(array[:, chosen_columns(own.columns, None, columns)], source)]
        hint_at_a_matrix(array.shape, own)
        return [own.points(array, source)]

    def matrix(own: Request) -> list[Problem]:
        distances = distances_of(Square.of(array))
        hint_at_stand_ins(distances, own)
        return [own.matrix(distances, f"a matrix in {source}")]

    readings: list[Reading | None] = []
    if request.allows("points"):
        summary = f"{rows} points in {columns} dimensions"
        readings.append(Reading("points", summary, Evidence.NUMBERS, points))
    if rows == columns and request.columns is None and request.allows("matrix"):
        check_matrix_size(rows)
        evidence = evidence_of(Square.of(array))
        readings.append(Reading("matrix", "a matrix of distances", evidence, matrix))
    if request.format in PAIRS or (request.format is None and _may_be_pairs(array)):
        grid = Grid.of_rows((k, list(map(str, row))) for k, row in enumerate(array.tolist()))
        readings.append(as_pairs(Table(grid, np.arange(len(grid), dtype=np.int32)), request))
    with calling_lines("row"):
        return choose(filter(None, readings), request)[0]


def _may_be_pairs(array: NDArray[Any]) -> bool:
    ends = array[:, :2].astype(np.float64)
    if array.shape[1] != 3 or not np.isfinite(ends).all() or (ends % 1).any():
        return False
    return len(np.unique(ends)) <= min(len(array), limits.MOST_MATRIX_POINTS)
