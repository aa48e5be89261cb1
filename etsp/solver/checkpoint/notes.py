"""The notes that a checkpoint holds, each as a number under the name `part.note`.

One that is missing or unknown is passed over, so a release may add notes and drop them.
"""

import math
from typing import Any, TypeVar

from ..search.notes import LoopNotes, OpeningNotes

_Notes = TypeVar("_Notes", LoopNotes, OpeningNotes)

NAMES = {
    LoopNotes: {
        "position": "step tries",
        "last_pass": "work plain_work total_work ahead gain pace stalled patient",
        "cutting": "effort pace promise ahead most_pairs rounds total_work plain_work "
        "hard_work paced_objective pass_rounds pass_work pass_objective",
        "separation": "rounds work",
        "tours": "share credit saved spent stalled",
        "elimination": "depth last_run work gain slices_done",
        "tables": "last_run exhausted",
    },
    OpeningNotes: {
        "breeding": "members each spent ended",
        "ascents": "steps share credit",
        "held_karp": "steps done",
        "regions": "rounds effort round_work bound_work members member_work tour_work share",
    },
}
_RATION = "credit suited"
"""Of each rationed family of cuts, whose name stands for the part."""


def notes_tree(notes: LoopNotes | OpeningNotes) -> dict[str, float]:
    return {key: float(getattr(owner, name)) for key, (owner, name) in _places(notes).items()}


def _places(notes: LoopNotes | OpeningNotes) -> dict[str, tuple[object, str]]:
    parts = [(part, getattr(notes, part), names) for part, names in NAMES[type(notes)].items()]
    if isinstance(notes, LoopNotes):
        parts += [(family, ration, _RATION) for family, ration in notes.separation.rations.items()]
    return {
        f"{part}.{name}": (owner, name) for part, owner, names in parts for name in names.split()
    }


def read_notes(notes: _Notes, tree: Any) -> _Notes:
    """Into fresh ones. Each keeps the type that it has there."""
    for key, (owner, name) in _places(notes).items():
        if math.isfinite(tree.get(key, math.nan)):
            setattr(owner, name, type(getattr(owner, name))(tree[key]))
    return notes
