"""Running etsp with other settings, and checking what it returns."""

import math
import tempfile
from pathlib import Path

import pytest

from etsp._core.support import Context
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.driver import drive
from etsp.solver.recursive import method as recursive
from etsp.solver.run.options import Control, check_options
from etsp.solver.search.settings import Settings
from etsp.variant import as_variant

from .certificates import assert_certified
from .oracles import length_of


def families_with(name, **changes):
    return tuple(each._replace(**changes) if each.name == name else each for each in FAMILIES)


EARLY_DOMINOES = families_with("dominoes", first_round=0)
WITH_STARS = Settings().changed(
    small_size=0,
    narrow_share=0,
    first_order_work=math.inf,
    tables=False,
    families=families_with("stars", first_round=0, period=1),
)
# Small inputs are usually closed by the first bound. These make the later steps do the work.
POOR_START = {"first_breadth": 0, "tour_share": 0, "small_size": 0, "narrow_share": 0}
BY_CUTS = Settings().changed(small_size=0, first_breadth=0, narrow_share=0)
ON_FEW_PAIRS = Settings().changed(
    **POOR_START, neighbours=2, first_pairs=1, most_rounds=2, leaf_size=3
)
BY_TABLES = Settings().changed(
    **POOR_START,
    most_rounds=0,
    first_room=8,
    leaf_size=2,
    elimination_weight=1e9,
    overrun=1e9,
    planar_reach=1e3,
    spatial_reach=1e3,
)
WITH_FEW_CUTS = Settings().changed(
    **POOR_START,
    most_rounds=2,
    first_room=1,
    lookahead_from=1,
    leaf_size=3,
    elimination_weight=0,
    overrun=1e9,
    planar_reach=1e3,
    spatial_reach=1e3,
)
WITH_TINY_TABLES = Settings().changed(
    **POOR_START,
    most_rounds=1,
    leaf_size=1,
    first_room=1,
    lookahead_from=1,
    first_states=3,
    most_states=6,
    elimination_depth=0,
)
BY_BRANCHING = Settings().changed(**POOR_START, most_rounds=1, tables=False, elimination_depth=0)
BY_ELIMINATION = Settings().changed(**POOR_START, most_rounds=0, tables=False)
AFTER_AN_OPENING = Settings().changed(
    **POOR_START, opening_size=0, first_steps=4, opening_work=2000, fewest_priced_by_tree=0
)
BY_REGIONS = Settings().changed(
    **POOR_START,
    opening_size=0,
    first_steps=1,
    fewest_by_regions=0,
    cut_points=6,
    regional_rounds=2,
    bred_points=9,
    most_bred_whole=0,
    fewest_priced_by_tree=0,
)
AFTER_A_BRIEF_OPENING = Settings().changed(**POOR_START, fewest_ascended=0, brief_steps=3)
BY_ROUGH_DUALS = Settings().changed(
    **POOR_START,
    fewest_leaps=0,
    fewest_guessed=0,
    first_order_work=0,
    families=EARLY_DOMINOES,
    window=6,
    most_rounds=4,
)
BY_SETS = Settings().changed(
    **POOR_START,
    most_rounds=1,
    leaf_size=2,
    first_states=2,
    most_states=2,
    planar_reach=1e3,
    spatial_reach=1e3,
    elimination_depth=0,
    probed_edges=0,
    smallest_set=3,
    first_order_work=3000,
)
SHARING = Settings().changed(
    first_breadth=0,
    small_size=0,
    narrow_share=0,
    most_rounds=4,
    families=EARLY_DOMINOES,
    planar_reach=1e-2,
    spatial_reach=1e-2,
    hurried_rounds=0,
    delegated_work=0,
    delegated_pass=0,
    raced_weight=0,
)
"""With workers, these hand over every step that can be."""
BY_SMALL_TABLES = Settings().changed(small_rounds=0, small_reach=1e3)
HANDED_OVER = Settings().changed(
    small_rounds=1, small_reach=1e3, small_states=2, tour_share=0, narrow_share=0
)
HANDICAPS = {
    "small_tables": BY_SMALL_TABLES,
    "handed_over": HANDED_OVER,
    "opening": AFTER_AN_OPENING,
    "brief_opening": AFTER_A_BRIEF_OPENING,
    "regions": BY_REGIONS,
    "cuts": BY_CUTS,
    "few_pairs": ON_FEW_PAIRS,
    "elimination": BY_ELIMINATION,
    "tables": BY_TABLES,
    "few_cuts": WITH_FEW_CUTS,
    "tiny_tables": WITH_TINY_TABLES,
    "branching": BY_BRANCHING,
    "rough": BY_ROUGH_DUALS,
    "sets": BY_SETS,
}
METHODS = {
    "auto": {"settings": Settings()},
    "recursive": {"settings": recursive.Settings()},
    **{name: {"settings": settings} for name, settings in HANDICAPS.items()},
}


def solve_with(problem, settings, *, certified=False, **options):
    """If `certified`, it also writes a certificate, which must show what the result claims."""
    if not certified:
        return _solve(problem, settings, **options)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        result = _solve(problem, settings, certificate=path, **options)
        assert_certified(problem, result, result.length, path)
    return result


def _solve(
    problem, settings, *, fixed=None, forbidden=None, ends=None, make_context=Context, **options
):
    method = "recursive" if isinstance(settings, recursive.Settings) else "auto"
    variant = as_variant(problem, fixed, forbidden, ends)
    control = Control(settings=settings, make_context=make_context)
    return drive(problem, variant, check_options(method=method, **options), control=control)


def near(length):
    """Integers must be equal; other lengths may differ by the documented tolerance."""
    return length if isinstance(length, int) else pytest.approx(length, rel=1e-9, abs=1e-11)


def assert_valid(result, matrix, optimum, closed=True):
    assert sorted(result.tour.tolist()) == list(range(len(matrix)))
    assert result.length == near(length_of(matrix, result.tour, closed))
    assert result.lower_bound <= optimum or result.lower_bound == near(optimum)


def assert_optimal(result, matrix, optimum, closed=True):
    assert_valid(result, matrix, optimum, closed)
    assert (result.status, result.length, result.gap) == ("optimal", near(optimum), 0)
    assert not closed or result.tour[0] == 0
