"""The bytes and text of a file, within the limits, however it was packed and encoded."""

import codecs
import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

from ..errors import InputError
from ..support.loading import loading
from ..validation import limits

Source: TypeAlias = str | os.PathLike[str] | IO[Any]
Preview: TypeAlias = Callable[[bytes], None]
"""It is shown the beginning of a large text, and may refuse it before the rest is read."""
PATHS = str, os.PathLike
NPY_MAGIC = b"\x93NUMPY"
ZIP_MAGIC = b"PK\x03\x04"

_CHUNK = 2**20
_DECLARATION = re.compile(rb"""<\?xml[ -=?-~]*?encoding ?= ?["']([A-Za-z][\w.-]*)["']""")
_NO_HELP = ("utf-8", "ascii", "idna", "unicode-escape", "raw-unicode-escape", "utf-7")
"""The first two are tried anyway, and are often declared in error. The others are not for files."""
_GZIP_MAGIC = b"\x1f\x8b"
_WITHOUT_LINES = NPY_MAGIC, ZIP_MAGIC, b"{", b"[", b"<", codecs.BOM_UTF8 + b"<"
OTHER_FORMATS = {
    ZIP_MAGIC: "a zip archive, and not .xlsx, .npz or .kmz; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an old spreadsheet; save it as .xlsx or CSV",
    b"\xfd7zXZ": "packed by xz; unpack it, or pack it with gzip",
    b"BZh91AY": "packed by bzip2; unpack it, or pack it with gzip",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def name_of(source: Source) -> str:
    if isinstance(source, PATHS):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the stream"))


def ending_of(path: str) -> str:
    return path.lower().rpartition(".")[2]


class naming:
    """For `with`: put the file's name in front of the errors inside."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, InputError):
            raise type(error)(f"{name_of(self._source)}: {error}") from None


@contextmanager
def calling_lines(word: str) -> Iterator[None]:
    """For a table that was not text: let the errors inside say "row 3" in place of "line 3"."""
    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r"\blines?(?= [0-9])", word, str(error))) from None


def read_bytes(source: Source, preview: Preview | None = None) -> bytes:
    """The unpacked contents. Raises `OSError` if the file cannot be read."""
    if source == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        return _contents(getattr(sys.stdin, "buffer", sys.stdin), preview)
    if not isinstance(source, PATHS):
        return _contents(source, preview)
    with open(source, "rb", buffering=0) as file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            _check_size(status.st_size)
            if 0 < status.st_size <= _CHUNK:  # No other limit can be passed by so little.
                data = file.readall()
                return (
                    _contents(io.BytesIO(data), preview) if data.startswith(_GZIP_MAGIC) else data
                )
        with io.BufferedReader(file) as buffered:
            return _contents(buffered, preview)


def _contents(file: IO[Any], preview: Preview | None) -> bytes:
    first = file.read(io.DEFAULT_BUFFER_SIZE)
    if isinstance(first, str) and first.lstrip().startswith("<?xml"):
        first = "\ufeff" + first  # It is decoded already, and the mark outranks its declaration.
    head = _as_bytes(first)
    parts, size, line = [], 0, 0
    chunks = _chunks(head, file)
    for chunk in _unpacked(chunks) if head.startswith(_GZIP_MAGIC) else chunks:
        parts.append(chunk)
        size += len(chunk)
        _check_size(size)
        last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        line = line + len(chunk) if last_break < 0 else len(chunk) - last_break
        if line > limits.LONGEST_LINE and not parts[0].startswith(_WITHOUT_LINES):
            number = sum(part.count(b"\n") for part in parts) + 1
            raise InputError(
                f"line {number} is longer than the limit of {limits.LONGEST_LINE:,} bytes"
            )
        if preview is not None and size > limits.LONGEST_LINE:
            if not parts[0].startswith(_WITHOUT_LINES):
                preview(b"".join(parts))
            preview = None
    return b"".join(parts)


def _as_bytes(chunk: bytes | str) -> bytes:
    return chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _chunks(head: bytes, file: IO[Any]) -> Iterator[bytes]:
    while head:
        yield head
        head = _as_bytes(
            file.read(_CHUNK if len(head) >= io.DEFAULT_BUFFER_SIZE else io.DEFAULT_BUFFER_SIZE)
        )


def _unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    unpacker = zlib.decompressobj(wbits=31)
    packed = unpacked = 0
    for chunk in chunks:
        packed += len(chunk)
        _check_size(packed)
        # Small pieces keep a file of very many members linear, since each copies what is left.
        for begin in range(0, len(chunk), io.DEFAULT_BUFFER_SIZE):
            rest = chunk[begin : begin + io.DEFAULT_BUFFER_SIZE]
            while True:
                if unpacker.eof:
                    if not (rest := rest.lstrip(b"\0")):
                        break
                    unpacker = zlib.decompressobj(wbits=31)
                try:
                    piece = unpacker.decompress(rest, _CHUNK)
                except zlib.error as error:
                    raise InputError(f"the gzip data is damaged ({error})") from None
                rest = unpacker.unused_data if unpacker.eof else unpacker.unconsumed_tail
                unpacked += len(piece)
                consumed = packed - len(chunk) + begin + io.DEFAULT_BUFFER_SIZE
                if unpacked > max(limits.FREE_UNPACKING, limits.MOST_COMPRESSION * consumed):
                    raise InputError(
                        f"it unpacks to more than the limit of {limits.MOST_COMPRESSION} times its "
                        "size; if that is intended, unpack it first"
                    )
                if piece:
                    yield piece
                elif not rest:
                    break
    if not unpacker.eof:
        raise InputError("the gzip data is cut off")


def _check_size(size: int) -> None:
    if size > limits.LARGEST_FILE:
        raise InputError(f"it is larger than the limit of {limits.LARGEST_FILE:,} bytes")


def decode(data: bytes) -> str:
    """The text, with "\\n" for every line break."""
    if data.startswith(tuple(OTHER_FORMATS)):
        cause = next(cause for magic, cause in OTHER_FORMATS.items() if data.startswith(magic))
        raise InputError(f"it is {cause}")
    encoding = _wide_encoding(data) or _declared_encoding(data)
    try:
        text = _decoded(data, encoding) if encoding else data.decode()
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"it is not valid {encoding.upper()} at byte {error.start}") from None
        text = _decoded(data.removeprefix(codecs.BOM_UTF8), "cp1252", "replace")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL byte, so this is not a text file")
    if text.count("\n") > limits.MOST_LINES:
        raise InputError(f"it has more than the limit of {limits.MOST_LINES:,} lines")
    return text


def _decoded(data: bytes, encoding: str, errors: str = "strict") -> str:
    with loading():  # Each codec is a module.
        codecs.lookup(encoding)
    return data.decode(encoding, errors)


def _declared_encoding(data: bytes) -> str | None:
    """Of XML. A declaration that could be read byte by byte is not in UTF-16, whatever it says."""
    found = _DECLARATION.match(data[:200].lstrip())
    if not found:
        return None
    name = found[1].decode()
    try:
        legible = _decoded(found[0], name) == found[0].decode("latin-1")
    except LookupError:
        raise InputError(f"it declares the encoding {name}, which is not known") from None
    except UnicodeError:
        return None
    return name if legible and codecs.lookup(name).name not in _NO_HELP else None


def _wide_encoding(data: bytes) -> str | None:
    if data[:2].isascii() and b"\0" not in data[:400]:
        return None
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of plain characters.
    even, odd = data[0:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd) and 4 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 4 * odd.count(0) < len(odd):
        return "utf-16-be"
    return None
