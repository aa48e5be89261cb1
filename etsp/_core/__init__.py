"""Thin bindings of the C core, one module for each area of csrc/."""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES


def _is_built(folder: str) -> bool:
    return any(os.path.exists(os.path.join(folder, "support" + end)) for end in EXTENSION_SUFFIXES)


# Python that is started in a clone finds the source before the installed package, and only the
# installed one has the compiled modules.
if not _is_built(__path__[0]):
    __path__.extend(filter(_is_built, (os.path.join(entry, "etsp", "_core") for entry in sys.path)))
    if len(__path__) == 1:
        raise ImportError("etsp is not compiled; install it first, with: pip install .")
