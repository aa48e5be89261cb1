"""The tuning values of the tables that tests and ablations change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableSettings:
    tables: bool = True
    geometric_separators: bool = True
    leaf_size: int = 16
    """In edges. So few are better joined greedily than split by geometry."""
    first_room: int = 512
    """In states, of the first pass. With smaller tables, passes cost more than they save."""
    exchange_pruning: bool = True
    reduce_ends: int = 20
    """The most ends for Reduce. Its rows double with every two, and the budget leaves few."""
    lookahead_from: int = 64
    """In states. A join of so large a table is pruned by the tables beside it. 0 turns that off."""
    work_per_state: int = 20_000
    """For each point and each state allowed. A run gives up after it, so that no join runs away."""
    first_states: int = 3000
    """In one table, at least. Up to here planning is most of the work."""
    most_states: int = 1_200_000
    """In one table. A run then takes up to about 2 GB."""
    elimination_weight: float = 0.5
    """Of a run, as in `Effort`, from which edge elimination before it saves more than it costs."""
    planar_reach: float = 0.85
    """In typical edges: the slack that tables are expected to search, before any has run."""
    spatial_reach: float = 0.3
    """The same in three or more dimensions, where separators are wider."""
    least_decay: float = 0
    """Of an edge's uncertainty with its reduced cost, whatever the size."""
    most_pilots: int = 0
    """Hierarchies that are tried on part of the budget before a large run."""
    piloted_from: float = 1e8
    """In work on states, for a large run. Planning one more hierarchy takes about as much."""
    delegated_pass: int = 30_000_000
    """In work. With a pass or a run of this much, a trial is worth a worker's setting up."""
    overrun: float = 3
    """Times the work that a run was judged to be worth. After that it gives up."""
    raced_weight: float = 1
    """Of a run, as in `Effort`, from which the hierarchy decides how long it takes."""
