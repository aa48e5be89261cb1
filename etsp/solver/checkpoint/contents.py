"""What a checkpoint holds, and its fields in the file. They outlive the classes that they fill."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...support.arrays import Indices
from ..bound.relaxation import Snapshot
from ..cuts.records import Packed
from ..instance.building import Recipe, Twins
from ..regions.shares import Share
from ..run.proof.ledger import Ledger
from ..run.proof.log import ROOT, Entry, Trail
from ..search.branching import Branch
from ..search.notes import LoopNotes, OpeningNotes
from ..search.warm_start import WarmStart
from ..tables.forecast import Forecast
from .notes import notes_tree, read_notes


@dataclass(frozen=True)
class Work:
    """All that is in an instance's own numbers and costs."""

    costs: str
    """Their fingerprint."""
    lower: int
    proved_in_lengths: bool
    guide: Indices | None
    """Where no tour meets the constraints yet."""
    search: WarmStart
    """Where the default method stands. It has its target."""
    ledger: Ledger | None = None


@dataclass(frozen=True)
class Saved:
    problem: str
    """Its fingerprint."""
    tour: Indices | None = None
    lower_bound: float = -math.inf
    """These two are in the problem's own numbers and lengths."""
    runs: int = 0
    seconds: float = math.inf
    """That the last run lasted."""
    counts: dict[str, int] = field(default_factory=dict)
    recipe: Recipe = field(default_factory=Recipe)
    work: Work | None = None


def to_tree(saved: Saved) -> dict[str, Any]:
    work = saved.work
    return {
        "problem": saved.problem,
        "tour": saved.tour,
        "lower_bound": saved.lower_bound if math.isfinite(saved.lower_bound) else None,
        "runs": saved.runs,
        "seconds": saved.seconds,
        "counts": saved.counts,
        "twins": int(saved.recipe.twins),
        "sparse": saved.recipe.sparse,
        "at_least": saved.recipe.at_least,
        "work": work
        and {
            "costs": work.costs,
            "lower": work.lower,
            "proved_in_lengths": work.proved_in_lengths,
            "guide": work.guide,
            "target": work.search.target,
            **_search_tree(work.search),
            **({} if work.ledger is None else {"ledger": _ledger_tree(work.ledger)}),
        },
    }


def _ledger_tree(ledger: Ledger) -> dict[str, Any]:
    entries = [[e.trail.branch, e.trail.steps, e.bound, e.fork] for e in ledger.entries()]
    return {"entries": entries, "without_leaps": ledger.without_leaps}


def _search_tree(search: WarmStart) -> dict[str, Any]:
    if search.branches is not None:
        return {"pruning": search.pruning, "branches": [*map(_branch_tree, search.branches)]}
    if search.opening is not None:
        shares = [share._asdict() for share in search.shares or ()]
        notes = notes_tree(search.opening)
        return {"potentials": search.potentials, "notes": notes, "shares": shares}
    return {}


def _branch_tree(branch: Branch) -> dict[str, Any]:
    snapshot, forecast = branch.snapshot, branch.forecast
    return {
        "ends": snapshot.ends,
        "states": snapshot.states,
        "columns": snapshot.columns,
        **_cuts_tree(snapshot.records),
        "rows": snapshot.rows,
        "basis": snapshot.basis,
        "edge": snapshot.edge,
        "point": snapshot.point,
        "trail": [snapshot.trail.branch, snapshot.trail.steps],
        "on": branch.on,
        "side": branch.side,
        "bound": branch.bound,
        "unlisted_bound": branch.unlisted_bound,
        "depth": branch.depth,
        "estimate": branch.estimate,
        "gain": branch.gain,
        "forecast": [
            forecast.size,
            forecast.states,
            forecast.reach,
            forecast.measured,
            forecast.price,
        ],
        "notes": {} if branch.notes is None else notes_tree(branch.notes),
    }


def _cuts_tree(records: Indices | Packed) -> dict[str, Any]:
    return {"packed_cuts": records.data} if isinstance(records, Packed) else {"cuts": records}


def from_tree(tree: Any) -> Saved:
    """A field of the wrong kind raises one of Python's own errors."""
    bound, work = _either(tree["lower_bound"], int, float, type(None)), tree["work"]
    return Saved(
        str(tree["problem"]),
        None if tree["tour"] is None else _array(tree["tour"], np.int32),
        -math.inf if bound is None else bound,
        int(tree["runs"]),
        float(tree["seconds"]),
        {name: int(count) for name, count in tree["counts"].items()},
        Recipe(Twins(tree["twins"]), bool(tree["sparse"]), _either(tree["at_least"], int, float)),
        work
        and Work(
            str(work["costs"]),
            _either(work["lower"], int),
            _either(work["proved_in_lengths"], bool),
            None if work["guide"] is None else _array(work["guide"], np.int32),
            _search(work),
            _ledger(work["ledger"]) if "ledger" in work else None,
        ),
    )


def _ledger(tree: Any) -> Ledger:
    ledger = Ledger()
    ledger.without_leaps = _either(tree["without_leaps"], bool)
    for branch, steps, bound, fork in tree["entries"]:
        ledger.add(
            Entry(_trail(branch, steps), _either(bound, int), _either(fork, str, type(None)))
        )
    return ledger


def _trail(branch: Any = ROOT, steps: Any = ()) -> Trail:
    return Trail(_either(branch, str), tuple(_array(step, np.int8) for step in steps))


def _search(work: Any) -> WarmStart:
    search = WarmStart(target=_either(work["target"], int))
    if "branches" in work:
        search.branches, search.pruning = [*map(_branch, work["branches"])], str(work["pruning"])
    elif "potentials" in work:
        search.potentials = _array(work["potentials"], np.float64)
        search.opening = read_notes(OpeningNotes(), work["notes"])
        search.shares = [*map(_share, work.get("shares", ()))] or None
    return search


def _share(tree: Any) -> Share:
    return Share(
        _array(tree["points"], np.int32),
        _array(tree["point_duals"], np.float64),
        _array(tree["ends"], np.int32, 2),
        _array(tree["values"], np.float64),
        _array(tree["records"], np.int32),
        _array(tree["cut_duals"], np.float64),
    )


def _branch(tree: Any) -> Branch:
    (rows, columns), point, on = tree["basis"], tree["point"], tree["on"]
    snapshot = Snapshot(
        _array(tree["ends"], np.int32, 2),
        _array(tree["states"], np.int8),
        _array(tree["columns"], np.int32),
        _cuts(tree),
        (_array(rows, np.bool_), _array(columns, np.bool_)),
        float(tree["edge"]),
        point and (_array(point[0], np.float64), _array(point[1], np.float64)),
        _trail(*tree.get("trail", ())),
        None if tree.get("rows") is None else _array(tree["rows"], np.int32),
    )
    size, states, reach, measured, price = tree["forecast"]
    return Branch(
        snapshot,
        on if on is None or isinstance(on, int) else _array(on, np.int32),
        _either(tree["side"], int),
        _either(tree["bound"], int),
        float(tree["estimate"]),
        _either(tree["depth"], int),
        Forecast(int(size), float(states), float(reach), bool(measured), float(price)),
        None if tree["gain"] is None else float(tree["gain"]),
        _either(tree["unlisted_bound"], int, type(None)),
        read_notes(LoopNotes(), tree["notes"]) if tree["notes"] else None,
    )


def _cuts(tree: Any) -> Indices | Packed:
    if "packed_cuts" in tree:
        return Packed(_array(tree["packed_cuts"], np.int8))
    records: Indices = _array(tree["cuts"], np.int32)
    return records


def _either(value: Any, *kinds: type) -> Any:
    if not isinstance(value, kinds):
        raise TypeError(f"{value!r:.40} stands where a {kinds[0].__name__} belongs")
    return value


def _array(value: Any, kind: type, axes: int = 1) -> Any:
    if not isinstance(value, np.ndarray) or value.dtype != kind or value.ndim != axes:
        raise TypeError("an array has the wrong type or shape")
    return value
