"""Rows in brackets, as programs print lists, tuples and arrays."""

import re
from dataclasses import dataclass

from ...errors import InputError
from .grid import Grid

_SAMPLED_CHARACTERS = 20_000
_ROW = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_PUNCTUATION = re.compile(r"[\s\[\](){},;]+")
_CODE = re.compile(r"(?:[\w.]{1,80} ?= ?)?(?:[\w.]{0,20}(?:array|tensor)\b)?|dtype=[\w.]+")
_LABEL = re.compile(r"""["']([^"']{1,200})["'] ?[:=]?|([^,;\t"']{1,200}?) ?[:=]?""")


@dataclass(frozen=True)
class Bracketed:
    text: str
    """What is inside the brackets, with a line for each row."""
    lines: list[int]
    """Where each row was."""
    names: list[str | None]
    """That stood before the brackets."""

    def restored(self, grid: Grid) -> Grid:
        """From a split of the text."""
        rows = []
        for number, cells in map(grid.row, range(len(grid))):
            name = self.names[number - 1]
            rows.append((self.lines[number - 1], cells if name is None else [name, *cells]))
        return Grid.of_rows(rows)


def is_bracketed(head: str) -> bool:
    """Whether most lines with digits are such rows."""
    if not any(bracket in head for bracket in "[({"):
        return False
    lines = [line for line in head[:_SAMPLED_CHARACTERS].split("\n") if re.search("[0-9]", line)]
    bracketed = sum(bool(re.search(r"[\[({] *[-+.\"'0-9]|[0-9.] *[\])}]", line)) for line in lines)
    if 2 * bracketed < len(lines) or not bracketed:
        return False
    return not any(re.search(r"(?i)POINT ?Z?M? ?\(", line) for line in lines[-2:])


def split_bracketed(text: str) -> Bracketed | None:
    """`None` if numbers stand outside the brackets too."""
    rows: list[tuple[int, str | None, str]] = []
    line, done = 1, 0
    for found in _ROW.finditer(text):
        before = text[done : found.start()]
        line += before.count("\n")
        *above, lead = before.split("\n")
        if rows and re.match(r"[\s,]*\]\s*,?\s*\[\s*$", before):
            raise InputError(f"line {line} starts a second list; save a batch as JSON or .npy")
        if rows and any(_has_stray_digits(part) for part in above):
            return None
        lead = lead.strip(" \t[({]}),;")
        label = None if _CODE.fullmatch(lead) else _LABEL.fullmatch(lead)
        if (not label and not _CODE.fullmatch(lead)) or (
            label and not re.search("[ ,;]", found[1].strip())
        ):
            if rows or (re.search(r"[0-9][^0-9.]+[0-9]", found[1]) and not lead.startswith("#")):
                return None
        else:
            if not rows:
                first = line - len(above)
                rows = [
                    (first + k, None, part) for k, part in enumerate(above) if _is_preamble(part)
                ]
            rows.append((line, label[1] or label[2] if label else None, " ".join(found[1].split())))
        line, done = line + found[1].count("\n"), found.end()
    if not rows or any(map(_has_stray_digits, text[done:].split("\n"))):
        return None
    inner = "\n".join(re.sub(r"(?<!\w)'|'(?!\w)", '"', cells) for *_, cells in rows)
    return Bracketed(inner, [line for line, _, _ in rows], [name for _, name, _ in rows])


def _is_preamble(line: str) -> bool:
    return not _CODE.fullmatch(line.strip(" \t[({"))


def _has_stray_digits(line: str) -> bool:
    rest = _PUNCTUATION.sub("", line.partition("#")[0])
    return bool(re.search("[0-9]", rest)) and not _CODE.fullmatch(rest)
