"""Rows in brackets, as programs print lists, tuples and arrays."""

import dataclasses
import re

from ...errors import InputError
from .cells import Grid, split_cells

_ROW = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_PUNCTUATION = re.compile(r"[\s\[\](){},;]+")
_CODE = re.compile(r"(?:[\w.]{1,80} ?= ?)?(?:[\w.]{0,20}(?:array|tensor)\b)?|dtype=[\w.]+")
_LABEL = re.compile(r"""["']([^"']{1,200})["'] ?[:=]?|([^,;\t"']{1,200}?) ?[:=]?""")


def split_bracketed(text: str) -> Grid | None:
    """`None` unless most lines with digits are such rows."""
    lines = [line for line in text[:20_000].split("\n") if re.search("[0-9]", line)]
    bracketed = sum(bool(re.search(r"[\[({] *[-+.\"'0-9]|[0-9.] *[\])}]", line)) for line in lines)
    if 2 * bracketed < len(lines) or not bracketed or re.search(r"(?i)POINT ?Z?M? ?\(", lines[-1]):
        return None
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
            if rows:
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
    grid = split_cells("\n".join(re.sub(r"(?<!\w)'|'(?!\w)", '"', cells) for *_, cells in rows))
    numbered = []
    for number, cells in grid.rows:
        line, name, _ = rows[number - 1]
        numbered.append((line, cells if name is None else [name, *cells]))
    return dataclasses.replace(grid, rows=numbered, widths={})


def _is_preamble(line: str) -> bool:
    return not _CODE.fullmatch(line.strip(" \t[({"))


def _has_stray_digits(line: str) -> bool:
    rest = _PUNCTUATION.sub("", line.partition("#")[0])
    return bool(re.search("[0-9]", rest)) and not _CODE.fullmatch(rest)
