"""Points and places in the forms that maps, boards and programs give them."""

import numpy as np
import pytest

import etsp
from support.files import read, table

PLACES = [[59.25, 10.75], [-33.75, 151.25], [40.75, -74.25]]
CORNERS = [[0, 0], [3, 0], [3, 4], [0, 4.5]]


def rows(header, form):
    return header + "\n" + "".join(form.format(*place) + "\n" for place in PLACES)


def feature(place):
    geometry = {"type": "Point", "coordinates": [*place[::-1], 12]}
    return {"type": "Feature", "properties": {"name": "a"}, "geometry": geometry}


@pytest.mark.parametrize(
    "headings",
    [
        "Breitengrad,Längengrad",
        "Latitudine,Longitudine",
        "stop_lat,stop_lon",
        "Latitude (°N),Longitude (°E)",
        "decimalLatitude,decimalLongitude",
        "GPS Lat [deg],GPS Lng [deg]",
        "широта,долгота",
        "纬度,经度",
    ],
)
def test_headings_in_either_order(headings):
    backwards = ",".join(headings.split(",")[::-1])
    for text in (rows(f"people,{headings}", "7,{0},{1}"), rows(backwards, "{1},{0}")):
        assert (read(text).metric, read(text).points.tolist()) == ("great_circle", PLACES)


@pytest.mark.parametrize(
    "contents",
    [
        rows("name,latlng", 'a,"{0}, {1}"'),
        rows("name;lon/lat", "a;{1} {0}"),
        rows("name,Location", 'a,"({0}, {1})"'),
        rows("WKT,people", "POINT ({1} {0}),5"),
        rows("id\tgeom", "1\tSRID=4326;POINT({1} {0})"),
        "a;59°15'N;10°45'E\nb;33°45'S;151°15'E\nc;40°45'0\"N;74°15'W\n",
        {"type": "FeatureCollection", "features": [feature(place) for place in PLACES]},
        {"type": "MultiPoint", "coordinates": [place[::-1] for place in PLACES]},
        {"stops": [{"id": 1, "position": {"lng": b, "lat": a}} for a, b in PLACES]},
        rows("<gpx><rte>", '<rtept lon="{1}" lat="{0}"/>') + "</rte></gpx>",
    ],
)
def test_places(contents):
    assert (read(contents).metric, read(contents).points.tolist()) == ("great_circle", PLACES)


@pytest.mark.parametrize(
    "contents",
    [
        CORNERS,
        {"x": [0, 3, 3, 0], "y": [0, 0, 4, 4.5]},
        dict(zip("abcd", CORNERS, strict=True)),
        '{"x": 0, "y": 0}\n{"x": 3, "y": 0}\n{"x": 3, "y": 4}\n{"y": 4.5, "x": 0}\n',
        f"cities = {[tuple(point) for point in CORNERS]}",
        str(np.array(CORNERS)),
        "X;Y\nmm;mm\n0;0\n3;0\n3;4\n0;4,5\n",
        "Designator,Mid X,Mid Y,Rotation\n" + "".join(f"R1,{x}mm,{y}mm,90\n" for x, y in CORNERS),
        "## Unit = mm, Angle = deg.\n# Ref Val Package PosX PosY Rot Side\n"
        + table([["C1", "100", "C_0603", x, y, 270.0, "top"] for x, y in CORNERS], "  ")
        + "## End\n",
        "M48\nMETRIC\nT1C0.8\n%\nT1\nX0.0Y0.0\nX3.0\nT2\nY4.0\nX0.Y4.5\nM30\n",
        "M48\nINCH,LZ\nT1C0.03\n%\nT1\nX0Y0\nX03Y0\nX03Y04\nX0Y045\nM30\n",
        "M48\nMETRIC,TZ,000.00\n%\nT1\nX0Y0\nG91\nX300\nY400\nX-300Y50\nM30\n",
    ],
)
def test_points(contents):
    assert (read(contents).metric, read(contents).points.tolist()) == ("euclidean", CORNERS)


def test_a_drill_file_with_no_number_format():
    with pytest.warns(etsp.InputWarning, match="assume 2:4"):
        problem = read("%\nM48\nM72\nT01C0.0320\n%\nT01\nX5000Y12500\nX750Y20\nM30\n")
    assert problem.points.tolist() == [[0.5, 1.25], [0.075, 0.002]]
    with pytest.raises(etsp.InputError, match="LZ or TZ"):
        read("M48\nINCH\n%\nT1\nX125Y35\nX1Y1\nM30\n")


@pytest.mark.parametrize(
    "text",
    [
        "east_pos,up,population\n1.5,2.5,7\n3.5,1.5,9\n",
        "1.5 2.5 90\n3.5 1.5 0\n4.5 7.5 270\n2.5 9.5 90\n",
        "a,52.52,13.40,3600000\nb,48.85,2.35,2100000\nc,41.9,12.5,2800000\nd,40.4,-3.7,3300000\n",
        "17,1.5,2.5\n4,3.5,1.5\n92,4.5,7.5\n51,2.5,9.5\n",
    ],
)
def test_no_column_is_a_coordinate_on_a_guess(text):
    with pytest.raises(etsp.InputError, match="--columns"):
        read(text)
    assert read(text, columns=[2, 3]).points.shape[1] == 2


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("lat,lon\n120,30\n10,10\n", "line 2 is not a latitude"),
        ("Oslo\tabout 59.9\t10.7\nBergen\t60.4\t5.3\nOulu\t65.0\t25.5\n", "line 1, column 2"),
        ("x,y\n1mm,2mm\n1in,2in\n", "mix the units"),
        ({"type": "Feature", "geometry": {"type": "Polygon"}}, "feature 1 is no point"),
        ({"type": "Point", "coordinates": [500000, 6600000]}, "--metric euclidean"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "DOCTYPE"),
        ('{"points": [[0, 1], [2', "not valid JSON"),
    ],
)
def test_a_fault_is_named(contents, message):
    with pytest.raises(etsp.InputError, match=message):
        read(contents)
