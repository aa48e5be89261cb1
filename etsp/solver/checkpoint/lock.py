"""Keeping a second run off a checkpoint.

Each save replaces the checkpoint, so the lock is on a hidden file beside it. The system frees the
lock when its process ends, however that happens. So the file means nothing by itself.
"""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator

from ...errors import InputError
from ...io.atomic import hidden_prefix

_HELD_BY_ANOTHER = errno.EACCES, errno.EAGAIN
_ANYONE_MAY_WRITE = 0o666
"""As far as the umask allows."""
_descriptors: set[int] = set()
"""Of the locks that this process holds."""


@contextlib.contextmanager
def locked(checkpoint: str) -> Iterator[None]:
    """Raises `InputError` if another run has it, in this process or in another."""
    path = hidden_prefix(checkpoint) + "lock"
    try:
        descriptor = _take(path)
    except BlockingIOError:
        raise InputError(
            f"the checkpoint {checkpoint} is in use by another run; wait for that to end, or "
            "name another"
        ) from None
    try:
        yield
    finally:
        if descriptor in _descriptors:
            _descriptors.remove(descriptor)
            _release(descriptor, path)


def _take(path: str) -> int | None:
    """`None` if no file can be made there. The check of the checkpoint itself will say why."""
    while True:
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT, _ANYONE_MAY_WRITE)
        except OSError:
            return None
        try:
            _lock(descriptor)
        except OSError as error:
            # Any other error is from a file system without locks, where the run goes on without.
            if error.errno in _HELD_BY_ANOTHER:
                os.close(descriptor)
                raise BlockingIOError from None
        with contextlib.suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), os.stat(path)):
                _descriptors.add(descriptor)
                return descriptor
        os.close(descriptor)  # A run that was just ending has removed this file.


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int, path: str) -> None:
        """An open file cannot be removed here, so that spares the lock of a run that is next."""
        os.close(descriptor)
        with contextlib.suppress(OSError):
            os.unlink(path)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int, path: str) -> None:
        """The file goes while it is locked, so it is never that of a run that is next."""
        with contextlib.suppress(OSError):
            os.unlink(path)
        os.close(descriptor)

    def _leave_to_the_parent() -> None:
        """A pool's forked worker may outlive a run that is killed, and would keep its lock."""
        while _descriptors:
            os.close(_descriptors.pop())

    os.register_at_fork(after_in_child=_leave_to_the_parent)
