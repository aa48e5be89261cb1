"""`etsp verify`."""

import argparse
import json
import math

from ..checker.verdict import Verdict
from ..checker.wiring import verify
from ..io.reading import the_only_one
from ..validation.arguments import as_number
from .arguments import add_question_arguments, add_reading_arguments, edge_list, read_problems
from .console import NO_TOUR, SUCCESS, complain, say

_MOST_EDGES_SHOWN = 20

Line = tuple[str, object]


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
    add = parser.add_argument_group("what it must prove for the question asked").add_argument
    add("--optimal", action="store_true", help="that its tour is a shortest one")
    add("--gap", metavar="G", type=float, help="that its tour is within this relative gap")
    add_question_arguments(parser)


def run(flags: argparse.Namespace) -> int:
    as_number("gap", flags.gap, 0)
    problem = the_only_one(read_problems(flags, flags.file), flags.file)
    verdict = verify(
        problem,
        flags.certificate,
        fixed_edges=edge_list(flags.fixed_edges, problem, "--fixed-edges"),
        forbidden_edges=edge_list(flags.forbidden_edges, problem, "--forbidden-edges"),
        path=flags.path,
        start=flags.start,
        end=flags.end,
        time_limit=flags.time_limit,
    )
    shortfall = _shortfall(verdict, flags.optimal, flags.gap)
    if shortfall is not None:
        heading = "not proved" if verdict.valid else "invalid certificate"
        complain(heading, f"{flags.certificate}: {shortfall}")
    if flags.json:
        say(_as_json(verdict))
    elif verdict.valid:
        say("\n".join(f"{key:<12} {value}" for key, value in _report(verdict)))
    return SUCCESS if shortfall is None else NO_TOUR


def _shortfall(verdict: Verdict, optimal: bool, gap: float | None) -> str | None:
    """Why the certificate does not show what the flags demand."""
    if not verdict.valid:
        return verdict.reason
    if not optimal and gap is None:
        return None
    if not verdict.as_asked:
        return "it answers another question than the one asked"
    if verdict.length == math.inf:
        return "it has no tour"
    if optimal and not verdict.optimal:
        return f"it leaves a gap of {verdict.gap:.4g}"
    if gap is not None and verdict.gap > gap:
        return f"it leaves a gap of {verdict.gap:.4g}, which is over {gap:g}"
    return None


def _as_json(verdict: Verdict) -> str:
    numbers = {name: getattr(verdict, name) for name in ("length", "lower_bound", "gap")}
    fields = {
        "valid": verdict.valid,
        "reason": verdict.reason,
        "optimal": verdict.optimal,
        "as_asked": verdict.as_asked,
        **{name: number if math.isfinite(number) else None for name, number in numbers.items()},
        "infeasible": verdict.lower_bound == math.inf,
        "conditions": verdict.conditions,
    }
    return json.dumps(fields)


def _report(verdict: Verdict) -> list[Line]:
    numbers: list[Line] = [("length", verdict.length), ("lower bound", verdict.lower_bound)]
    conditions = _conditions(verdict)
    if verdict.as_asked:
        return [("certificate", "valid"), ("proves", _claim(verdict)), *numbers, *conditions]
    return [
        ("certificate", "valid, but for another question than the one asked"),
        *(conditions or [("only with", "no path, and no further fixed or forbidden edges")]),
        ("under those", _claim(verdict, " that meets them")),
        *numbers,
    ]


def _conditions(verdict: Verdict) -> list[Line]:
    """As the flags that ask the certificate's own question."""
    lines: list[Line] = []
    for name, value in verdict.conditions.items():
        if name == "path":
            ends = zip(("--start", "--end"), value, strict=True)
            text = " ".join(f"{flag} {point}" for flag, point in ends if point is not None)
        else:
            text = ",".join(f"{p}-{q}" for p, q in value[:_MOST_EDGES_SHOWN])
            if len(value) > _MOST_EDGES_SHOWN:
                text += f" ... ({len(value)} in all)"
        lines.append(("only with", f"--{name.replace('_', '-')} {text}".rstrip()))
    return lines


def _claim(verdict: Verdict, qualifier: str = "") -> str:
    what = ("path" if "path" in verdict.conditions else "tour") + qualifier
    if verdict.lower_bound == math.inf:
        return f"there is no {what}"
    if verdict.gap <= 0 and (verdict.optimal or not verdict.as_asked):
        return f"no {what} is shorter"
    if verdict.optimal and math.isfinite(verdict.gap):
        rounded_up = math.ceil(verdict.gap * 1e12) / 1e12
        return f"no {what} is shorter by more than {rounded_up:.3g} of the length"
    gap = f", a gap of {verdict.gap:.4%}" if math.isfinite(verdict.gap) else ""
    return f"only that none is shorter than the lower bound{gap}"
