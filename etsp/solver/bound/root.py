"""The relaxation that the search starts from."""

import numpy as np

from ..._core.bound import Duals, fine_units
from ..._core.cuts import Cuts
from ..._core.support import Graph, among
from ...support.arrays import Floats, Indices, Integers, States
from ...support.edges import FIXED, edge_keys, on_tour, tour_edges, without
from ..run.state import Run
from .program import LpSettings
from .relaxation import LpHint, Relaxation
from .subproblem import Subproblem

_FIRST_COLUMNS = 3.5
"""For each point: the tour's edges, then the shortest. Pricing brings in what else is needed."""
_FIRST_RANKED_COLUMNS = 2.3
"""The same where a Held-Karp bound has ranked the edges."""
_GUESSING_SWEEPS = 6
"""Over all points. Each move changes the best place of its neighbours."""
_LONG_EDGE = 8
"""In median edges. A few longer ones, as between clusters, must not set the scale of all."""
_FINEST_EDGE = 1e-12
"""Of the longest edge. The LP's floating point cannot resolve less."""


def root_subproblem(
    run: Run,
    settings: LpSettings,
    edges: Indices,
    cuts: Indices | None = None,
    potentials: Floats | None = None,
    prices: Floats | None = None,
) -> Subproblem:
    """All tours, with the best tour's edges and these listed. The hints are a `WarmStart`'s."""
    instance = run.instance
    ends, states, edge = _listed(run, edges)
    offsets, columns = None, _FIRST_COLUMNS
    if potentials is not None:
        priced = None if cuts is None or prices is None else (cuts, prices)
        offsets = _guess_duals(run, ends, states, -potentials, priced)
        columns = _FIRST_RANKED_COLUMNS
    elif instance.size >= settings.fewest_guessed:
        offsets = _guess_duals(run, ends, states, _half_of_the_nearest(run, ends))
    relaxation = Relaxation(run, settings, ends, states, edge, offsets)
    first = np.arange(len(ends)) < columns * instance.size
    relaxation.add_columns(np.flatnonzero(first | (states == FIXED)))
    if cuts is not None:
        run.stats["cuts"] += relaxation.add_cuts(cuts)
    if prices is not None:
        relaxation.start_from(relaxation.values, prices)
    return Subproblem(relaxation, run.best.lower)


def root_after(run: Run, settings: LpSettings, edges: Indices, hint: LpHint) -> Subproblem:
    """The same, where the LP has the columns, the cuts and the solution of the hint."""
    ends, states, edge = _listed(run, np.concatenate([hint.ends, without(edges, hint.ends)]))
    relaxation = Relaxation(run, settings, ends, states, edge, hint.point_duals)
    is_hinted = among(ends, hint.ends)
    columns = np.flatnonzero(is_hinted | on_tour(ends, run.best.guide) | (states == FIXED))
    relaxation.add_columns(columns)
    relaxation.add_cuts(hint.records)
    order = np.argsort(keys := edge_keys(hint.ends))
    in_hint = order[keys.searchsorted(edge_keys(ends[is_hinted]), sorter=order)]
    values = np.zeros(len(ends))
    values[is_hinted] = hint.values[in_hint]
    relaxation.start_from(values[columns], hint.cut_duals)
    return Subproblem(relaxation, run.best.lower)


def _listed(run: Run, edges: Indices) -> tuple[Indices, States, float]:
    """The best tour's edges and then the others, their states, and the cost of a typical one."""
    instance, short = run.instance, run.instance.allowed(edges)
    cycle = instance.allowed(tour_edges(run.best.guide))
    ends = np.concatenate([cycle, short[~on_tour(short, run.best.guide)]])
    states = among(ends, instance.fixed).astype(np.int8) * np.int8(FIXED)
    return ends, states, typical_edge(instance.costs.of_edges(cycle))


def _half_of_the_nearest(run: Run, ends: Indices) -> Floats:
    nearest = np.full(run.instance.size, np.inf)
    costs = run.instance.costs.of_edges(ends).astype(np.float64)
    np.minimum.at(nearest, ends.ravel(), costs.repeat(2))
    return np.where(nearest < np.inf, nearest / 2, 0.0)


def _guess_duals(
    run: Run,
    ends: Indices,
    states: States,
    guess: Floats,
    priced: tuple[Indices, Floats] | None = None,
) -> Floats:
    """Such that about the edges that a point needs have negative reduced costs, beside any cuts
    with their prices."""
    instance = run.instance
    ceiling, shift = fine_units(run.best.target, instance.geometry.lowest * instance.edges)
    graph, cuts = Graph(run.context, instance.size, ends), Cuts(run.context, instance.size)
    if priced is not None:
        records, prices = priced
        cuts.add(records)
        guess = np.concatenate([guess, prices])
    duals = Duals(cuts, guess, 2.0**shift, ceiling, shift, run.best.guide)
    reduced = duals.price_edges(graph, instance.costs.of_edges(ends))
    duals.centre(graph, states, reduced, _GUESSING_SWEEPS)
    return duals.numbers[: instance.size] / 2.0**shift


def typical_edge(costs: Integers) -> float:
    """The mean size of a tour's edges, where a few very long ones count for little."""
    positive = np.sort(costs[costs > 0])
    if len(positive):  # Rewards that force edges in can be half of a tour.
        costs = costs[costs > -_LONG_EDGE * float(positive[len(positive) // 2])]
    sizes = np.sort(np.abs(costs[costs != 0]))
    if not len(sizes):
        return 1.0
    longest = _LONG_EDGE * float(sizes[len(sizes) // 2])
    trimmed = float(np.minimum(sizes, longest).sum()) / len(sizes)
    return max(trimmed, float(sizes[-1]) * _FINEST_EDGE)
