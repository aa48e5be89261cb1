"""The first attempt on a small input. csrc/small/small.h has the technique."""

from dataclasses import dataclass

import numpy as np

from ..._core import small
from ...support.arrays import Indices
from ..bound.elementary import bound_along_a_line
from ..run.state import Run
from ..tables.settings import TableSettings
from .warm_start import WarmStart


@dataclass(frozen=True)
class SmallSettings:
    """But for the size, as in csrc/small/task.h."""

    small_size: int = small.MOST_POINTS
    small_rounds: int = small.DEFAULTS["rounds"]
    small_reach: float = small.DEFAULTS["reach"]
    small_states: int = small.DEFAULTS["states"]
    small_dual_noise: float = small.DEFAULTS["dual_noise"]


def search_small(
    run: Run, settings: SmallSettings, tables: TableSettings, start: WarmStart
) -> None:
    """Finish the run, or leave in `start` where the general method is to go on."""
    instance, scale = run.instance, run.instance.geometry.scale
    fits = small.FEWEST_POINTS <= instance.size <= settings.small_size and instance.costs.tabulated
    if not fits or run.best.finished or run.trace is not None or run.context.seconds_left <= 0:
        return
    with run.clock.phase("tours"):
        bound_along_a_line(run)
    if run.best.finished:
        return

    def take(tour: Indices, bound: int) -> None:
        run.best.offer(tour)
        run.raise_uncertified_bound(bound)

    with run.clock.phase("small"):
        found = small.search(
            instance.costs,
            instance.exchange_costs,
            np.ascontiguousarray(instance.fixed),
            instance.positions,
            lowest=instance.geometry.lowest,
            target=run.best.target,
            resolution=scale.resolution(instance.edges),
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
    run.stats.update({name: run.stats[name] + count for name, count in found.counts.items()})
    if run.context.interrupted:
        run.context.check()
    if found.tour is not None:
        run.best.offer(found.tour)
    run.raise_uncertified_bound(run.best.upper if found.complete else found.bound)
    if found.potentials is not None:
        start.edges, start.cuts, start.potentials = found.ends, found.records, -found.potentials
        start.has_all_edges = found.has_all_edges and not run.proof.certifies
