"""GeoJSON, KML and GPX."""

import io
import zipfile

import pytest

import etsp
from support.files import read

PLACES = [[59.25, 10.75], [-33.75, 151.25], [40.75, -74.25]]
POSITIONS = [place[::-1] for place in PLACES]


def collection(*geometries, **members):
    features = [{"type": "Feature", "geometry": one} for one in geometries]
    return {"type": "FeatureCollection", "features": features, **members}


def named(crs):
    points = {"type": "MultiPoint", "coordinates": POSITIONS}
    return collection(points, crs={"type": "name", "properties": {"name": crs}})


def kml(*more):
    marks = [
        f"<Placemark><name><![CDATA[Stop & {k}]]></name><styleUrl>#icon</styleUrl><Point>"
        f"<coordinates>\n  {lon},{lat},0\n</coordinates></Point></Placemark>"
        for k, (lat, lon) in enumerate(PLACES)
    ]
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
        f"<Document><name>Map</name><Folder>{''.join([*marks, *more])}</Folder></Document></kml>"
    )


def kmz():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("doc.kml", kml())
        archive.writestr("images/icon-1.png", b"")
    return file.getvalue()


@pytest.mark.parametrize(
    "contents",
    [
        named("urn:ogc:def:crs:OGC:1.3:CRS84"),
        named("urn:ogc:def:crs:EPSG::7844"),
        named("urn:ogc:def:crs:EPSG:6.6:4612"),
        named("http://www.opengis.net/def/crs/EPSG/0/6668"),
        {"type": "Polygon", "coordinates": [[*POSITIONS, POSITIONS[0]]]},
        [{"type": "Point", "coordinates": at} for at in POSITIONS],
        [{"name": "a", "at": {"type": "Point", "coordinates": at}} for at in POSITIONS],
        {
            "spatialReference": {"wkid": 4326},
            "features": [{"geometry": {"x": x, "y": y}} for x, y in POSITIONS],
        },
        kml(),
        kmz(),
    ],
    ids=range(10),
)
def test_degrees(contents):
    assert (read(contents).metric, read(contents).points.tolist()) == ("great_circle", PLACES)


@pytest.mark.parametrize("code", [3857, 4087, 4647, 27700, 32633])
def test_a_projected_system_is_planar(code):
    problem = read(named(f"EPSG:{code}"))
    assert (problem.metric, problem.points.tolist()) == ("euclidean", POSITIONS)


def test_an_unknown_system_needs_a_metric():
    with pytest.raises(etsp.InputError, match="--metric great_circle or --metric euclidean"):
        read(named("our grid"))
    assert read(named("our grid"), metric="great_circle").points.tolist() == PLACES
    assert read(named("our grid"), metric="euclidean").points.tolist() == POSITIONS


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (collection(None, {"type": "MultiPoint", "coordinates": POSITIONS}), "feature 1 has no"),
        (kml("<Placemark><name>Mill</name><address>1 Lane</address></Placemark>"), "'Mill'"),
        (
            kml(
                "<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>"
            ),
            "1 line",
        ),
    ],
    ids=range(3),
)
def test_what_is_left_out_gets_a_warning(contents, message):
    with pytest.warns(etsp.InputWarning, match=message):
        assert read(contents).points.tolist() == PLACES


def test_the_names_of_placemarks():
    assert read(kml()).labels == ("Stop & 0", "Stop & 1", "Stop & 2")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("ISO-8859-2", "Łódź"), ("windows-1251", "Тверь"), ("Shift_JIS", "東京"), ("UTF-16", "Köln")],
)
def test_xml_obeys_its_declared_encoding(encoding, name):
    text = (
        f'<?xml version="1.0" encoding="{encoding}"?>\n'
        f'<gpx><wpt lat="1" lon="2"><name>{name}</name></wpt></gpx>'
    )
    assert read(text.encode(encoding)).labels == (name,)
    assert etsp.read(io.StringIO(text)).labels == (name,)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ('<?xml version="1.0" encoding="runes"?><gpx/>', "encoding runes"),
        ("<kml><NetworkLink/></kml>", "only links"),
        (kml().replace("59.25", "north"), "line 2: '10.75,north,0' is not a position"),
        ({"type": "MultiPolygon", "coordinates": [[POSITIONS]]}, "feature 1 is no point"),
        (collection(None), "no points"),
        ("<gexf/>", "root is 'gexf'"),
    ],
    ids=range(6),
)
def test_a_fault_is_named(contents, message):
    with pytest.raises(etsp.InputError, match=message):
        read(contents)
