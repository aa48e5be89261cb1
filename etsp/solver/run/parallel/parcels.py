"""Sending arrays through Dask, whose own way can leave them unaligned in memory."""

import pickle
from collections.abc import Callable
from typing import Any


class Parcel:
    """A value that travels as one string of bytes, so that its arrays are made anew."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __reduce__(self) -> tuple[Callable[[bytes], "Parcel"], tuple[bytes]]:
        return _opened, (pickle.dumps(self.value, protocol=4),)


def _opened(contents: bytes) -> Parcel:
    return Parcel(pickle.loads(contents))
