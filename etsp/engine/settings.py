"""Every tuning value of the default method. None of them affects whether a proof is valid."""

from collections.abc import Callable
from dataclasses import dataclass

from .._core.context import Context
from .._core.simplex import Simplex
from .lp import LinearProgram


@dataclass(frozen=True)
class Settings:
    """Gaps are counted in mean edges. Work is the core's count, about a nanosecond a unit."""

    tiny_size: int = 64
    tiny_work: int = 30_000

    # Tours.
    first_breadth: int = 6
    first_kicks: float = 0.1
    """For each point."""
    tour_fading: float = 0.7
    least_tour_share: float = 0.25
    work_per_edge: int = 100_000
    delegated_work: int = 30_000_000
    guided_breadth: int = 5
    tour_share: float = 0.35
    """Of the work spent on the bound, for tours guided by the LP."""

    # The bound.
    linear_program: Callable[[Context], LinearProgram] = Simplex
    first_columns: float = 2.5
    """For each point."""
    most_rounds: int = 10**9
    """Of cutting, in one subproblem."""
    pivots_per_row: int = 50
    idle_passes: int = 12
    few_subtours: float = 0.03
    rounds_per_pricing: int = 2
    work_per_pass: int = 1_000_000
    wide_gap: float = 2.0
    parity_cuts: bool = True
    cuts_per_round: float = 0.1
    """For each point."""
    rounds_per_pass: int = 6
    most_effort: int = 4
    row_patience: int = 2
    """Solves for which a cut may be slack before it is deleted."""
    stall: float = 0.03
    """A pass that closes less than this share of the gap makes the search try something else."""

    # Thinning.
    sparse_edges: float = 18
    """For each point: once this few pairs are within the budget, the others are forgotten."""
    centring_sweeps: int = 3
    elimination_depth: int = 5
    branch_elimination_depth: int = 3
    elimination_yield: float = 0.1
    most_branch_effort: int = 1
    branch_stall: float = 0.06
    ample_gain: float = 3
    beam_spacing: float = 2

    # Tables.
    tables: bool = True
    leaf_size: int = 16
    doubt_decay: float = 6.0
    planar_reach: float = 0.62
    spatial_reach: float = 0.3
    reach_decay: float = 0.4
    table_edges: float = 8
    work_per_state: int = 20_000
    first_states: int = 2000
    most_states: int = 400_000
    state_margin: float = 4
    overreach: float = 1.0
    first_beam: int = 200
    last_beam: int = 5000
    beam_reach: float = 2.5
    gain_to_gap: float = 4
    trial_share: float = 0.12
    trial_reach: float = 3
    runs_per_pass: int = 3
    table_share: float = 1.5
    stalled_table_share: float = 8
    elimination_weight: float = 0.5
    elimination_least: float = 0.05
    packing: bool = True
    geometric_separators: bool = True
    reduce_ends: int = 20

    # Branching.
    probed_edges: int = 8
    probe_pivots: int = 60
