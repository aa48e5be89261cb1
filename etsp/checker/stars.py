"""The star inequality. A set is an integer, with a bit for each of its points."""

from collections import Counter
from itertools import pairwise

from .rejection import require

_NO_POINTS = 0
_ALL_POINTS = -1


def need_of_star(handles: list[int], teeth: list[int]) -> int:
    """What the surpluses of all these sets add up to at least, if they form a star.

    There are t distinct teeth, which are disjoint, and t is odd. Take one handle, and let u teeth
    have no edge of the tour inside them that leaves it. The tour leaves the handle at least t - u
    times, and an even number, so the handle's surplus is at least (t - 1) / 2 - u.

    Each way of dividing a tooth without such an edge adds 1 to the tooth's surplus. So that pays
    for the u of all handles, if a tooth is listed as often as handles divide it in any one way.
    """
    for inner, outer in pairwise(handles):
        require(inner & outer == inner, "handles cross")
    # Layer k has the points that handle k is the first to hold. The last has those in no handle.
    layers = [outer & ~inner for inner, outer in pairwise([_NO_POINTS, *handles, _ALL_POINTS])]
    times_listed = Counter(teeth)
    taken = _NO_POINTS
    for tooth, times in times_listed.items():
        require(not tooth & taken, "the teeth of a star overlap")
        taken |= tooth
        met = [k for k, layer in enumerate(layers) if tooth & layer]
        require(met[0] == 0 and met[-1] == len(handles), "a handle does not divide a tooth")
        # All handles between two layers that the tooth meets divide it in the same way.
        for inner, outer in pairwise(met):
            require(outer - inner <= times, "a tooth weighs too little")
    require(len(times_listed) % 2 == 1, "a star has an even number of teeth")
    return len(handles) * (len(times_listed) - 1) // 2
