"""The tuning values of the default method. None of them affects whether a proof is valid."""

from collections.abc import Callable
from dataclasses import dataclass

from .._core.lp import Simplex
from .._core.support import Context
from ..lp.interface import LinearProgram


@dataclass(frozen=True)
class Settings:
    """Gaps are counted in typical edges. Work is the core's count, about a nanosecond a unit.

    A *round* adds cuts and solves the LP. A *pass* is a few rounds, after which the search takes
    stock. Counts marked "a point" are multiplied by the number of points.
    """

    # The search on 1-trees.
    tiny_size: int = 64
    tiny_work: int = 90_000  # a point

    # Tours. Breadth is how many edges at a point Lin-Kernighan may add.
    first_breadth: int = 6
    first_kicks: float = 0.15  # a point
    guided_breadth: int = 5
    tour_share: float = 0.3  # of the work on the bound
    tour_fading: float = 0.7  # of that share, after each search in vain
    least_tour_share: float = 0.25  # of that share
    delegated_work: int = 30_000_000  # of a pass, from which other workers search instead

    # The bound.
    linear_program: Callable[[Context], LinearProgram] = Simplex
    pivots_per_row: int = 50  # a solve that takes more has stalled
    first_columns: float = 3.5  # a point
    most_rounds: int = 10**9  # of cutting, in one subproblem
    rounds_per_pass: int = 6
    rounds_per_pricing: int = 2
    work_per_pass: int = 1_000_000  # in Python, which the core does not count
    parity_cuts: bool = True
    few_subtours: float = 0.04  # a point; with more, no parity cuts are sought
    cuts_per_round: float = 0.1  # a point
    row_patience: int = 2  # solves for which a cut may be slack before it is deleted
    most_effort: int = 4  # of finding parity cuts, at the root; it doubles at each stall
    stall: float = 0.04  # a pass at the root that closes less of the gap has stalled
    wide_gap: float = 2.0  # a wider one counts as this in that test
    branch_stall: float = 0.08  # the same share, below the root
    ample_gain: float = 3  # times the stall's gain; then the effort halves again
    idle_passes: int = 12  # without a better integer bound, which count as a stall too

    # Thinning.
    sparse_edges: float = 18  # a point: the pairs that the root starts to list
    centring_sweeps: int = 3
    work_per_edge: int = 100_000  # of the exchange game at depth 2; half more for each depth
    elimination_depth: int = 8  # the game's deepest; 0 turns it off
    branch_elimination_depth: int = 3
    elimination_yield: float = 0.04  # a game that removes less of the edges goes deeper next time
    elimination_weight: float = 0.5  # of a run of the tables, from which a game comes before it
    elimination_least: float = 0.05  # of the budget: that game skips edges with less slack

    # When to run the tables. The first three make the forecast before any run.
    tables: bool = True
    planar_reach: float = 0.62
    spatial_reach: float = 0.3
    reach_decay: float = 0.4  # the reach falls as this power of the size
    table_share: float = 1.5  # of a pass's work, which a proof may be expected to take
    stalled_table_share: float = 8  # the same, when the alternative is to branch
    trial_share: float = 0.12  # of the work on the bound, for proofs that are expected to fail
    trial_reach: float = 3  # times the forecast reach; at a wider gap there is no trial
    gain_to_gap: float = 4  # the true gap is likely to be this many times a pass's gain
    runs_per_pass: int = 3

    # How large they may be.
    first_states: int = 2000
    most_states: int = 400_000
    state_margin: float = 4  # times the forecast
    work_per_state: int = 20_000  # a point; a run gives up after this
    first_beam: int = 200  # states; they double with each beam
    last_beam: int = 5000
    beam_reach: float = 2.5  # times the forecast reach of small tables
    beam_share: float = 0.12  # of the work on the bound
    beam_widening: float = 1.5  # of the reach, after each beam
    table_edges: float = 8  # a point

    # How they work.
    geometric_separators: bool = True
    leaf_size: int = 16  # edges
    uncertainty_decay: float = 5.0  # exp(-this * an edge's share of the budget)
    packing: bool = True
    reduce_ends: int = 20

    # Branching.
    probed_edges: int = 8
    probe_pivots: int = 60
