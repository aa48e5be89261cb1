"""XML: the elements that a reader asks for, with what is inside them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ...errors import InputError
from ...validation import limits

_ROOT = re.compile(r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)")
_COMMENT = re.compile(r"<!--.*?(?:-->|$)", re.DOTALL)
_HEAD = 100_000
_DEEPEST = 100
_FREE_ELEMENTS = 200_000
_LEAST_CHARACTERS = 14
"""For each element that is kept, where there are more. An empty one takes 30 times its size."""


@dataclass(slots=True)
class Element:
    tag: str
    """Without its namespace."""
    line: int
    attributes: dict[str, str]
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def text_of(self, tag: str) -> str:
        """Of a child. Empty if there is none."""
        return next((child.text for child in self.children if child.tag == tag), "")

    def all(self, tag: str) -> Iterator["Element"]:
        """At any depth."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.all(tag)


def is_xml(text: str) -> bool:
    start = text[:1000].lstrip().lower()
    return start.startswith(("<?xml", "<!", "<gpx", "<kml", "<graphml", "<gexf", "<html"))


def root_of(text: str) -> str:
    found = _ROOT.search(_COMMENT.sub("", text[:_HEAD]))
    return found[1] if found else ""


def parse_xml(text: str, tags: set[str]) -> Element:
    """The root, and the elements with those tags. Each is a child of the nearest that is kept."""
    document = Element("", 0, {})
    path: list[Element | None] = []
    kept, count = [document], 0
    parser = expat.ParserCreate()
    parser.buffer_text = True
    most = min(max(_FREE_ELEMENTS, len(text) // _LEAST_CHARACTERS), 5 * limits.MOST_POINTS)
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        tag, element = name.rpartition(":")[2], None
        if tag in tags or not path:
            element = Element(tag, parser.CurrentLineNumber + skipped, attributes)
            kept[-1].children.append(element)
            kept.append(element)
            count += 1
        path.append(element)
        if count > most or len(path) > _DEEPEST:
            raise InputError(f"line {parser.CurrentLineNumber} is past the limits of XML's size")

    def end(_: str) -> None:
        if path.pop() is not None:
            kept.pop()

    def characters(data: str) -> None:
        if path and (element := path[-1]) and (element.pieces or not data.isspace()):
            element.pieces.append(data)

    def refuse_doctype(*_: object) -> None:
        raise InputError("it is XML with a DOCTYPE, whose entities could expand without limit")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"it is not valid XML: {error}") from None
    return document.children[0]
