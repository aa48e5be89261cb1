"""The default memory limit, and how many threads there is room for."""

import contextlib
import os
import sys
from functools import cache

from .loading import loading

_SHARE = 0.5
"""The rest is for the host, and for what the core's allocator does not see."""
_FALLBACK = 8 * 2**30
_BYTES_PER_THREAD = 80 * 2**20
"""Of address space: its stack, and the arena that the C library reserves for it."""


@cache
def default_memory_limit() -> int:
    """Half of the memory of the machine, of its container, or of the process's address space."""
    return int(_SHARE * min([*_physical(), *_containers(), *_address_space()], default=_FALLBACK))


def threads_that_fit(wanted: int) -> int:
    """Under a limit on the address space, they may take half of what is left of it.

    The C library aborts the process if a thread has started and finds no room for its variables.
    """
    for limit in _address_space():
        used = 0
        with contextlib.suppress(OSError, ValueError), open("/proc/self/statm") as file:
            used = int(file.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
        return max(1, min(wanted, int(_SHARE * (limit - used)) // _BYTES_PER_THREAD))
    return wanted


def _on_windows() -> list[int]:
    """The machine's memory, and the process's address space."""
    with loading():
        import ctypes

    # A MEMORYSTATUSEX: its own size and the load in 32 bits each, and then seven sizes in 64.
    status = (ctypes.c_uint64 * 8)(64)
    kernel = vars(ctypes)["WinDLL"]("kernel32")
    return [status[1], status[5]] if kernel.GlobalMemoryStatusEx(status) else []


def _physical() -> list[int]:
    if sys.platform.lower() == "win32":
        return _on_windows()
    try:
        return [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        return []


def _address_space() -> list[int]:
    try:
        with loading():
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
