"""`etsp generate`."""

import argparse
import io

import numpy as np

from ..bench.generators import KINDS, generate
from ..errors import InputError
from ..io.formats.tsplib_writing import format_tsplib
from ..io.itinerary import axis_names
from .console import SUCCESS
from .destinations import STANDARD_OUTPUT, check_destinations, deliver


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind", metavar="KIND", type=str.lower, choices=KINDS, help=", ".join(KINDS)
    )
    parser.add_argument("size", metavar="N", type=int, help="the number of points")
    parser.add_argument(
        "-d", "--dimension", metavar="D", type=int, help="(default: 2; 3 for lines)"
    )
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="(default: 0)")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help=".csv, .npy, or else TSPLIB (default: standard output, "
        "as TSPLIB in 2-D and 3-D and otherwise CSV)",
    )


def run(flags: argparse.Namespace) -> int:
    check_destinations({"-o": flags.output})
    points = generate(flags.kind, flags.size, flags.dimension, flags.seed)
    dimension, ending = points.shape[1], (flags.output or "").lower().rpartition(".")[2]
    file = io.BytesIO()
    if ending == "npy":
        np.save(file, points)
    elif ending == "csv" or (dimension not in (2, 3) and ending != "tsp"):
        np.savetxt(file, points, "%d", ",", header=",".join(axis_names(dimension)), comments="")
    elif dimension in (2, 3):
        file.write(format_tsplib(f"{flags.kind}{flags.size}", points, f"EUC_{dimension}D").encode())
    else:
        raise InputError(f"TSPLIB has no metric for {dimension} dimensions; write .csv or .npy")
    deliver(flags.output or STANDARD_OUTPUT, file.getvalue())
    return SUCCESS
