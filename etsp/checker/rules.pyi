from typing import Any

FORBIDDEN: int

def __getattr__(name: str) -> Any: ...  # The classes of the .pxi files.
