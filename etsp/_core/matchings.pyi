import numpy as np
from numpy.typing import NDArray

from .._arrays import Mask
from .context import Context

MOST_ENDS: int
MOST_REDUCED_ENDS: int

def fits(pair: NDArray[np.uint8]) -> bool: ...
def reduce(context: Context, matchings: NDArray[np.uint8], fill: float) -> Mask:
    """Which of the packed matchings, cheapest first, to keep."""
