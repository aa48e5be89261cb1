"""Zip archives, which .npz and .xlsx files are, within the limits on input."""

import contextlib
import io
import zipfile
import zlib
from collections.abc import Iterator

from ..errors import InputError
from ..validation import limits


@contextlib.contextmanager
def opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    """A member never yields more than its stated size, so checking those sizes is enough."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            allowed = max(limits.FREE_UNPACKING, limits.MOST_COMPRESSION * len(data))
            if size > min(allowed, limits.LARGEST_FILE):
                raise InputError(f"it unpacks to {size:,} bytes, more than the limit for its size")
            yield archive
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        OverflowError,
    ) as error:
        raise InputError(f"the zip archive or spreadsheet is damaged ({error!s:.80})") from None
