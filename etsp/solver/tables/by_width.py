"""Running the tables when the width of their hierarchy says so, whatever the gap."""

from collections.abc import Iterator

from ...support.log import log
from ..bound.subproblem import Subproblem
from ..separators.ordering import planning_work
from .settings import TableSettings
from .tabulate import Effort, run_tables

_OVERRUN = 4
"""Times the work that a run was to take. It then gives up, and the next waits for that much."""


def by_width(subproblem: Subproblem, settings: TableSettings) -> Iterator[float]:
    """Before each run, it yields the work that the run is likely to take."""
    relaxation = subproblem.relaxation
    work = 5.0 * planning_work(relaxation.size, len(relaxation.ends))
    while not subproblem.closed:
        yield work
        effort = Effort(settings.most_states, weight=1, most_work=_OVERRUN * work, by_width=True)
        attempt = run_tables(subproblem, settings, effort)
        log.debug("tables forecast at %.2g take %.2g", attempt.forecast, attempt.work)
        attempt.record(subproblem)
        if attempt.forecast == float("inf"):
            return
        work *= _OVERRUN
