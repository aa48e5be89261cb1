"""The default memory limit."""

import contextlib
import os
from functools import cache

_SHARE = 0.5
"""The rest is for the host, and for what the core's allocator does not see."""
_FALLBACK = 8 * 2**30


@cache
def default_memory_limit() -> int:
    """Half of the memory of the machine, of its container, or of the process's address space."""
    return int(_SHARE * min([*_physical(), *_containers(), *_address_space()], default=_FALLBACK))


def _physical() -> list[int]:
    try:
        return [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        return []


def _address_space() -> list[int]:
    try:
        import resource
    except ImportError:
        return []
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return [limit] if limit > 0 else []


def _containers(root: str = "/sys/fs/cgroup", own: str = "/proc/self/cgroup") -> list[int]:
    """The limits of this process's control group and of those above it, in both versions."""
    groups = {""}
    with contextlib.suppress(OSError), open(own) as file:
        for line in file.read().splitlines():
            parts = line.rpartition(":")[2].strip("/").split("/")
            groups.update("/".join(parts[: k + 1]) for k in range(len(parts)))
    limits = []
    for group in groups:
        for path in (f"{root}/{group}/memory.max", f"{root}/memory/{group}/memory.limit_in_bytes"):
            with contextlib.suppress(OSError, ValueError), open(path) as file:
                limits.append(int(file.read()))
    return limits
