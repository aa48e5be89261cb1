"""The syntax of TSPLIB: fields, and sections of numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ...validation import limits
from ..numbers import as_number
from ..request import Request

_FIELDS = (
    "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|EDGE_DATA_FORMAT|"
    "NODE_COORD_TYPE|DISPLAY_DATA_TYPE"
)
_SPACE = r"[ \t\xa0]"
_KEYWORD_LINE = re.compile(
    # A literal first character, and the lookahead, let the search skip rows of numbers quickly.
    rf"\n{_SPACE}*(?=[A-Z_])"
    rf"(?:({_FIELDS}|[A-Z_]{{1,40}}_SECTION|EOF)\b{_SPACE}*[:=]?|([A-Z_]{{1,40}}){_SPACE}*:)(.*)",
    re.IGNORECASE,
)
_TELLTALE = re.compile(
    rf"^{_SPACE}*(?:(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION|EDGE_WEIGHT_TYPE|DIMENSION{_SPACE}*:|TYPE{_SPACE}*:{_SPACE}*(?:A?TSP|HCP))",
    re.MULTILINE | re.IGNORECASE,
)
_HEAD = 100_000
"""Characters. The fields come first."""
_NUMBERS = re.compile(r"(?m)^[ \t]*(?:[-+]?[0-9.]+[ \t]+)+[-+]?[0-9.]+[ \t]*$")
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}(\.0*)?")


@dataclass(slots=True)
class Part:
    """A field's value, or a section's data, and the line on which it begins."""

    line: int
    text: str

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self.text.split("\n"), self.line):
            if tokens := line.split():
                yield number, tokens

    def integers(self) -> Iterator[tuple[int, int]]:
        for number, tokens in self.rows():
            for token in tokens:
                yield number, whole_number(token, number)


@dataclass
class Document:
    fields: dict[str, Part] = field(default_factory=dict)
    sections: dict[str, Part] = field(default_factory=dict)
    stray: int | None = None
    """The first line of numbers that is in no section."""
    sequel: bool = False
    """Whether such lines follow EOF."""

    def word(self, name: str) -> str:
        """A field's first word, in capitals, or nothing."""
        words = self.fields[name].text.split() if name in self.fields else None
        return words[0].upper() if words else ""

    def refuse(self, name: str, cause: str) -> InputError:
        return InputError(f"line {self.fields[name].line}: {name} {self.word(name):.40} {cause}")


def is_tsplib(text: str) -> bool:
    return _TELLTALE.search(text, 0, _HEAD) is not None


def whole_number(token: str, line: int) -> int:
    if not _WHOLE.fullmatch(token):
        raise InputError(f"line {line}: {token!r:.40} is not a whole number")
    return int(token.partition(".")[0])


def parse(text: str) -> Document:
    document, text, line, counted = Document(), "\n" + text, 0, 0
    section: Part | None = None
    begin = end = 0
    for match in _KEYWORD_LINE.finditer(text):
        start = match.start() + 1
        if section is None and start > end + 1:
            _note_stray(document, text, end, start)
        end = match.end()
        line, counted = line + text.count("\n", counted, start), start
        if section is not None:
            section.text, section = text[begin:start], None
        keyword = (match[1] or match[2]).upper()
        if keyword == "EOF":
            document.sequel = _NUMBERS.search(text, end) is not None
            return document
        if keyword == "FIXED_EDGES":  # As TSPLIB's own alb4000 has it.
            keyword += "_SECTION"
        if keyword.endswith("_SECTION"):
            if keyword[:-8] in document.sections:
                raise InputError(f"line {line}: there is a second {keyword}")
            section = document.sections[keyword[:-8]] = Part(line, "")
            begin = match.start(3)
        else:
            document.fields[keyword] = Part(line, match[3].strip())
    if section is not None:
        section.text = text[begin:]
    else:
        _note_stray(document, text, end, len(text))
    return document


def _note_stray(document: Document, text: str, begin: int, end: int) -> None:
    if document.stray is None and (found := _NUMBERS.search(text, begin, end)):
        document.stray = text.count("\n", 0, found.start())


def finite_number(token: str, line: int, largest: float) -> Any:
    try:
        value = as_number(token.replace("_", "?").replace("\u2212", "-"))
    except ValueError:
        raise InputError(f"line {line}: {token!r:.40} is not a number") from None
    if not abs(value) <= largest:
        cause = (
            "NaN" if value != value else "infinity" if "inf" in token.lower() else f"{token:.40}"
        )
        raise InputError(
            f"line {line} has {cause}; numbers must be finite and at most {largest:g} in size"
        )
    return value


def size_of(document: Document) -> int | None:
    if not (announced := document.word("DIMENSION")):
        return None
    size = whole_number(announced, document.fields["DIMENSION"].line)
    if not 0 <= size <= limits.MOST_POINTS:
        raise document.refuse(
            "DIMENSION", f"is outside the limit of 0 to {limits.MOST_POINTS:,} points"
        )
    return size


def name_in(document: Document, request: Request) -> str:
    return ("NAME" in document.fields and document.fields["NAME"].text) or request.name


def fixed_edges_of(document: Document, ids: list[int]) -> list[tuple[int, int]] | None:
    if "FIXED_EDGES" not in document.sections:
        return None
    index_of = {node: index for index, node in enumerate(ids)}
    ends: list[int] = []
    line = document.sections["FIXED_EDGES"].line
    for line, node in document.sections["FIXED_EDGES"].integers():
        if node == -1:
            break
        if node not in index_of:
            raise InputError(
                f"line {line}: the fixed edge has the node {node}, which does not exist"
            )
        if len(ends) % 2 and ends[-1] == index_of[node]:
            raise InputError(f"line {line}: the fixed edge joins the node {node} to itself")
        ends.append(index_of[node])
    if len(ends) % 2:
        raise InputError(f"line {line}: the last fixed edge has only one end")
    return list(zip(ends[::2], ends[1::2], strict=True))
