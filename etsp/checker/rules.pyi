from array import array
from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from ..support.arrays import Floats, Mask, Matrix
from .model import Scale

def is_within(numbers: memoryview, count: int) -> bool: ...
def are_distinct(numbers: memoryview, count: int) -> bool: ...
def is_permutation(numbers: memoryview, count: int) -> bool: ...

class Meter:
    work: int
    held: int
    def __init__(self, file_size: int, machine_memory: int, seconds: float | None) -> None: ...
    def charge(self, work: int = 0, memory: int = 0) -> None: ...

class Pairs:
    listed: list[tuple[int, int]]

class Costs:
    size: int
    paid_edges: int
    lowest: int
    highest: int
    fixed: Pairs

class Ruler:
    def __init__(self, metric: str, numbers: Floats, exponent: int) -> None: ...
    def rounded(self, p: int, q: int) -> int: ...
    def unrounded(self, p: int, q: int) -> float: ...

class PointCosts(Costs):
    def __init__(
        self,
        ruler: Ruler,
        scale: Scale,
        *,
        hub: bool,
        fixed: Iterable[tuple[int, int]],
        forbidden: Iterable[tuple[int, int]],
    ) -> None: ...

class Entries:
    def __init__(self, entries: NDArray[Any], missing: Mask | None, exponent: int) -> None: ...
    def any_rounded_up(self) -> bool: ...

class MatrixCosts(Costs):
    def __init__(
        self,
        entries: Entries,
        scale: Scale,
        *,
        stops: int,
        doubled: bool,
        usual: int,
        offsets: memoryview,
        fixed: Iterable[tuple[int, int]],
        forbidden: Iterable[tuple[int, int]],
    ) -> None: ...
    def allows(self, p: int, q: int) -> bool: ...

class Subproblem:
    closed: bool
    has_duals: bool
    held: int
    def __init__(self, costs: Costs, meter: Meter, limit: int) -> None: ...
    def split_on_edge(self, p: int, q: int) -> Subproblem: ...
    def split_on_set(self, points: memoryview) -> Subproblem: ...

class Network:
    def __init__(
        self, start: array[int], heads: array[int], lengths: Matrix, are_whole: bool, meter: Meter
    ) -> None: ...
    def distances(self, source: int, targets: list[int]) -> list[float]: ...

class Exchanges:
    def __init__(self, costs: Costs) -> None: ...

def kinds_of_version_1(kinds: memoryview) -> memoryview: ...
def take_duals(known: Subproblem, positions: Floats | None, arrays: list[memoryview]) -> None: ...
def eliminate(known: Subproblem, exchanges: Exchanges, hints: memoryview) -> None: ...
def fill_tables(
    known: Subproblem,
    pairs: memoryview,
    children: memoryview,
    passes: memoryview,
    nodes: memoryview,
    floors: memoryview,
) -> None: ...
def take_one_tree(
    known: Subproblem, positions: Floats | None, arrays: list[memoryview]
) -> None: ...
def take_walk(known: Subproblem, arrays: list[memoryview]) -> None: ...
