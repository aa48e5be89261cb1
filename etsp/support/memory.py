"""The default memory limit."""

import contextlib
import os
from functools import cache
from pathlib import Path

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


def _containers(
    root: Path = Path("/sys/fs/cgroup"), own: Path = Path("/proc/self/cgroup")
) -> list[int]:
    """The limits of this process's control group and of those above it, in both versions."""
    groups = {Path()}
    with contextlib.suppress(OSError):
        for line in own.read_text().splitlines():
            group = Path(line.rpartition(":")[2].lstrip("/"))
            groups.update([group, *group.parents])
    limits = []
    for group in groups:
        for file in (
            root / group / "memory.max",
            root / "memory" / group / "memory.limit_in_bytes",
        ):
            with contextlib.suppress(OSError, ValueError):
                limits.append(int(file.read_text()))
    return limits
