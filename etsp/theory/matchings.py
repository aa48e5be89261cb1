"""Weighted matchings, and Lemma 6."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from .._core import tables as core
from .._core.support import Context
from ..errors import InputError
from ..validation.arguments import as_list

Matching = Iterable[Sequence[int]]
_Weighted = TypeVar("_Weighted", bound=tuple[Matching, float])


def mates_of(matching: Matching) -> dict[int, int]:
    mates: dict[int, int] = {}
    for pair in as_list(matching, "a matching", "a list of pairs"):
        try:
            first, second = (point.__index__() for point in pair)
        except (AttributeError, TypeError, ValueError):
            raise InputError(f"a matching is made of pairs of indices, not {pair!r:.60}") from None
        if first == second or first in mates or second in mates:
            raise InputError(f"the pair {first}, {second} uses a point of the matching twice")
        mates[first], mates[second] = second, first
    return mates


def _packed(matchings: Iterable[Matching]) -> np.typing.NDArray[np.uint8]:
    all_mates = [mates_of(matching) for matching in matchings]
    place = {end: k for k, end in enumerate(sorted(all_mates[0]))}
    if len(place) > core.MOST_ENDS:
        raise InputError(f"a matching may have up to {core.MOST_ENDS} ends, not {len(place)}")
    for index, mates in enumerate(all_mates):
        if mates.keys() != place.keys():
            raise InputError(f"matching {index} is not on the same points as matching 0")
    return np.array([[place[mates[end]] for end in place] for mates in all_mates], dtype=np.uint8)


def fits(first: Matching, second: Matching) -> bool:
    """Whether the union of two perfect matchings of the same points is one cycle."""
    return core.fits(_packed([first, second]))


def reduce(weighted_matchings: Iterable[_Weighted]) -> list[_Weighted]:
    """Reduce of Lemma 6: a representative subset of `(matching, weight)` pairs, lightest first.

    For every matching of the same k points, the least weight among those that fit it is the same in
    the subset. At most 2^(k/2 - 1) remain. The time grows with that number, and k may be up to 32.
    """
    items = as_list(weighted_matchings, "weighted_matchings")
    for index, item in enumerate(items):
        try:
            _, weight = item
            ordered = bool(weight < 0 or weight >= 0)
        except (TypeError, ValueError, ArithmeticError):
            raise InputError(
                f"entry {index} of weighted_matchings must be a matching and a number, not "
                f"{item!r:.60}"
            ) from None
        if not ordered:
            raise InputError(f"the weight of matching {index} is NaN")
    if not items:
        return []
    packed = _packed(matching for matching, _ in items)
    if packed.shape[1] > core.MOST_REDUCED_ENDS:
        raise InputError(
            f"reduce takes up to {core.MOST_REDUCED_ENDS} points, not {packed.shape[1]}"
        )
    order = sorted(range(len(items)), key=lambda index: items[index][1])
    keep = core.reduce(Context(), packed[order], 0)
    return [items[index] for index, kept in zip(order, keep, strict=True) if kept]
