"""`etsp verify`."""

import argparse
import json
import math

from ..io.reading import read
from ..verification.verdict import Verdict
from ..verification.wiring import verify
from .arguments import add_reading_arguments
from .console import NO_TOUR, SUCCESS, complain, say

_MOST_EDGES_SHOWN = 20
_TOLERANCE = 1e-9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the problem")
    parser.add_argument("certificate", metavar="CERTIFICATE", help="from etsp solve --certificate")
    add_reading_arguments(parser)
    parser.add_argument(
        "--time-limit",
        metavar="S",
        type=float,
        help="refuse it after so many seconds (default: its size limits the work)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(flags: argparse.Namespace) -> int:
    problem = read(flags.file, metric=flags.metric, columns=flags.columns, format=flags.format)
    verdict = verify(problem, flags.certificate, time_limit=flags.time_limit)
    if not verdict.valid:
        complain("invalid certificate", f"{flags.certificate}: {verdict.reason}")
    if flags.json:
        numbers = {name: getattr(verdict, name) for name in ("length", "lower_bound", "gap")}
        fields = {
            "valid": verdict.valid,
            "reason": verdict.reason,
            **{name: number if math.isfinite(number) else None for name, number in numbers.items()},
            "infeasible": verdict.lower_bound == math.inf,
            "conditions": verdict.conditions,
        }
        say(json.dumps(fields))
    elif verdict.valid:
        say(_report(verdict))
    return SUCCESS if verdict.valid else NO_TOUR


def _report(verdict: Verdict) -> str:
    lines: list[tuple[str, object]] = [
        ("certificate", "valid"),
        ("proves", _claim(verdict)),
        ("length", verdict.length),
        ("lower bound", verdict.lower_bound),
    ]
    for name, value in verdict.conditions.items():
        if name == "path":
            ends = zip(("--start", "--end"), value, strict=True)
            value = " ".join(f"{flag} {point}" for flag, point in ends if point is not None)
        else:
            more = f" ... ({len(value)} in all)" if len(value) > _MOST_EDGES_SHOWN else ""
            value = ",".join(f"{p}-{q}" for p, q in value[:_MOST_EDGES_SHOWN]) + more
        lines.append(("only with", f"--{name.replace('_', '-')} {value}".rstrip()))
    return "\n".join(f"{key:<12} {value}" for key, value in lines)


def _claim(verdict: Verdict) -> str:
    what = "path" if "path" in verdict.conditions else "tour"
    if verdict.lower_bound == math.inf:
        return f"there is no {what}"
    if verdict.gap <= 0:
        return f"no {what} is shorter"
    if verdict.gap <= _TOLERANCE and isinstance(verdict.length, float):
        rounded_up = math.ceil(verdict.gap * 1e12) / 1e12
        return f"no {what} is shorter by more than {rounded_up:.3g} of the length"
    gap = f", a gap of {verdict.gap:.4%}" if math.isfinite(verdict.gap) else ""
    return f"no {what} is shorter than the lower bound{gap}"
