"""The fields of an earlier version of the file, as the present one has them."""

from typing import Any

from ...support.arrays import Indices
from ..cuts.records import KIND_CODES, STAR, each_record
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
_NOTES_OF_VERSION_1 = {
    "Tables._last_exact_run": "tables.last_run",
    "Separation._credit": "dominoes.credit",
    "Separation._planar": "dominoes.suited",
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
        if "cuts" in holder:
            holder["cuts"] = _with_new_codes(holder["cuts"])


def _with_new_codes(records: Indices) -> Indices:
    """A star of h handles had the code 4 + h."""
    records = records.copy()
    for record in each_record(records):
        if (code := record.item(1)) > STAR:
            record[1] = STAR + KIND_CODES * (code - STAR)
    return records


def _note(name: str) -> str:
    if name in _NOTES_OF_VERSION_1:
        return _NOTES_OF_VERSION_1[name]
    owner, _, note = name.partition(".")
    return f"{_PARTS_OF_VERSION_1.get(owner)}.{note.lstrip('_')}"
