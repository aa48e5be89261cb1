"""Writing a batch back with its tours, in the format that a file's ending asks for."""

import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem import Problem
from ..result import Result, Status
from .source import ending_of

TOUR_MARK = "output"
"""In a line of a batch, between the coordinates and the tour."""


def check_batch_format(path: str, problems: Sequence[Problem]) -> None:
    """Raise now what writing would raise after a long run."""
    ending, matrices = ending_of(path), {problem.distances is not None for problem in problems}
    shapes = {np.shape(_numbers(problem)) for problem in problems}
    if ending == "txt" and (True in matrices or any(shape[1] not in (2, 3) for shape in shapes)):
        raise InputError(
            f"{path}: a line of a batch holds points in 2-D or 3-D; use .npz or .jsonl"
        )
    if ending == "npz" and (len(shapes) != 1 or len(matrices) != 1):
        raise InputError(f"{path}: an array holds instances of one shape; use .txt or .jsonl")
    if ending not in ("txt", "npz", "json", "jsonl"):
        raise InputError(f"{path}: etsp writes a batch as .txt, .npz, .json or .jsonl")


def format_batch(path: str, problems: Sequence[Problem], results: Sequence[Result]) -> bytes:
    ending, pairs = ending_of(path), zip(problems, results, strict=True)
    if ending == "npz":
        return _format_arrays(problems, results)
    if ending == "txt":
        return "".join(_line(problem, result) for problem, result in pairs).encode()
    records = [json.dumps({"name": problem.name, **result.to_dict()}) for problem, result in pairs]
    lines = ["[" + ",\n".join(records) + "]"] if ending == "json" else records
    return "".join(line + "\n" for line in lines).encode()


def _numbers(problem: Problem) -> np.typing.NDArray[np.generic]:
    numbers = problem.points if problem.distances is None else problem.distances
    assert numbers is not None
    return numbers


def _line(problem: Problem, result: Result) -> str:
    """The tour counts from 1 and returns to its start, as the data sets in this format have it."""
    words = list(map(repr, _numbers(problem).ravel().tolist()))
    if stops := (result.tour + 1).tolist():
        words += [TOUR_MARK, *map(str, stops if result._open else stops + stops[:1])]
    return " ".join(words) + "\n"


def _format_arrays(problems: Sequence[Problem], results: Sequence[Result]) -> bytes:
    tours = np.full((len(problems), len(problems[0])), -1, np.int64)
    for row, result in zip(tours, results, strict=True):
        row[: len(result.tour)] = result.tour
    key = "points" if problems[0].distances is None else "distances"
    arrays: dict[str, Any] = {
        key: np.array([_numbers(problem) for problem in problems]),
        "tours": tours,
        "lengths": np.array([result.length for result in results]),
        "optimal": np.array([result.status == Status.OPTIMAL for result in results]),
    }
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()
