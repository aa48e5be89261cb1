"""Following a proof's tree from its first step to its last."""

from array import array

from . import rules
from .model import Model
from .reading import Numbers, Reader
from .rejection import Rejected, require

_NO_CHILDREN = memoryview(array("q"))


class Refutation:
    """Suppose that the best tour costs at most `limit`. Every branch must contradict that."""

    def __init__(self, model: Model, limit: int, reader: Reader) -> None:
        self._model = model
        self._reader = reader
        self._exchanges: rules.Exchanges | None = None
        self._waiting = [rules.Subproblem(model.costs, reader.meter, limit)]
        """The last is the branch that the next record belongs to."""

    def follow(self) -> None:
        while self._waiting:
            kind, arrays = self._reader.record()
            known = self._waiting[-1]
            self._reader.meter.held = known.held  # What the last step has held is free again.
            try:
                if kind == "Z":
                    require(known.closed, "a branch ends, and may still hold a shorter tour")
                    self._waiting.pop()
                elif kind in ("B", "S"):
                    self._waiting.append(self._first_side(known, kind, *arrays))
                elif not known.closed:
                    self._take_step(known, kind, arrays)
            except Rejected as error:
                raise Rejected(f"record {self._reader.records}: {error}") from None

    def _first_side(self, known: rules.Subproblem, kind: str, points: Numbers) -> rules.Subproblem:
        """`known` becomes the second, and waits."""
        require(rules.is_within(points, self._model.costs.size), "a branching is malformed")
        if kind == "S":
            return known.split_on_set(points)
        require(len(points) == 2, "a branching is malformed")
        return known.split_on_edge(*points)

    def _take_step(self, known: rules.Subproblem, kind: str, arrays: list[Numbers]) -> None:
        if kind == "D":
            rules.take_duals(known, self._model.positions, [*arrays, _NO_CHILDREN])
        elif kind == "N":
            rules.take_duals(known, self._model.positions, arrays)
        elif kind == "K":
            rules.take_one_tree(known, self._model.positions, arrays)
        elif kind == "W":
            rules.take_walk(known, arrays)
        elif not known.has_duals:
            raise Rejected("it comes too early, before any duals")
        elif kind == "T":
            rules.fill_tables(known, *arrays)
        else:
            require(kind == "E", "it is unknown")
            self._exchanges = self._exchanges or rules.Exchanges(self._model.costs)
            rules.eliminate(known, self._exchanges, *arrays)
