"""Excellon drill files: the holes of all tools, in the file's own unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from ...errors import InputError
from ...problem import Problem
from ...validation.points import check_size
from ..request import Request, counted

_START = re.compile(r"^(?:M48|T[0-9]+)[ \t]*$", re.MULTILINE)
_NUMBER = r"[-+]?(?:[0-9]{1,12}\.?[0-9]{0,12}|\.[0-9]{1,12})"
_HOLE = re.compile(rf"(?:R([0-9]{{1,4}}))?(?:X({_NUMBER}))?(?:Y({_NUMBER}))?")
_DIGITS = re.compile(r"FILE_FORMAT=([0-9]):([0-9])|FORMAT=\{([0-9]):([0-9])|,(0+)\.(0+)")
_HARMLESS = re.compile(
    r"%|M(?:48|95|47.*|06|09|15|16|17|97.*|98.*)|G(?:04.*|40|41|42)|(?:FMAT|VER|DETECT|ATC|TCST|AFS).*"
    r"|G93X0*\.?0*Y0*\.?0*|R,.*|/.*"
)
_USUAL_DIGITS = {"in": (2, 4), "mm": (3, 3)}
"""Before and after the point that is left out."""


def is_excellon(text: str) -> bool:
    head = text[:100_000]
    return bool(_START.search(head) and re.search(r"(?m)^(?:G0[015])?X[-+.0-9]+Y[-+.0-9]", head))


def _evident_zeros(text: str) -> str | None:
    """Which zeros the numbers keep, where they show it themselves."""
    numbers = [n for n in re.findall("(?<=[XY])[-+]?([0-9]+)(?![0-9.])", text) if n.strip("0")]
    leading, trailing = (any(number[end] == "0" for number in numbers) for end in (0, -1))
    if len({len(number) for number in numbers}) == 1:
        return "TZ"  # Both readings then differ only in scale.
    return None if leading == trailing else "LZ" if leading else "TZ"


@dataclass
class _Machine:
    evident_zeros: str | None
    unit: str | None = None
    digits: tuple[int, int] | None = None
    kept_zeros: str | None = None
    """ "LZ" if numbers keep their leading zeros, "TZ" if their trailing ones."""
    incremental: bool = False
    routing: bool = False
    assumed: bool = False

    def obey(self, command: str) -> bool:
        """Whether it was a setting."""
        if command.startswith(("METRIC", "INCH")) or command in ("M71", "M72", "G70", "G71"):
            self.unit = "mm" if command.startswith(("METRIC", "M71", "G71")) else "in"
            self.kept_zeros = next((z for z in ("LZ", "TZ") if z in command), self.kept_zeros)
        elif command in ("G90", "G91") or command.startswith("ICI"):
            self.incremental = command in ("G91", "ICI", "ICI,ON")
        elif command in ("G05", "G81"):
            self.routing = False
        else:
            return bool(_HARMLESS.fullmatch(command))
        return True

    def number(self, text: str, line: int) -> Decimal:
        digits = text.lstrip("+-")
        if "." in text or not digits.strip("0"):
            return Decimal(text)
        whole, decimals = self.digits or _USUAL_DIGITS[self.unit or "in"]
        self.assumed |= self.digits is None and (self.unit != "in" or self.kept_zeros is None)
        kept = self.kept_zeros or self.evident_zeros
        if kept is None and len(digits) != whole + decimals:
            raise InputError(
                f"line {line}: {text} leaves out its point and some zeros, and the header does not "
                "say which; add LZ or TZ to its METRIC or INCH line"
            )
        # A number that is longer than its format has grown at the front.
        short = kept == "LZ" and len(digits) < whole + decimals
        return Decimal(text).scaleb(whole - len(digits) if short else -decimals)


def read_excellon(text: str, request: Request) -> Problem:
    request.require("a drill file", "points")
    machine, at = _Machine(_evident_zeros(text)), [Decimal(0), Decimal(0)]
    holes: list[list[float]] = []
    tools, tool, units, routed = set(), "", set(), 0
    for line, written in enumerate(text.upper().split("\n"), 1):
        if found := _DIGITS.search(written):
            first, second = filter(None, found.groups())
            machine.digits = (len(first), len(second)) if found[5] else (int(first), int(second))
        command = "".join(written.partition(";")[0].split())
        if command in ("M30", "M00"):
            break
        if not command or machine.obey(command):
            continue
        if found := re.match("T0*([0-9]+)", command):
            tool = found[1]
            continue
        if re.match("G0[0-3](?![0-9])", command):
            machine.routing, command = True, re.sub("[AIJ].*", "", command[3:])
        elif command.startswith(("G05", "G81")):
            machine.routing, command = False, command[3:]
        *slot, command = command.split("G85")
        for move in (*slot, command):
            if not (found := _HOLE.fullmatch(move)):
                raise InputError(
                    f"line {line}: the command {written.strip()!r:.40} is not supported"
                )
            for _ in range(int(found[1] or 1)):
                for axis, number in enumerate(found.groups()[1:]):
                    if number is not None:
                        relative = machine.incremental or found[1]
                        at[axis] = machine.number(number, line) + (at[axis] if relative else 0)
                if move and not slot and not machine.routing:
                    holes.append([float(value) for value in at])
            check_size(len(holes), 2)
        routed += bool(slot) or machine.routing
        tools.add(tool)
        units.add(machine.unit)
    if not holes or len(units) > 1:
        raise InputError("it changes its unit between holes" if holes else "it has no holes")
    if routed:
        request.warn(
            f"only holes are read, and not the {counted(routed, 'move')} of slots and routing"
        )
    if machine.assumed:
        whole, decimals = _USUAL_DIGITS[machine.unit or "in"]
        request.warn(
            f"the header gives no number format, so lengths assume {whole}:{decimals} digits"
        )
    source = f"the holes of {counted(len(tools), 'tool')} in a drill file"
    return request.points(holes, source, unit=units.pop())
