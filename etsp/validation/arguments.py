"""Checking arguments that are not numbers, so that a wrong one is named."""

import os
from collections.abc import Iterable
from typing import TypeVar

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


def check_kind(value: object, kind: type, name: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, not {value!r:.60}")
