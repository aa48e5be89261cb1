"""The fields of an earlier version of the file, as the present one has them."""

from typing import Any

from ...support.arrays import Indices
from ..cuts.records import KIND_CODES, STAR, each_record
from ..instance.building import Twins
from ..run.proof.records import Record, duals, read_record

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
    _migrate_steps(work)


def _new_code(code: int) -> int:
    """A star of h handles had the code 4 + h."""
    return STAR + KIND_CODES * (code - STAR) if code > STAR else code


def _with_new_codes(records: Indices) -> Indices:
    records = records.copy()
    for record in each_record(records):
        record[1] = _new_code(record.item(1))
    return records


def _migrate_steps(work: Any) -> None:
    """Those of a certified run, which go into a certificate of the present version."""
    trails = [branch["trail"] for branch in work.get("branches", ()) if "trail" in branch]
    trails += work["ledger"]["entries"] if "ledger" in work else ()
    shared = {id(step): step for trail in trails for step in trail[1]}
    migrated = {key: _step_with_new_codes(step) for key, step in shared.items()}
    for trail in trails:
        trail[1] = [migrated[id(step)] for step in trail[1]]


def _step_with_new_codes(step: Record) -> Record:
    kind, arrays = read_record(step)
    if kind != "D":
        return step
    numbers, potentials, order, codes, *rest = arrays
    return duals((numbers, potentials, order, [*map(_new_code, codes.tolist())], *rest))


def _note(name: str) -> str:
    if name in _NOTES_OF_VERSION_1:
        return _NOTES_OF_VERSION_1[name]
    owner, _, note = name.partition(".")
    return f"{_PARTS_OF_VERSION_1.get(owner)}.{note.lstrip('_')}"
