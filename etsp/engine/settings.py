"""Every tuning value of the default method. None of them affects whether a proof is valid."""

from collections.abc import Callable
from dataclasses import dataclass

from .._core.context import Context
from .._core.simplex import Simplex
from .lp import LinearProgram


@dataclass(frozen=True)
class Settings:
    """Gaps are counted in mean edges. Work is the core's count, about a nanosecond a unit."""

    # Tours.
    nearest: int = 6
    per_quadrant: int = 1
    first_breadth: int = 6
    first_kicks: float = 0.1
    """For each point."""
    guided_breadth: int = 5
    tour_share: float = 0.15
    """Of the work spent on the bound, for tours guided by the LP."""

    # The bound.
    linear_program: Callable[[Context], LinearProgram] = Simplex
    first_columns: float = 2.5
    """For each point."""
    most_rounds: int = 10**9
    """Of cutting, in one subproblem."""
    subtour_rounds: int = 3
    """Before the first parity cuts."""
    parity_cuts: bool = True
    cuts_per_round: float = 0.25
    """For each point."""
    rounds_per_pass: int = 4
    most_effort: int = 4
    row_patience: int = 2
    """Solves for which a cut may be slack before it is deleted."""
    stall: float = 0.03
    """A pass that closes less than this share of the gap makes the search try something else."""

    # Thinning.
    sparse_edges: float = 12
    """For each point: once this few pairs are within the budget, the others are forgotten."""
    centring_sweeps: int = 3
    elimination_depth: int = 3

    # Tables.
    tables: bool = True
    leaf_size: int = 16
    separator_candidates: int = 4
    doubt_decay: float = 6.0
    first_table_gap: float = 2.5
    table_edges: float = 6
    hope: float = 2.2
    work_per_state: int = 20_000
    first_states: int = 2000
    most_states: int = 400_000
    table_share: float = 1.0
    """Of the work spent on the bound."""
    packing_depth: int = 1
    reduce_ends: int = 20

    # Branching.
    probed_edges: int = 12
    probe_pivots: int = 40
