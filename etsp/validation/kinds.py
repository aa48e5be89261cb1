"""The types of the public arguments. NumPy's scalars are accepted wherever Python's are."""

from typing import Any, Literal, TypeAlias

import numpy as np

Whole: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Flag: TypeAlias = bool | np.bool_
Point: TypeAlias = Whole | str
"""An index or a label."""
Method: TypeAlias = Literal["auto", "recursive"]
