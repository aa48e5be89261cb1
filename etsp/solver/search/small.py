"""The first attempt on a small input. csrc/small/small.h has the technique."""

from dataclasses import dataclass

import numpy as np

from ..._core import small
from ...support.arrays import Indices
from ...validation.metrics import STEP_TOLERANCE
from ..bound.elementary import bound_along_a_line
from ..bound.root import Start
from ..run.state import Run
from ..small.direct import Findings
from ..tables.settings import TableSettings


@dataclass(frozen=True)
class SmallSettings:
    """But for the size, as in csrc/small/task.h."""

    small_size: int = small.MOST_POINTS
    small_rounds: int = small.DEFAULTS["rounds"]
    small_reach: float = small.DEFAULTS["reach"]
    small_states: int = small.DEFAULTS["states"]
    small_dual_noise: float = small.DEFAULTS["dual_noise"]


def search_small(run: Run, settings: SmallSettings, tables: TableSettings) -> Start | None:
    """Finish the run, or return where the general method is to go on, if that is known."""
    instance, scale = run.instance, run.instance.geometry.scale
    fits = small.FEWEST_POINTS <= instance.size <= settings.small_size and instance.costs.tabulated
    if not fits or run.finished or run.trace is not None or run.context.seconds_left <= 0:
        return None
    with run.phase("tours"):
        bound_along_a_line(run)
    if run.finished:
        return None

    def take(tour: Indices, bound: int) -> None:
        run.offer(tour)
        run.raise_uncertified_bound(bound)

    with run.phase("small"):
        found = small.search(
            instance.costs,
            instance.exchange_costs,
            np.ascontiguousarray(instance.fixed),
            instance.positions,
            lowest=instance.geometry.lowest,
            target=run.target,
            tolerance=0 if scale.exact else STEP_TOLERANCE,
            reference=scale.reference,
            rounding=instance.edges,
            on_progress=take if run.goals.gap or run.goals.progress else None,
            settings={
                "rounds": settings.small_rounds,
                "dual_noise": settings.small_dual_noise,
                "reach": settings.small_reach,
                "states": settings.small_states * (tables.tables and tables.geometric_separators),
                "exchange_depth": small.DEFAULTS["exchange_depth"]
                if tables.exchange_pruning
                else -1,
                "reduce_ends": min(small.DEFAULTS["reduce_ends"], tables.reduce_ends),
            },
        )
    run.stats.update(found.counts)
    if run.context.interrupted:
        run.context.check()
    if found.tour is not None:
        run.offer(found.tour)
    run.raise_uncertified_bound(run.upper if found.complete else found.bound)
    if found.ends is None or found.potentials is None:
        return None
    has_all_edges = found.has_all_edges and run.ledger is None
    return Start(found.ends, found.records, -found.potentials, has_all_edges)


def take_findings(run: Run, findings: Findings) -> Start | None:
    """The same, after a direct search."""
    numbering = run.instance.numbering
    run.stats.update(findings.counts)
    run.move_seconds(findings.seconds, "setup", "small")
    run.offer(numbering.from_problem(findings.order.astype(np.int32)))
    if findings.ends is None or numbering.renumbered is not None:
        return None
    return Start(findings.ends, findings.records)
