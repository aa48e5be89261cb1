"""Replacing a file all at once."""

import contextlib
import errno
import os
import stat
import time
import zlib
from collections.abc import Iterable

from ..errors import InputError

_ON_WINDOWS = os.name == "nt"
_KEPT_OF_A_NAME = 50
"""Characters, in the names of the hidden files beside it. Those must not get too long."""
_DRAFT_ENDING = ".tmp"
_WAITS_FOR_A_HOLDER = 0.01, 0.04, 0.15, 0.3, 0.5
"""In seconds. Virus scanners and search indexes hold a new file open for a moment."""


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
        if _is_special(path):
            return
        if _ON_WINDOWS:
            _check_on_windows(target)
        with open(draft := _draft_of(target), "xb"):
            pass
        os.unlink(draft)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _check_on_windows(target: str) -> None:
    if ":" in os.path.basename(target):  # It would name a hidden stream of another file.
        raise OSError(errno.EINVAL, "A file's name cannot have a colon")
    if os.path.exists(target):
        _move(target, target)  # That changes nothing, but needs the right to replace it.


def check_destination(path: str, *sources: str | os.PathLike[str] | None) -> None:
    """The same, and that it is not a file that was read. `-` is standard input."""
    if any(source and is_same_file(path, 0 if source == "-" else source) for source in sources):
        raise InputError(f"{path} is the input; writing there would lose it")
    check_writable(path)


def is_same_file(path: str, other: int | str | os.PathLike[str]) -> bool:
    """And a plain one. `other` may be a descriptor."""
    try:
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(other))
    except OSError:
        return False


def _is_special(path: str) -> bool:
    """A pipe or a device cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def hidden_prefix(path: str) -> str:
    """How the paths of our own files beside this one begin, and those of no other's."""
    folder, name = os.path.split(os.path.realpath(path))
    if len(name) > _KEPT_OF_A_NAME:
        checksum = zlib.crc32(os.fsencode(os.path.normcase(name)))
        name = f"{name[:_KEPT_OF_A_NAME]}.{checksum:08x}"
    return os.path.join(folder, f".{name}.etsp-")


def _draft_of(target: str) -> str:
    """It is no shorter than the target, so a name that is too long fails in the draft already."""
    start = hidden_prefix(target) + os.urandom(8).hex()
    return start + target[len(start) + len(_DRAFT_ENDING) :] + _DRAFT_ENDING


def remove_drafts(path: str) -> None:
    """Those that a process left when it was killed in the midst of writing this file."""
    folder, prefix = os.path.split(hidden_prefix(path))
    with contextlib.suppress(OSError):
        for other in os.listdir(folder):
            if other.startswith(prefix) and other.endswith(_DRAFT_ENDING):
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
        _move(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def _move(source: str, target: str) -> None:
    """Windows refuses while any program has the target open."""
    if not _ON_WINDOWS:
        os.replace(source, target)
        return
    for seconds in (0, *_WAITS_FOR_A_HOLDER):
        time.sleep(seconds)
        with contextlib.suppress(PermissionError):
            os.replace(source, target)
            return
    raise PermissionError(errno.EACCES, "Permission denied; another program may have it open")
