"""Working on a subproblem so that a later run can go on from between any two steps."""

import copy
from collections.abc import Callable
from typing import TypeAlias

from ...support.blocks import never
from ..cuts.pool import Pool
from ..run.state import Run
from .branching import Branch
from .loop import Help, Loop
from .settings import Settings

Keep: TypeAlias = Callable[[Branch], None]
"""It is given the subproblem as it stands, between any two steps."""


def solve_branch(
    run: Run, settings: Settings, waiting: Branch, pool: Pool, keep: Keep | None = None
) -> list[Branch]:
    if waiting.bound > run.best.target:
        return []
    loop = loop_of(run, settings, waiting, pool)
    branches = solve_and_keep(loop, keep)
    relaxation = loop.subproblem.relaxation
    priced, _ = relaxation.stock.general(relaxation.prices() > 0)
    pool.add(priced)
    return branches


def loop_of(
    run: Run, settings: Settings, waiting: Branch, pool: Pool, helpers: Help | None = None
) -> Loop:
    return Loop(
        waiting.restore(run, settings.lp),
        settings,
        pool,
        waiting.forecast,
        gain=waiting.gain,
        notes=copy.deepcopy(waiting.notes),
        helpers=helpers,
    )


def solve_and_keep(loop: Loop, keep: Keep | None) -> list[Branch]:
    """As `Loop.solve`, from the step that the loop's notes name."""
    if keep is None:
        return loop.solve()
    subproblem, position = loop.subproblem, loop.notes.position

    def pause() -> None:
        position.tries = 0  # The step has come further than in any run before.
        if not subproblem.closed:
            keep(set_aside(loop))

    subproblem.pause = pause
    try:
        _take_steps(loop, keep)
    finally:
        subproblem.pause = never  # The cycle would hold its memory until the next collection.
    return loop.branches


def _take_steps(loop: Loop, keep: Keep) -> None:
    subproblem, position, steps = loop.subproblem, loop.notes.position, loop.steps
    subproblem.relaxation.solve()
    if position.step:
        subproblem.update_bound()
        position.tries += 1
    while not loop.has_ended:
        keep(set_aside(loop))
        step = steps[position.step % len(steps)]
        # A step that outlasts a whole run is passed over, or no run would get beyond it.
        if position.tries <= 1:
            step()
        elif step == loop.end_a_stall and subproblem.has_all_edges and loop.notes.last_pass.stalled:
            loop.branch(try_tables=False)
        position.step, position.tries = (position.step + 1) % len(steps), 0


def set_aside(loop: Loop) -> Branch:
    subproblem = loop.subproblem
    return Branch(
        subproblem.relaxation.snapshot(),
        on=None,
        side=0,
        bound=subproblem.bound,
        estimate=subproblem.relaxation.objective,
        depth=subproblem.depth,
        forecast=loop.tables.forecast,
        gain=loop.outlook.gain,
        unlisted_bound=subproblem.unlisted_bound,
        notes=copy.deepcopy(loop.notes),
    )
