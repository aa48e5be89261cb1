"""The fields of an earlier version of the file, as the present one has them."""

from typing import Any

from ..instance.building import Twins

_PARTS_OF_VERSION_1 = {
    "Loop": "position",
    "Pass": "last_pass",
    "Cutting": "cutting",
    "Separation": "separation",
    "GuidedTours": "tours",
    "Elimination": "elimination",
    "Tables": "tables",
    "_Rounds": "breeding",
    "_Ascents": "ascents",
    "HeldKarp": "held_karp",
}


def migrate(tree: Any, version: int) -> None:
    """In place."""
    if version == 1:
        _from_version_1(tree)


def _from_version_1(tree: Any) -> None:
    tree["twins"] = Twins.IN_PLAIN_TOURS if tree.pop("merge") else Twins.NEVER
    tree["sparse"] = False
    work = tree["work"] or {}
    for holder in (work, *work.get("branches", ())):
        if "notes" in holder:
            holder["notes"] = {_note(name): value for name, value in holder["notes"].items()}


def _note(name: str) -> str:
    owner, _, note = name.partition(".")
    return f"{_PARTS_OF_VERSION_1.get(owner)}.{note.lstrip('_')}"
