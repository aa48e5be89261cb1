"""Writing a certificate: what was asked, the tour, how the costs were made, and the proof."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....io.atomic import write_atomically
from ....problem import Problem
from ....result import Result
from ....variant import Variant
from ...instance.instance import Instance
from ...instance.rows import leaps_of, without_leaps
from .ledger import Ledger
from .records import Record, packed, record

VERSION = 2
_WORK_PER_EDGE = 400
"""Of the conditions: the bytes that the checker holds for one."""


@dataclass(frozen=True)
class Proof:
    """No tour of the instance costs less than `bound`, for the reasons in the ledger."""

    instance: Instance
    ledger: Ledger
    bound: int
    far_points: tuple[int, ...] = ()
    """Two of the instance's, if the way between them proves the tour optimal."""


def write_certificate(
    path: str, problem: Problem, variant: Variant, result: Result, proof: Proof | None
) -> None:
    """Without a `proof` it certifies only the tour. An `OSError` carries the `result`."""
    try:
        write_atomically(path, (part.tobytes() for part in _parts(problem, variant, result, proof)))
    except OSError as error:
        error.result = result  # type: ignore[attr-defined]
        raise


def _parts(
    problem: Problem, variant: Variant, result: Result, proof: Proof | None
) -> Iterator[Record]:
    header: dict[str, Any] = {
        "format": "etsp certificate",
        "version": VERSION,
        "points": len(problem),
        "metric": problem.metric,
        "path": variant.path,
        "start": variant.start,
        "end": variant.end,
        "length": result.length if math.isfinite(result.length) else None,
        "bound": None,
        "exponent": 0,
        "highest": 0,
        "tie_bits": 0,
    }
    kept = offsets = far = leaps = np.empty(0, np.int64)
    steps: Iterable[Record] = ()
    work = _WORK_PER_EDGE * (len(variant.fixed) + len(variant.forbidden))
    if proof is not None:
        instance, geometry = proof.instance, proof.instance.geometry
        if proof.ledger.without_leaps:  # A resumed run may have ended before it forbade them again.
            leaps = leaps_of(geometry.numbers).astype(np.int64)
            instance = without_leaps(instance, 0)
        header.update(
            bound=proof.bound,
            exponent=geometry.scale.exponent,
            highest=geometry.highest,
            tie_bits=instance.tie_bits,
        )
        given = instance.reductions.points_back
        if instance.renumbered is not None:
            kept = given(np.arange(len(geometry.positions), dtype=np.int32)).astype(np.int64)
            if geometry.rule == "rounded" and geometry.scale.exact:
                # Each merged place is compared with all points.
                work += (len(problem) - len(kept)) * len(problem)
        far = given(np.array(proof.far_points, np.int32)).astype(np.int64)
        offsets = offsets if geometry.offsets is None else geometry.offsets
        steps = proof.ledger.proof(proof.bound)
    yield packed(json.dumps(header, separators=(",", ":")).encode() + b"\n")
    arrays = result.tour, variant.fixed, variant.forbidden, far, kept, offsets, leaps
    yield record("Q", *arrays, work=work)
    yield from steps
