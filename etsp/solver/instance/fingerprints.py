"""Digests that tell whether saved work belongs to a problem, and to its costs.

Checkpoints hold them, so what goes into one must stay as it is.
"""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...problem import Problem, source_of
from ...sources.points import Points
from ...sources.roads import Roads
from ...sources.source import Source
from ...sources.tables import Table
from ...support.arrays import little_endian
from ...support.blocks import blocks
from ...variant import Variant
from .instance import Instance

Bytes: TypeAlias = bytes | memoryview
_PROBED_PAIRS = 4096


def _digest(parts: Iterable[Bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()


def _bytes_of(*parts: object) -> Iterator[Bytes]:
    for part in parts:
        if isinstance(part, np.ndarray):
            yield _heading(part, part.shape)
            yield little_endian(part)
        else:
            yield f"{part.hex() if isinstance(part, float) else part};".encode()


def _heading(array: NDArray[Any], shape: tuple[int, ...]) -> bytes:
    return f"{array.dtype.kind}{array.itemsize}{shape}".encode()


def _numbers_of(source: Source) -> Iterator[Bytes]:
    """A list of pairs gives the bytes of its matrix, some rows at a time."""
    if isinstance(source, Points):
        yield from _bytes_of(source.points, source.from_corner)
        return
    if isinstance(source, Roads):  # Its matrix may not be measured yet.
        yield from _bytes_of(*source.network, source.stops)
        return
    assert isinstance(source, Table)
    for k, empty in enumerate(source.rows(slice(0, 0))):
        if empty is None:
            yield from _bytes_of(None)
            continue
        yield _heading(empty, (len(source), len(source)))
        for rows in blocks(len(source)):
            yield little_endian(np.asarray(source.rows(rows)[k]))


def problem_fingerprint(problem: Problem, variant: Variant) -> str:
    """Of all that decides which tour is shortest. Names, labels and the depot do not."""
    edges = (
        np.unique(ends, axis=0).astype(np.int32) for ends in (variant.fixed, variant.forbidden)
    )
    question = _bytes_of(*edges, variant.path, variant.start, variant.end)
    return _digest(chain(_bytes_of(problem.metric), _numbers_of(source_of(problem)), question))


def costs_fingerprint(instance: Instance) -> str:
    """Of what the instance's points and costs stand for."""
    geometry, scale = instance.geometry, instance.geometry.scale
    renumbered = instance.renumbered
    if renumbered is not None and instance.hub:
        renumbered = np.append(renumbered, instance.size - 1)
    parts = _bytes_of(
        geometry.rule,
        geometry.numbers,
        float(geometry.factor),
        renumbered,
        scale.exact,
        scale.exponent,
        scale.constant,
        scale.reference,
    )
    return _digest(parts)


def pruning_fingerprint(instance: Instance) -> str:
    """Of which optimal tour the pruning rules keep. It calls the core, so no poll may call it.

    Edges that were removed under one way of breaking ties can hold the tour that another keeps.
    """
    steps = np.arange(_PROBED_PAIRS, dtype=np.int64)
    first = steps * 2654435761 % instance.size
    second = (first + 1 + steps * 40503 % (instance.size - 1)) % instance.size
    probes = instance.pruning_costs.of_edges(np.column_stack([first, second]).astype(np.int32))
    return _digest(_bytes_of(probes, instance.fixed, instance.blueprint.forbidden))
