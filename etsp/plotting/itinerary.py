"""What a planner needs on the picture of a tour: the names, the start and the direction."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support.arrays import Floats, Integers
from ..support.text import tamed

MOST_NAMED_STOPS = 120
_LONGEST_LABEL = 24
"""In characters."""
_FONT_SIZES = {20: 9.0, MOST_NAMED_STOPS: 5.5}
"""In points, by the number of stops."""
_MOST_ARROWS = 24
_SHAFT = 0.01
"""Of a leg, on either side of its middle. Only the arrow's head shows."""
_MARGIN = 0.12
"""Of the places' extent. The outermost names stand in it."""


def draw_itinerary(
    axes: Any, places: Floats, labels: Sequence[str], order: Integers, ink: str, accent: str
) -> None:
    """The `order` has the start again at its end, unless it is that of a path."""
    size = np.interp(len(labels), list(_FONT_SIZES), list(_FONT_SIZES.values()))
    style = {"fontsize": size, "color": ink, "parse_math": False, "ha": "center", "va": "bottom"}
    for place, label in zip(places, labels, strict=True):
        name = tamed(label, _LONGEST_LABEL)
        if places.shape[1] == 2:
            axes.annotate(name, place, xytext=(0, 3), textcoords="offset points", **style)
        else:
            axes.text(*place, name, **style)
    axes.margins(_MARGIN)
    if len(order):
        start = places[order[:1]].T
        axes.plot(*start, "s", color=accent, markerfacecolor="white", markersize=8, label="start")
        axes.legend(frameon=False, fontsize="small")
        _draw_arrows(axes, places[order], accent)


def _draw_arrows(axes: Any, passed: Floats, colour: str) -> None:
    """On the longest legs, where they hide no stop."""
    legs = np.diff(passed, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    longest = np.argsort(-lengths, kind="stable")[: min(_MOST_ARROWS, np.count_nonzero(lengths))]
    middles, legs = passed[longest] + legs[longest] / 2, legs[longest]
    if passed.shape[1] == 3:
        axes.quiver(*middles.T, *(legs / 4).T, color=colour, arrow_length_ratio=0.6, linewidth=1)
        return
    head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
    head |= {"linewidth": 0, "mutation_scale": 14}
    for middle, leg in zip(middles, legs, strict=True):
        axes.annotate("", middle + _SHAFT * leg, middle - _SHAFT * leg, arrowprops=head)
