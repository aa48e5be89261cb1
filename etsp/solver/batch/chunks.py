"""Direct searches on many small inputs. A chunk of them is one call of the core, without the GIL,
so threads share them out and nothing is copied between processes."""

import itertools
from collections.abc import Generator, Iterable, Iterator
from typing import TypeAlias, TypeVar

from ..._core.small import Outcome
from ..run.options import Options
from ..run.parallel.workers import Workers
from ..small import direct

Chunk: TypeAlias = tuple[list[int], list[direct.Input]]
"""The inputs' numbers, and the inputs."""
_T = TypeVar("_T")
_SECONDS_PER_PAIR = 1.5e-7
_CHEAP_POINTS = 70
"""A rough time for a search. Beyond so many points it grows with the cube."""
_SECONDS_PER_CHUNK = 0.02
"""Long enough to hide the wait for the GIL, and short enough for smooth progress."""
_CHUNKS_PER_WORKER = 16
"""At least, so that all end at about the same time."""
_LEAST_SECONDS = 0.001
"""Of a chunk. Less work than this is over before a thread has started."""


def expected_seconds(size: int) -> float:
    return _SECONDS_PER_PAIR * max(size, 10) ** 2 * max(1, size / _CHEAP_POINTS)


def in_chunks(items: Iterable[tuple[_T, float]], seconds: float) -> Iterator[list[_T]]:
    """Each item comes with the seconds that it is expected to take."""
    chunk: list[_T] = []
    spent = 0.0
    for item, more in items:
        chunk.append(item)
        spent += more
        if spent >= seconds:
            yield chunk
            chunk, spent = [], 0.0
    if chunk:
        yield chunk


def chunk_seconds(total: float, count: int) -> float:
    """For one chunk, if `count` workers have so many seconds of searches before them."""
    return max(_LEAST_SECONDS, min(_SECONDS_PER_CHUNK, total / (_CHUNKS_PER_WORKER * count)))


def search_each(
    chunks: Iterator[Chunk], options: Options, count: int
) -> Generator[tuple[int, Outcome | None], None, None]:
    """The inputs' numbers and outcomes, as they finish."""
    first = list(itertools.islice(chunks, 2))
    chunks = itertools.chain(first, chunks)
    if count == 1 or len(first) < 2:
        for numbers, inputs in chunks:
            yield from zip(numbers, direct.search(inputs, options), strict=True)
        return
    with Workers(None, count) as workers:
        cancelled = workers.cancellation.is_set
        while True:
            for numbers, inputs in itertools.islice(chunks, 3 * count - len(workers.running)):
                workers.submit(numbers, direct.search, inputs, options, cancelled)
            if not workers.running:
                return
            for numbers, found in workers.collect():
                # What a thread could not take is left to the general method.
                lost = not isinstance(found, list)
                yield from zip(numbers, [None] * len(numbers) if lost else found, strict=True)
