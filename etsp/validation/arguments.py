"""Checking single arguments, so that a wrong one is named."""

import math
import numbers
import os
from collections.abc import Iterable
from typing import Any, TypeVar

from ..errors import InputError

_T = TypeVar("_T")


def as_list(values: Iterable[_T], name: str, expected: str = "a list") -> list[_T]:
    """A `TypeError` from the caller's own generator is left as it is."""
    try:
        items = iter(values)
    except TypeError:
        raise InputError(f"{name} must be {expected}, not {values!r:.60}") from None
    return list(items)


def as_path(path: object, name: str) -> str:
    text = os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else ""
    if not text or "\0" in text:
        raise InputError(f"{name} must be the path of a file, not {path!r:.60}")
    return text


def as_plain_file(path: object, name: str) -> str:
    """Opening a pipe could wait for ever. A missing file or a folder is left to `open`."""
    text = as_path(path, name)
    if os.path.exists(text) and not (os.path.isfile(text) or os.path.isdir(text)):
        raise InputError(f"{text}: a {name} must be a file, not a pipe or a device")
    return text


def check_kind(value: object, kind: type, name: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {value!r:.60}")


def as_number(name: str, value: Any, default: float, least: float = 0) -> float:
    if value is None:
        return default
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or value < least
        or value != value
    ):
        floor = f" of at least {least:g}" if least >= 0 else ""
        raise InputError(f"{name} must be a number{floor}, not {value!r:.60}")
    if isinstance(value, numbers.Integral):
        return math.inf if int(value) > 1e308 else int(value)
    return float(value)
