"""Parsing JSON and JSON Lines, within the limits on input."""

import json
import re
from typing import Any

from ...errors import InputError

_COMMENTS = re.compile(r"(?:(?://|#).*\n+)+(?=[\[{])")
_FREE_CONTAINERS = 200_000
_LEAST_CHARACTERS = 5.5
"""For each list or object, where there are more. A point takes at least 6, as in "[1,2],". An empty
list takes 3, and 20 times that in memory."""


def parse_json(text: str) -> Any:
    """`None` if the text is not meant as JSON. One object on each line gives a list of them."""
    if comments := _COMMENTS.match(text[:10_000]):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    start = text[:1000].lstrip()
    if not start.startswith(("{", "[")):
        return None
    check_containers(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if not re.match(r'[\[\s]*\{\s*"', start):
            return None
        try:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        except (ValueError, RecursionError):
            raise InputError(f"it is not valid JSON: {error!s:.100}") from None


def check_containers(text: str) -> None:
    count = text.count("[") + text.count("{")
    if count <= _FREE_CONTAINERS:
        return
    characters = len(text) - sum(map(text.count, " \t\n"))
    if characters < _LEAST_CHARACTERS * count:
        raise InputError(
            f"the JSON has {count:,} lists and objects with next to nothing in them, which is past "
            f"the limit of {_FREE_CONTAINERS:,}"
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A place whose name is there twice would lose one of its positions."""
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if members[key] != value:
                raise InputError(f"the JSON has the key {key!r:.40} twice in one object")
    return members
