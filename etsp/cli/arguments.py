"""Arguments that several commands take."""

import argparse
import re

from ..errors import InputError
from ..io.reading import read_as_asked
from ..io.request import FORMATS
from ..io.source import decode, naming, read_bytes
from ..problem import Problem
from ..validation.indices import LabelFinder

_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--metric",
        metavar="M",
        help="euclidean, great_circle (haversine) or a TSPLIB metric, in place of the file's own",
    )
    parser.add_argument(
        "--columns",
        metavar="A,B",
        help="a table's coordinates or distances, as headings or as positions counted from 1",
    )
    parser.add_argument(
        "--format",
        metavar="F",
        choices=FORMATS,
        help=f"what the file holds, where that is unclear: {', '.join(FORMATS)}",
    )
    parser.add_argument(
        "--revisit",
        action="store_true",
        help="take the distances for roads, which the round may pass again",
    )
    parser.add_argument(
        "--stops",
        metavar="A,B",
        action="append",
        help="the places to visit on those roads, as FILE names them, or @LIST for a file with "
        "one on each line (default: all)",
    )


def add_question_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group(
        "variants (a number is a 0-based index, and anything else a label)"
    )
    add = group.add_argument
    add("--path", action="store_true", help="ask for an open path")
    add("--start", metavar="I", type=point, help="the path's first point")
    add("--end", metavar="I", type=point, help="the path's last point")
    for kind in ("fixed", "forbidden"):
        add(f"--{kind}-edges", metavar="I-J,...", action="append", help=f"pairs that are {kind}")
    return group


def read_problems(flags: argparse.Namespace, file: str) -> list[Problem]:
    return read_as_asked(
        file,
        flags.metric,
        flags.columns,
        flags.format,
        revisit=flags.revisit,
        stops=None if flags.stops is None else _stops_in(flags.stops),
        keep_columns=getattr(flags, "keep_columns", False),
    )


def _stops_in(values: list[str]) -> list[str]:
    stops = []
    for value in values:
        if not value.startswith("@"):
            stops.append(value)
            continue
        with naming(value[1:]):
            lines = decode(read_bytes(value[1:])).splitlines()
            if not (named := [line for line in lines if line.strip()]):
                raise InputError("it names no stops")
        stops += named
    return stops


def byte_count(text: str) -> float:
    match = re.fullmatch(r"([0-9.]+(?:e\+?[0-9]+)?) ?([kmgt]?)(?:i?b)?", text.lower())
    try:
        return float(match[1] if match else "") * _UNITS[match[2] if match else ""]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 2G") from None


def point(text: str) -> int | str:
    """A number is an index, and anything else a label."""
    return int(text) if re.fullmatch(r"\s*[-+]?[0-9]{1,18}\s*", text) else text


def edge_list(
    texts: list[str] | None, problem: Problem, flag: str
) -> list[tuple[int | str, int | str]] | None:
    """The pairs of a flag's values, such as 0-5,3-4. A label may have hyphens or commas itself."""
    if texts is None:
        return None
    labels = LabelFinder(problem.labels)

    def readings(text: str) -> list[tuple[int | str, int | str]]:
        pairs = [(point(text[:k]), point(text[k + 1 :])) for k, c in enumerate(text) if c == "-"]
        return [
            pair for pair in pairs if all(isinstance(end, int) or end in labels for end in pair)
        ]

    edges = []
    for text in texts:
        parts = [text] if readings(text) else text.split(",")
        for part in parts:
            if len(found := readings(part)) != 1:
                cause = (
                    "can be split in several ways"
                    if found
                    else "is not two points, such as 0-5 or Oslo-Bergen"
                )
                raise InputError(f"{flag}: {part!r:.80} {cause}")
            edges += found
    return edges
