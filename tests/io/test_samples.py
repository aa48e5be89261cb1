"""Each file in samples/inputs stands for a kind, and gives its length with no flag."""

import json
import shutil

import pytest

from support.inputs import SAMPLES

LENGTHS = {
    "matrix_labelled.csv matrix_headed.csv matrix_upper.csv matrix_bare.txt matrix.json matrix.npy "
    "pairs.csv pairs_numbered.txt": [68],
    "matrix_missing.csv": [69],
    "matrix_oneway.csv": [25],
    "road_table.json": [262.5],
    "batch_lines.txt batch.npy batch.npz": [1.4, 2.8],
    "points_brackets.txt points.json placement.csv units_row.csv depot.vrp": [14],
    "geo_spanish.csv geo_wkt.csv geo_one_cell.csv geo_stops.txt geo.geojson geo.gpx geo.xlsx": [
        3408.8344062
    ],
}
pytestmark = pytest.mark.filterwarnings("default::etsp.InputWarning")


@pytest.fixture
def solve(command):
    def run(name, flags=""):
        if name.endswith(".xlsx"):
            pytest.importorskip("openpyxl")
        shutil.copy(SAMPLES / "inputs" / name, name)
        return command(f"solve {name} --threads 1 {flags}")

    return run


@pytest.mark.parametrize(
    ("name", "lengths"), [(name, LENGTHS[names]) for names in LENGTHS for name in names.split()]
)
def test_the_length(solve, name, lengths):
    code, output, errors = solve(name, "--json")
    records = [json.loads(line) for line in output.splitlines()]
    assert (code, {record["status"] for record in records}) == (0, {"optimal"})
    assert [record["length"] for record in records] == pytest.approx(lengths, rel=1e-7)
    assert ("warning" in errors) == ("demands" in errors) == (name == "depot.vrp")


def test_unheaded_degrees_stay_planar_with_a_hint(solve):
    _, output, errors = solve("geo_unheaded.tsv")
    assert "straight-line" in output
    assert "--metric great_circle" in errors
    assert "3408.8344" in solve("geo_unheaded.tsv", "--metric haversine")[1]


def test_the_summary_says_what_was_read(solve):
    assert "6 places from columns latitud, longitud; great-circle km" in solve("geo_spanish.csv")[1]
    assert "symmetric distances, 1 pair forbidden" in solve("matrix_missing.csv")[1]
    assert "one-way distances" in solve("matrix_oneway.csv")[1]
