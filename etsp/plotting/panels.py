"""Pictures of a tour, and of how it was proved."""

import importlib.util
import io
import math
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._core.support import Context
from ..errors import InputError
from ..io.atomic import write_atomically
from ..problem import Problem, as_problem, origin_of
from ..result import Result, Trace
from ..solver.instance.building import Recipe, Twins, prepare
from ..support.arrays import Floats, Indices
from ..support.loading import loading
from ..support.text import tamed
from ..validation.arguments import as_path, check_kind
from ..validation.metrics import geo_degrees
from ..variant import as_variant
from .choices import check_panels
from .itinerary import MOST_NAMED_STOPS, draw_itinerary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INK, _FAINT, _ACCENT = "#1f3b57", "#9fb3c8", "#d1495b"
_REGIONS = 9
_HIGHEST_LATITUDE = 85
"""In degrees. Nearer to a pole, no one aspect suits a map."""
_LONGEST_NAME = 40
"""In characters. With more, the title is wider than the picture."""


def require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise ImportError("pictures need Matplotlib; install it with: pip install matplotlib")


def check_picture_path(path: str) -> str:
    """The format that the path's ending asks for."""
    require_matplotlib()
    with loading():
        from matplotlib.backend_bases import FigureCanvasBase

    ending = os.path.splitext(path)[1][1:].lower() or "png"
    if ending not in FigureCanvasBase.get_supported_filetypes() or ending == "pgf":
        raise InputError(f"{path}: .{ending} is not a picture format; use .png, .svg or .pdf")
    return ending


def save(figure: "Figure", path: str) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=check_picture_path(path), dpi=110)
    write_atomically(path, picture.getvalue())


def plot(
    points_or_problem: ArrayLike | Problem,
    result: Result,
    file: str | os.PathLike[str] | None = None,
    *,
    show: str | Sequence[str] = (),
) -> "Figure":
    """Draw a result's tour in 2-D or 3-D. Needs Matplotlib.

    More dimensions are projected to three, and a matrix's points are placed by their distances.
    Up to 120 stops with labels get their names, a mark at the start, and arrows.

    Args:
        file: Where to save the picture. Without it, the figure is pyplot's, ready for `show()`.
        show: More panels, for a result of `solve(..., trace=True)`: `"edges"` that survived
            thinning, the `"separators"` of the last tables, and the `"bounds"` over time.
    """
    require_matplotlib()
    panels = check_panels(show)
    check_kind(result, Result, "result")
    path = None if file is None else as_path(file, "file")
    problem, trace = as_problem(points_or_problem, None, None), result._trace
    if panels and trace is None:
        raise InputError(f"to show {panels[0]}, solve with trace=True")
    if len(result.tour) not in (0, len(problem)):
        raise InputError(
            f"the result has {len(result.tour)} points, but the problem has {len(problem)}"
        )
    places = _places(problem)
    count = 1 + len(panels)
    rows, columns = (2, 2) if count == 4 else (1, count)
    figure = _new_figure(file is None, figsize=(5.6 * columns, 5.2 * rows), layout="constrained")
    for number, panel in enumerate(("tour", *panels), 1):
        solid = places.shape[1] == 3 and panel != "bounds"
        axes = figure.add_subplot(rows, columns, number, projection="3d" if solid else None)
        if panel != "bounds":
            axes.set_aspect(_aspect(problem, places), adjustable="datalim")
        if panel == "tour":
            _draw_tour(axes, places, problem, result)
        elif trace is not None:
            {"edges": _draw_edges, "separators": _draw_separators, "bounds": _draw_bounds}[panel](
                axes, places, trace
            )
    if path is not None:
        save(figure, path)
    return figure


def _new_figure(managed: bool, **options: Any) -> "Figure":
    if managed:
        with loading():
            from matplotlib import pyplot

        return pyplot.figure(**options)
    with loading():
        from matplotlib.figure import Figure

    return Figure(**options)


def _places(problem: Problem) -> Floats:
    if not len(problem):
        return np.empty((0, 2))
    points = problem.points
    if points is None:
        return prepare(Context(), problem, as_variant(problem), Recipe(Twins.NEVER)).positions[
            : len(problem), :2
        ]
    if _is_a_map(problem):
        latitudes, longitudes = (geo_degrees(points) if problem.metric == "GEO" else points).T[:2]
        return np.column_stack([_unwrapped(longitudes), latitudes])
    if points.shape[1] > 3:
        centred = points - points.mean(axis=0)
        points = centred @ np.linalg.svd(centred, full_matrices=False)[2][:3].T
    return np.pad(points, ((0, 0), (0, max(0, 2 - points.shape[1]))))


def _is_a_map(problem: Problem) -> bool:
    has_degrees = problem.metric in ("GEO", "great_circle") or origin_of(problem).geographic
    return has_degrees and problem.points is not None and len(problem) > 0


def _unwrapped(longitudes: Floats) -> Floats:
    """The map is cut where no places are, which for Fiji is not at 180 degrees."""
    around = np.sort(longitudes % 360)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    shifted: Floats = longitudes % 360 + 360 * (longitudes % 360 < west)
    return shifted if np.ptp(shifted) < min(np.ptp(longitudes) - 1, 180) else longitudes


def _aspect(problem: Problem, places: Floats) -> Literal["equal"] | float:
    """Away from the equator, a degree of longitude is shorter than one of latitude."""
    if not _is_a_map(problem):
        return "equal"
    middle = (places[:, 1].min() + places[:, 1].max()) / 2
    return 1 / math.cos(math.radians(min(abs(middle), _HIGHEST_LATITUDE)))


def _draw_lines(axes: Any, places: Floats, ends: Indices, **style: Any) -> None:
    gaps = np.full((len(ends), 1, places.shape[1]), np.nan)
    axes.plot(*np.concatenate([places[ends], gaps], axis=1).reshape(-1, places.shape[1]).T, **style)


def _draw_points(axes: Any, places: Floats, title: str) -> None:
    size = float(np.clip(60 / np.sqrt(len(places) + 1), 0.4, 6))
    axes.plot(*places.T, ".", color=_INK, markersize=size)
    axes.set_title(title, parse_math=False)
    if places.shape[1] == 2:
        axes.set_axis_off()


def _draw_tour(axes: Any, places: Floats, problem: Problem, result: Result) -> None:
    order = result.tour if result._open else np.concatenate([result.tour, result.tour[:1]])
    axes.plot(*places[order].T, color=_ACCENT, linewidth=1.3 if len(order) < 3000 else 0.3)
    name = f"{tamed(problem.name, _LONGEST_NAME)}: " if problem.name else ""
    _draw_points(axes, places, f"{name}length {result.length:,.10g}, {result.status}")
    if problem.labels and len(problem) <= MOST_NAMED_STOPS:
        draw_itinerary(axes, places, problem.labels, order, _INK, _ACCENT)


def _draw_edges(axes: Any, places: Floats, trace: Trace) -> None:
    if trace.edges is None:
        _draw_points(axes, places, "The run ended before any thinning")
        return
    _draw_lines(
        axes, places, trace.edges[trace.edges.min(axis=1) >= 0], color=_FAINT, linewidth=0.8
    )
    pairs = len(places) * (len(places) - 1) // 2
    _draw_points(axes, places, f"{len(trace.edges):,} of {pairs:,} edges survive thinning")


def _draw_separators(axes: Any, places: Floats, trace: Trace) -> None:
    if trace.hierarchy is None:
        _draw_points(axes, places, "The run needed no tables")
        return
    ends, children = trace.hierarchy
    regions = _top_regions(len(ends), children.reshape(-1, 2))
    touches = np.zeros(len(places), dtype=np.int64)
    for number, edges in enumerate(regions):
        drawn = ends[edges][ends[edges].min(axis=1) >= 0]
        _draw_lines(axes, places, drawn, color=f"C{number}", linewidth=1.0)
        touches[np.unique(drawn)] += 1
    _draw_points(axes, places, f"The top {len(regions)} regions, and the points that separate them")
    axes.plot(*places[touches > 1].T, "o", color="black", markerfacecolor="white", markersize=4.5)


def _top_regions(edges: int, children: Indices) -> list[Any]:
    """The edges of each node that is left when the largest are split, again and again."""
    sizes = [1] * edges
    for first, second in children.tolist():
        sizes.append(sizes[first] + sizes[second])
    tops = [len(sizes) - 1]
    while sizes[largest := max(tops, key=sizes.__getitem__)] > max(1, 2 * edges // _REGIONS):
        tops.remove(largest)
        tops += children[largest - edges].tolist()
    region = np.full(len(sizes), -1)
    region[tops] = range(len(tops))
    for node in range(len(sizes) - 1, edges - 1, -1):
        if region[node] >= 0:
            region[children[node - edges]] = region[node]
    return [np.flatnonzero(region[:edges] == number) for number in range(len(tops))]


def _draw_bounds(axes: Any, _: Floats, trace: Trace) -> None:
    history = np.array([(p.seconds, p.length, p.lower_bound) for p in trace.history]).reshape(-1, 3)
    final = history[-1, 1] if len(history) else np.inf
    if np.isfinite(final) and final:
        for column, colour, label in ((1, _ACCENT, "best tour"), (2, _INK, "lower bound")):
            percent = 100 * (history[:, column] - final) / abs(final)
            axes.step(history[:, 0], percent, where="post", color=colour, label=label)
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set_ylim(-30, 30)
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.legend(frameon=False)
    axes.set(title="The bounds close", xlabel="seconds", ylabel="from the final length")
    axes.spines[["top", "right"]].set_visible(False)
