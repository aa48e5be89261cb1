"""What `etsp solve -o` writes, by independent readers, and what `etsp check` makes of it."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from support.inputs import SAMPLES

TOWNS = {
    "Oslo": (59.91, 10.75),
    "=A&B<": (60.39, 5.32),
    "Tromsø": (69.65, 18.96),
    "d": (55.7, 12.6),
}


@pytest.fixture
def solve(command):
    rows = "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in TOWNS.items())
    Path("towns.csv").write_text("name,lat,lon\n" + rows, encoding="utf-8")

    def run(flags):
        code, output, errors = command(f"solve towns.csv --json {flags}")
        assert code == 0, errors
        return json.loads(output)

    return run


def test_geojson(solve):
    geojson = pytest.importorskip("geojson")
    labels = solve("-o t.geojson --depot Tromsø")["labels"]
    document = geojson.loads(Path("t.geojson").read_text())
    *stops, line = document.features
    assert (document.is_valid, labels[0]) == (True, "Tromsø")
    assert [stop.properties["name"] for stop in stops] == labels
    assert line.geometry.coordinates == [list(TOWNS[k][::-1]) for k in labels + labels[:1]]


def test_gpx(solve):
    gpxpy = pytest.importorskip("gpxpy")
    record = solve("-o t.gpx --start d")
    (route,) = gpxpy.parse(Path("t.gpx").read_text(encoding="utf-8")).routes
    stops = [(point.name, (point.latitude, point.longitude)) for point in route.points]
    assert stops == [(name, TOWNS[name]) for name in record["labels"]]
    assert route.length() / 1000 == pytest.approx(record["length"], rel=0.01)


def test_xlsx(solve):
    calamine = pytest.importorskip("python_calamine")
    pytest.importorskip("openpyxl")
    record = solve("-o t.xlsx --legs")
    header, *rows = calamine.load_workbook("t.xlsx").get_sheet_by_index(0).to_python()
    assert header == ["index", "label", "latitude", "longitude", "leg_km", "total_km"]
    assert [(row[1], tuple(row[2:4])) for row in rows] == [(k, TOWNS[k]) for k in record["labels"]]
    assert rows[-1][-1] == pytest.approx(record["length"])


def test_legs_add_columns_only_when_asked_for(solve, command):
    def written():
        return list(csv.DictReader(Path("t.csv").read_text(encoding="utf-8-sig").splitlines()))

    solve("-o t.csv")
    assert list(written()[0]) == ["index", "label", "latitude", "longitude"]
    record = solve("-o t.csv --legs --path")
    assert [float(row["leg_km"]) for row in written()] == record["legs"]
    assert sum(record["legs"]) == pytest.approx(float(written()[-1]["total_km"]))
    assert (record["totals"][-1], record["legs"][-1], record["unit"]) == (record["length"], 0, "km")
    assert "to Oslo: " in command("solve towns.csv --legs")[1]


@pytest.mark.parametrize("ending", ["tour", "json", "geojson", "gpx", "xlsx", "csv", "sol"])
@pytest.mark.parametrize("kind", ["", "--path"])
def test_check_measures_a_tour_as_a_tour_and_a_path_as_a_path(solve, command, ending, kind):
    if ending == "xlsx":
        pytest.importorskip("openpyxl")
    length = solve(f"-o t.{ending} {kind}")["length"]
    told = kind if ending in ("csv", "sol") else ""
    code, output, _ = command(f"check towns.csv t.{ending} --json {told}")
    assert (code, json.loads(output)["length"]) == (0, pytest.approx(length))


def test_a_map_needs_places(command):
    Path("p.csv").write_text("x,y\n0,0\n1,1\n")
    for name, message in (("t.gpx", "latitudes"), ("t.kml", "does not write")):
        code, _, errors = command(f"solve p.csv -o {name}")
        assert (code, message in errors, Path(name).exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("tours", "code", "said"),
    [
        ("DIMENSION: 4\nTOUR_SECTION\n1 2 3 4 -1\n4 3 2 1 -1\n-1", 0, "length 4\nvalid, length 28"),
        ("DIMENSION: 5\nTOUR_SECTION\n1 2 3 4 -1", 1, "DIMENSION is 5"),
        ("TOUR_SECTION\n1 2 3 4 -1\n1 2 2 4 -1", 1, "tour 2"),
        ("TOUR_SECTION\n1 3 2 4 -1", 1, "step a-c"),
    ],
)
def test_check_reads_the_whole_file_and_its_direction(command, tours, code, said):
    Path("m.csv").write_text(",a,b,c,d\na,0,1,inf,7\nb,7,0,1,9\nc,9,7,0,1\nd,1,9,7,0\n")
    Path("t.tour").write_text(f"TYPE: TOUR\n{tours}\n")
    found, output, errors = command("check m.csv t.tour")
    assert (found, said in output + errors) == (code, True)


def test_check_takes_the_lines_of_a_batch(command):
    shutil.copy(SAMPLES / "inputs" / "batch.npy", ".")
    Path("tours.json").write_text(command("solve batch.npy --json --threads 1")[1])
    lengths = json.loads(command("check batch.npy tours.json --json")[1])["lengths"]
    assert lengths == pytest.approx([1.4, 2.8])


def test_labels_in_flags(solve, command):
    Path("towns.csv").write_text("name,x,y\nAix-en-P,0,0\nb,3,0\nc,3,4\nd,0,4\n")
    assert solve("--fixed-edges Aix-en-P-c")["length"] == 16
    assert solve("--start c --end 0 --forbidden-edges c-d")["labels"] == ["c", "b", "d", "Aix-en-P"]
    code, _, errors = command("solve towns.csv --depot Aix")
    assert (code, "'Aix'" in errors) == (2, True)
