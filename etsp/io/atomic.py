"""Replacing a file all at once."""

import contextlib
import errno
import os
import secrets
import shutil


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


def _is_special(path: str) -> bool:
    """A pipe or a device cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def write_atomically(path: str, data: bytes) -> None:
    """The file is at all times either as it was or complete. Links and permissions are kept."""
    if _is_special(path):
        with open(path, "wb") as file:
            file.write(data)
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".etsp-{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
