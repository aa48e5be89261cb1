"""From a problem and its variant to an instance: which reductions are taken, and in what order."""

import enum
import functools
from dataclasses import dataclass, replace

import numpy as np

from ..._core.instance import penalty_for
from ..._core.support import Context
from ...problem import Problem, source_of
from ...sources.points import Points
from ...sources.source import Source
from ...sources.tables import Pairs, Table
from ...support.arrays import Floats
from ...validation.indices import NO_EDGES
from ...variant import Variant
from .coordinates import geometry_of_points
from .geometry import Geometry
from .instance import MOST_POINTS_WITH_MATRIX, Blueprint, Instance, paid_edges
from .matrix import geometry_of_pairs, geometry_of_square
from .reductions.chain import Chain, Question, Step, reduce
from .reductions.constraints import Constraints, leave_out_forbidden
from .reductions.curve import sort_points
from .reductions.direction import double_stops
from .reductions.listing import forget_listing
from .reductions.path import add_hub
from .reductions.twins import merge_twins
from .scale import WholeCosts

_MOST_ROWS_PREPARED_AT_ONCE = 2500
"""Of a matrix. They take a few tenths of a second."""
_SPARSE_SHARE = 0.05
"""Of all steps. With more, a list saves too little memory for its slower look-ups."""
_EMBEDDING_STEPS = 2_000_000
"""For each search for paths. That is a pass over a matrix of 1,400 places."""


class Twins(enum.IntEnum):
    """Where they are merged."""

    NEVER = 0
    IN_PLAIN_TOURS = 1
    """Of points, without constraints. A certificate can state only that."""
    ALWAYS = 2


@dataclass(frozen=True)
class Recipe:
    """The choices that decide an instance's costs. A checkpoint holds them."""

    twins: Twins = Twins.ALWAYS
    sparse: bool = True
    """Whether a long list of pairs may stay one."""
    at_least: float = 0.0
    """What is known of the size of an optimal length."""


def is_slow_to_prepare(problem: Problem) -> bool:
    """If so, `prepare` gives up at the deadline."""
    source = source_of(problem)
    is_large = _rows(source) > _MOST_ROWS_PREPARED_AT_ONCE
    return isinstance(source, Table) and is_large and not _is_sparse(source)


def _is_sparse(table: Table) -> bool:
    few = isinstance(table, Pairs) and len(table.steps) <= _SPARSE_SHARE * len(table) ** 2
    return few and _rows(table) > MOST_POINTS_WITH_MATRIX


def _rows(source: Source) -> int:
    return len(source) * (1 if source.symmetric else 2)


def prepare(
    context: Context, problem: Problem, variant: Variant, recipe: Recipe | None = None
) -> Instance:
    """There must be at least one point."""
    source, recipe = source_of(problem), recipe or Recipe()
    if isinstance(source, Table) and not (recipe.sparse and _is_sparse(source)):
        source = source.square()
    steps: list[Step] = [forget_listing, leave_out_forbidden]
    plain = isinstance(source, Points) and variant.is_plain
    if recipe.twins >= (Twins.IN_PLAIN_TOURS if plain else Twins.ALWAYS):
        steps.append(functools.partial(merge_twins, context))
    chain, question = reduce(Question(source, variant), *steps, sort_points, add_hub, double_stops)

    timed = context if is_slow_to_prepare(problem) else Context()
    geometry = geometry_of(timed, question, recipe.at_least)
    if isinstance(source, Table):
        geometry = replace(geometry, positions=chain.extend(geometry.positions))
    hub = len(geometry.positions) < question.size
    edges = paid_edges(question.size, hub)
    blueprint = Blueprint(
        problem,
        variant,
        Chain(*chain.links, WholeCosts(geometry.scale, edges, source)),
        geometry,
        fixed=np.sort(question.variant.fixed, axis=1),
        forbidden=np.sort(question.variant.forbidden, axis=1),
        hub=hub,
    )
    return Instance(context, blueprint)


def geometry_of(context: Context, question: Question, at_least: float = 0) -> Geometry:
    """With positions for the places alone."""
    source = question.source
    if isinstance(source, Points):
        return geometry_of_points(source)
    assert isinstance(source, Table)
    geometry = geometry_of_pairs(context, source, question) if isinstance(source, Pairs) else None
    geometry = geometry or geometry_of_square(context, source.square(), question, at_least)
    return replace(geometry, positions=_positions(context, question, geometry))


def _positions(context: Context, question: Question, geometry: Geometry) -> Floats:
    if question.source.points is not None:
        return question.source.points
    penalty = penalty_for(geometry.lowest, geometry.highest, question.size)
    costs = geometry.costs(context, constraints=Constraints(False, NO_EDGES, NO_EDGES, penalty))
    return costs.embed(question.arrangement, _EMBEDDING_STEPS)
