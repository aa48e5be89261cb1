"""Tables with rules and bars, as psql, MySQL, SQLite and Markdown print them."""

import re
from collections.abc import Iterator

from .grid import Grid

_DRAWING = str.maketrans(
    dict.fromkeys("│┃║", "|") | dict.fromkeys("─━═", "-") | dict.fromkeys("┌┬┐├┼┤└┴┘╞╪╡", "+")
)
_RULE = re.compile(r"(?m)^(?=[-=+|: ]+$)(?=.*[+|])(?=.*[-=]{3}).+$")
_OF_THE_CLIENT = re.compile(r"Time: [0-9.,]+ ms|\w+=[#>]|(?:mysql|sqlite|MariaDB \[.*\])>")
"""Its timings and its prompts."""


def _first_rule(text: str) -> str | None:
    rule = _RULE.search(text) if "|" in text else None
    return rule[0].rstrip() if rule and re.search("[-=: ][+|][-=: ]", rule[0].strip()) else None


def is_ruled(head: str) -> bool:
    """Whether it has a rule with joints."""
    return _first_rule(head if head.isascii() else head.translate(_DRAWING)) is not None


def split_ruled(text: str) -> Grid:
    text = text.translate(_DRAWING)
    return Grid.of_rows(_rows(text.split("\n"), _first_rule(text) or "-"))


def _rows(lines: list[str], rule: str) -> Iterator[tuple[int, list[str]]]:
    joints = [k for k, mark in enumerate(rule) if mark in "+|"]
    framed = rule.lstrip()[0] in "+|"
    begun = False
    for number, line in enumerate(lines, 1):
        if _RULE.fullmatch(line) or _OF_THE_CLIENT.match(line):
            continue
        if "|" in line:
            begun, cells = True, _cells(line, joints)
            yield number, cells[1:-1] if framed and not cells[-1].strip() else cells
        elif begun:
            yield number, [line]


def _cells(line: str, joints: list[int]) -> list[str]:
    """A name may have a bar of its own. Then only those below the rule's joints part the cells."""
    cells = [cell.replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)]
    if len(cells) > len(joints) + 1 and all(line[k : k + 1] == "|" for k in joints):
        bounds = zip([-1, *joints], [*joints, len(line)], strict=True)
        return [line[begin + 1 : end] for begin, end in bounds]
    return cells
