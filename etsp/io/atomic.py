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
    if os.path.isdir(target) or os.path.basename(path) in ("", os.curdir, os.pardir):
        raise IsADirectoryError(errno.EISDIR, "Is a directory; name a file in it", path)
    try:
        with contextlib.suppress(FileNotFoundError):
            os.stat(path)
            if not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_special(path):
            with open(draft := _draft_of(target), "xb"):
                pass
            os.unlink(draft)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def check_destination(path: str, *sources: str | os.PathLike[str] | None) -> None:
    """The same, and that it is not a file that was read. `-` is standard input."""
    check_writable(path)
    if any(source and is_same_file(path, 0 if source == "-" else source) for source in sources):
        raise InputError(f"{path} is the input; writing there would lose it")


def is_same_file(path: str, other: int | str | os.PathLike[str]) -> bool:
    """And a plain one. `other` may be a descriptor."""
    try:
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(other))
    except OSError:
        return False


def _is_special(path: str) -> bool:
    """A pipe or a device cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _draft_prefix(target: str) -> str:
    return f".{os.path.basename(target)[:50]}.etsp-"


def _draft_of(target: str) -> str:
    name = f"{_draft_prefix(target)}{os.urandom(8).hex()}.tmp"
    return os.path.join(os.path.dirname(target), name)


def remove_drafts(path: str) -> None:
    """Those that a process left when it was killed in the midst of writing this file."""
    folder, name = os.path.split(os.path.realpath(path))
    with contextlib.suppress(OSError):
        for other in os.listdir(folder):
            if other.startswith(_draft_prefix(name)) and other.endswith(".tmp"):
                os.unlink(os.path.join(folder, other))


def write_atomically(path: str, data: bytes | Iterable[bytes]) -> None:
    """The file is at all times either as it was or complete. Links and permissions are kept."""
    parts = [data] if isinstance(data, bytes) else data
    try:
        if _is_special(path):
            with open(path, "wb") as file:
                file.writelines(parts)
        else:
            _replace(os.path.realpath(path), parts)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _replace(target: str, parts: Iterable[bytes]) -> None:
    draft = _draft_of(target)
    try:
        with open(draft, "xb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
