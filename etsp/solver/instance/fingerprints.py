"""Digests that tell whether saved work belongs to a problem, and to its costs.

Checkpoints hold them, so what goes into one must stay as it is.
"""

import hashlib

import numpy as np

from ...problem import Problem
from ...support.arrays import little_endian
from ...variant import Variant
from .instance import Instance

_PROBED_PAIRS = 4096


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(f"{part.dtype.kind}{part.itemsize}{part.shape}".encode())
            digest.update(little_endian(part))
        else:
            digest.update(f"{part.hex() if isinstance(part, float) else part};".encode())
    return digest.hexdigest()


def problem_fingerprint(problem: Problem, variant: Variant) -> str:
    """Of all that decides which tour is shortest. Names, labels and the depot do not."""
    matrix = problem._matrix
    numbers = (
        (problem.points, problem._from_corner)
        if matrix is None
        else (matrix.entries, matrix.missing)
    )
    edges = (
        np.unique(ends, axis=0).astype(np.int32) for ends in (variant.fixed, variant.forbidden)
    )
    return _digest(problem.metric, *numbers, *edges, variant.path, variant.start, variant.end)


def costs_fingerprint(instance: Instance) -> str:
    """Of what the instance's points and costs stand for."""
    geometry, scale = instance.geometry, instance.geometry.scale
    return _digest(
        geometry.rule,
        geometry.numbers,
        float(geometry.factor),
        instance.numbering.renumbered,
        scale.exact,
        scale.exponent,
        scale.constant,
        scale.reference,
    )


def pruning_fingerprint(instance: Instance) -> str:
    """Of which optimal tour the pruning rules keep. It calls the core, so no poll may call it.

    Edges that were removed under one way of breaking ties can hold the tour that another keeps.
    """
    steps = np.arange(_PROBED_PAIRS, dtype=np.int64)
    first = steps * 2654435761 % instance.size
    second = (first + 1 + steps * 40503 % (instance.size - 1)) % instance.size
    probes = instance.pruning_costs.of_edges(np.column_stack([first, second]).astype(np.int32))
    return _digest(probes, instance.fixed, instance.blueprint.forbidden)
