"""Requests to VROOM, and to openrouteservice's optimiser: jobs, and a vehicle with its depot."""

from typing import Any

from ...errors import InputError
from ...problem import Problem
from ..request import Request
from ..squares import distances_of
from .routing import choose_measure, square_of
from .shapes import Map

_LIMITS = {"delivery": "demand", "pickup": "demand", "amount": "demand"}
"""VROOM's words, and ours."""


def is_request(document: dict[str, Any]) -> bool:
    """To any service that routes vehicles."""
    if isinstance(document.get("model"), dict):
        document = document["model"]
    return "vehicles" in document and any(
        key in document for key in ("jobs", "shipments", "services")
    )


def read_request(document: dict[str, Any], request: Request) -> Problem:
    jobs, vehicles = document.get("jobs", []), document.get("vehicles", [])
    if document.get("shipments") or not _are_objects(jobs) or not _are_objects(vehicles):
        raise InputError(
            "it is a request for routing vehicles, and etsp reads those only in VROOM's form, with "
            "jobs and without shipments; list the depot and the stops as points or as a matrix"
        )
    matrices = _matrices(document, vehicles)
    suffix = "_index" if matrices else ""
    ends = [vehicle.get(side + suffix) for vehicle in vehicles for side in ("start", "end")]
    if ends[0] is None or any(end != ends[0] for end in ends):
        raise InputError(
            "it is a request for routing vehicles that do not all start and end at one depot; list "
            "the places as points or as a matrix, and ask for a path with --start and --end"
        )
    stops = [ends[0], *(job.get("location" + suffix) for job in jobs)]
    labels = ["depot", *(job.get("description") or job.get("id", "") for job in jobs)]
    keys = [_LIMITS.get(key, key) for one in (*jobs, *vehicles) for key in one]
    request.warn_of_limits(dict.fromkeys(keys + ["vehicles"] * (len(vehicles) > 1)))
    if not matrices:
        request.require("a request for routing, which is read whole", "points")
        named = [(at, {"name": label}) for at, label in zip(stops, labels, strict=True)]
        return Map("routing request", named).problem(request)
    if not request.allows("matrix"):
        raise InputError(f"it cannot be read as {request.format}, since its matrix gives the costs")
    name = choose_measure(list(matrices), request)
    rows = matrices[name]
    square_of(rows, name)
    if not all(type(stop) is int and 0 <= stop < len(rows) for stop in stops):
        raise InputError(f"each job needs a location_index from 0 to {len(rows) - 1}")
    square = square_of([[rows[p][q] if p != q else 0 for q in stops] for p in stops], name)
    return request.matrix(
        distances_of(square, mirror=False),
        f"the {name} of a routing request",
        labels=labels,
        unit={"durations": "s", "distances": "m"}.get(name),
    )


def _are_objects(values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, dict) for v in values)


def _matrices(document: dict[str, Any], vehicles: list[Any]) -> dict[str, Any]:
    found = {"durations": document["matrix"]} if "matrix" in document else {}
    if "matrices" in document:
        profiles = {str(vehicle.get("profile", "car")) for vehicle in vehicles}
        given = document["matrices"]
        found = given.get(profiles.pop(), {}) if isinstance(given, dict) else {}
        if profiles or not found or not isinstance(found, dict):
            raise InputError("its matrices must have the one profile that its vehicles use")
    for name, rows in found.items():
        if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
            raise InputError(f"its {name:.40} must be rows of numbers")
    return found
