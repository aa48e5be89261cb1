"""What routing services are asked, and what they answer."""

import numpy as np
import pytest

import etsp
from etsp.io.request import summary
from support.files import read

ONE_WAY = [[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]]
UPPER = [[v if j >= i else None for j, v in enumerate(row)] for i, row in enumerate(ONE_WAY)]


def cells(make):
    return [[make(value) for value in row] for row in ONE_WAY]


def distance_matrix(make):
    rows = [{"elements": row} for row in cells(make)]
    return {"status": "OK", "origin_addresses": list("abcd"), "rows": rows}


def routes(**changes):
    """Last to first, and without the fields that are 0."""
    elements = [
        {"originIndex": i, "destinationIndex": j, "distanceMeters": 2 * v}
        for i, row in enumerate(ONE_WAY)
        for j, v in enumerate(row)
    ]
    for element in elements:
        seconds = element["distanceMeters"] // 2
        element.update(status={}, condition="ROUTE_EXISTS", duration=f"{seconds}s")
    elements[1].update(changes)
    return [{key: value for key, value in one.items() if value != 0} for one in elements[::-1]]


def test_durations_and_distances():
    for document in (
        {"code": "Ok", "durations": ONE_WAY, "distances": cells(lambda v: 2 * v)},
        {"sources_to_targets": cells(lambda v: {"time": v, "distance": 2 * v})},
        distance_matrix(lambda v: {"duration": {"value": v}, "distance": {"value": 2 * v}}),
        routes(),
    ):
        assert read(document, columns="durations").distances.tolist() == ONE_WAY
        assert read(document, columns="distances").distances[1, 0] == 8
        with pytest.raises(etsp.InputError, match="--columns durations or --columns distances"):
            read(document)


def test_duration_in_traffic():
    reply = distance_matrix(
        lambda v: {"duration": {"value": 1}, "duration_in_traffic": {"value": v}}
    )
    with pytest.raises(etsp.InputError, match="--columns duration_in_traffic"):
        read(reply)
    assert read(reply, columns="duration_in_traffic").distances.tolist() == ONE_WAY
    del reply["rows"][0]["elements"][1]["duration_in_traffic"]
    with pytest.raises(etsp.InputError, match="must be numbers"):
        read(reply, columns="duration_in_traffic")


def test_no_way():
    google = distance_matrix(
        lambda v: {"status": "ZERO_RESULTS"} if v == 1 else {"duration": {"value": v}}
    )
    for reply in (google, routes(condition="ROUTE_NOT_FOUND")):
        assert read(reply, columns="durations").distances[0].tolist() == [0, np.inf, 2, 3]


def test_a_triangle_of_nulls_is_never_mirrored():
    google = distance_matrix(
        lambda v: (
            {"duration": {"value": v}} if v in (0, 1, 2, 3, 5, 6, 9) else {"status": "ZERO_RESULTS"}
        )
    )
    for reply in ({"code": "Ok", "durations": UPPER}, {"times": UPPER, "info": {}}, google):
        assert read(reply).distances[1].tolist() == [np.inf, 0, 5, 6]
    with pytest.raises(etsp.InputError, match="--format edges or --format arcs"):
        read({"distances": UPPER})
    assert read({"distances": UPPER}, format="edges").symmetric
    assert read({"distances": UPPER}, format="arcs").distances[1, 0] == np.inf


@pytest.mark.parametrize(
    ("reply", "unit"),
    [
        ({"code": "Ok", "distances": ONE_WAY}, "m"),
        ({"distances": ONE_WAY, "metadata": {"query": {"units": "mi"}}}, "mi"),
        ({"durations": ONE_WAY, "metadata": {"query": {"units": "km"}}}, "s"),
        ({"durations": ONE_WAY, "unit": "minutes"}, "min"),
        ({"matrix": ONE_WAY, "units": "kilometers"}, "km"),
        ({"matrix": {"numOrigins": 4, "travelTimes": np.ravel(ONE_WAY).tolist()}}, "s"),
    ],
)
def test_a_stated_unit_is_kept(reply, unit):
    assert read(reply).distances.tolist() == ONE_WAY
    assert summary(read(reply)).endswith(f" in {unit}")


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (
            {
                "status": "REQUEST_DENIED",
                "error_message": "Bad key.",
                "origin_addresses": [],
                "rows": [],
            },
            "REQUEST_DENIED: Bad key.",
        ),
        ({"status": "OVER_QUERY_LIMIT", "rows": []}, "OVER_QUERY_LIMIT"),
        ({"code": "TooBig", "message": "Too many"}, "TooBig: Too many"),
        ({"code": "NoTable", "durations": ONE_WAY}, "NoTable"),
        ({"error": {"code": 6004, "message": "Too far"}, "info": {}}, "Too far"),
        ([{"error": {"code": 403, "message": "No", "status": "PERMISSION_DENIED"}}], "DENIED: No"),
        ({"error_code": 171, "error": "No suitable edges", "status_code": 400}, "No suitable"),
        ({"message": "Cannot find point 2", "hints": [{"point_index": 2}]}, "Cannot find point 2"),
        (
            distance_matrix(lambda v: {"status": "NOT_FOUND" if v == 5 else "OK"}),
            "1 to destination 2",
        ),
        (routes(status={"code": 3, "message": "Bad waypoint"}), "Bad waypoint"),
        (routes()[:5] + routes()[6:8] + routes()[9:], "no element from origin 1 to destination 3"),
        (
            {"durations": [[0, 1], [2, 0]], "sources": ["a", "b"], "destinations": ["a", "c"]},
            "not the same",
        ),
    ],
)
def test_an_error_is_refused_with_its_message(reply, message):
    for columns in (None, "durations"):
        with pytest.raises(etsp.InputError, match=message):
            read(reply, columns=columns)


def test_a_request_keeps_its_depot():
    jobs = [{"id": 7, "location_index": 3}, {"id": 8, "location_index": 0}]
    request = {"vehicles": [{"start_index": 2, "end_index": 2}], "jobs": jobs}
    for matrices in ({"matrix": ONE_WAY}, {"matrices": {"car": {"durations": ONE_WAY}}}):
        problem = read(request | matrices)
        assert problem.labels == ("depot", "7", "8")
        assert problem.distances.tolist() == [[0, 9, 7], [12, 0, 10], [2, 3, 0]]
        with pytest.raises(etsp.InputError, match="--columns durations"):
            read(request | matrices, columns="jobs")


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"columns": "jobs"}, "read whole"),
        ({"vehicles": [{"start": [4, 45]}]}, {}, "one depot"),
        ({"vehicles": [{"start": [4, 45], "end": [4, 46]}]}, {}, "one depot"),
        ({"shipments": [{}]}, {}, "without shipments"),
    ],
)
def test_a_request_that_is_no_round_trip_is_refused(changes, options, message):
    request = {"vehicles": [{"start": [4, 45], "end": [4, 45]}], "jobs": [{"location": [5, 46]}]}
    assert read(request).points.tolist() == [[45, 4], [46, 5]]
    with pytest.raises(etsp.InputError, match=message):
        read(request | changes, **options)


def test_a_depot_beside_the_stops_is_visited():
    stops = [[1, 2], [3, 5]]
    records = [{"x": x, "y": y} for x, y in stops]
    for document, columns in (
        ({"depot": [0, 9], "stops": stops}, None),
        ({"depots": [{"x": 0, "y": 9}], "customers": records}, None),
        ({"depots": [{"x": 0, "y": 9}], "customers": records}, "customers"),
    ):
        assert read(document, columns=columns).points.tolist() == [[0, 9], *stops]
    with pytest.raises(etsp.InputError, match="--start and --end"):
        read({"start": [0, 9], "end": [9, 0], "stops": stops})


@pytest.mark.parametrize(
    ("contents", "named"),
    [
        ("x,y,demand,Ready Time\n1,2,3,4\n5,6,7,8\n", "'demand', 'Ready Time' are ignored"),
        ("x,y,tw_start\n1,2,08:00\n5,6,09:00\n", "'tw_start'"),
        ("from,to,km,vehicle\na,b,1,van\n", "'vehicle'"),
        (",a,b,c,demand\na,0,1,2,5\nb,1,0,3,5\nc,2,3,0,5\n", "'demand'"),
        ({"distance_matrix": ONE_WAY, "time_windows": [[0, 5]] * 4}, "'time_windows'"),
        ({"distance_matrix": ONE_WAY, "num_vehicles": 3}, "'num_vehicles'"),
    ],
)
def test_ignored_limits_get_a_warning(contents, named):
    with pytest.warns(etsp.InputWarning, match=named):
        read(contents)


def test_so_do_those_of_a_frame():
    pd = pytest.importorskip("pandas")
    with pytest.warns(etsp.InputWarning, match="'demand' is ignored"):
        etsp.Problem(pd.DataFrame({"x": [1, 2], "y": [3, 4], "demand": [5, 6]}))
