"""Arguments that several commands take."""

import argparse
import re

_UNITS = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--metric",
        metavar="M",
        help="euclidean, great_circle or a TSPLIB metric, in place of the file's own",
    )
    parser.add_argument(
        "--columns",
        metavar="A,B",
        help="a table's coordinates, as headings or as positions counted from 1",
    )


def byte_count(text: str) -> float:
    match = re.fullmatch(r"([0-9.]+(?:e\+?[0-9]+)?) ?([kmgt]?)(?:i?b)?", text.lower())
    try:
        return float(match[1] if match else "") * _UNITS[match[2] if match else ""]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 2G") from None


def edge_list(text: str) -> list[tuple[int, int]]:
    if not re.fullmatch(r"[0-9]{1,18}-[0-9]{1,18}(,[0-9]{1,18}-[0-9]{1,18})*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of edges such as 0-5,3-4")
    return [(int(first), int(second)) for first, second in re.findall(r"(\d+)-(\d+)", text)]
