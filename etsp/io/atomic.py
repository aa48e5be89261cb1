"""Replacing a file all at once."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterable

from ..errors import InputError


def check_writable(path: str) -> None:
    """Raise now the `OSError` that writing would raise after a long solve."""
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target):
        code = errno.EISDIR
    elif _is_special(path):
        return
    elif not os.path.isdir(folder):
        code = errno.ENOENT
    elif not os.access(folder, os.W_OK) or (
        os.path.exists(target) and not os.access(target, os.W_OK)
    ):
        code = errno.EACCES
    else:
        return
    raise OSError(code, os.strerror(code), path)


def check_destination(path: str, source: str | os.PathLike[str] | None) -> None:
    """The same, and that it is not the file that was read."""
    check_writable(path)
    if (
        source
        and os.path.isfile(path)
        and os.path.exists(source)
        and os.path.samefile(path, source)
    ):
        raise InputError(f"{path} is the input; writing there would lose it")


def _is_special(path: str) -> bool:
    """A pipe or a device cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _draft_prefix(target: str) -> str:
    return f".{os.path.basename(target)[:50]}.etsp-"


def remove_drafts(path: str) -> None:
    """Those that a process left when it was killed in the midst of writing this file."""
    folder, name = os.path.split(os.path.realpath(path))
    with contextlib.suppress(OSError):
        for other in os.listdir(folder):
            if other.startswith(_draft_prefix(name)) and other.endswith(".tmp"):
                os.unlink(os.path.join(folder, other))


def write_atomically(path: str, data: bytes | Iterable[bytes | memoryview]) -> None:
    """The file is at all times either as it was or complete. Links and permissions are kept."""
    parts = [data] if isinstance(data, bytes) else data
    if _is_special(path):
        with open(path, "wb") as file:
            file.writelines(parts)
        return
    target = os.path.realpath(path)
    draft = os.path.join(
        os.path.dirname(target), f"{_draft_prefix(target)}{os.urandom(8).hex()}.tmp"
    )
    try:
        with open(draft, "xb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
