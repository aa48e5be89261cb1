"""Each file in samples/awkward gives its length, or is refused with the cause."""

import csv
import json
import shutil

import pytest

from support.inputs import SAMPLES

FOLDER = SAMPLES / "awkward"
with open(FOLDER / "answers.tsv", encoding="utf-8") as answers:
    ANSWERS = {row["file"]: row for row in csv.DictReader(answers, delimiter="\t")}
CAUSES = {
    "second_block.txt": "line 8 has 2 values where most have 6",
    "solomon.txt": "line 8 has 11 headings, but line 10 has 7 values",
    "space_comma.txt": "line 1 has more than one separator",
    "unsaved_formula.xlsx": "the formula in C2 has no saved value",
}
WARNINGS = {
    "blank_corner.csv": "line 1 is read as distances",
    "drill_after_routing.drl": "only holes are read",
    "eof_line.txt": "column 1 counts the rows",
    "null_geometry.geojson": "feature 3 has no geometry",
    "unweighted_edges.csv": "each counts as 1",
}


@pytest.mark.filterwarnings("default::etsp.InputWarning")
@pytest.mark.parametrize("name", ANSWERS)
def test_the_length_or_the_cause(command, name):
    if name.endswith(".xlsx"):
        pytest.importorskip("openpyxl")
    shutil.copy(FOLDER / name, name)
    code, output, errors = command(f"solve {name} --threads 1 --json")
    if name in CAUSES:
        assert (code, output, ANSWERS[name]["may_refuse"]) == (2, "", "yes")
        assert CAUSES[name] in errors
        return
    record = json.loads(output)
    assert record["status"] == "optimal"
    assert record["length"] == pytest.approx(float(ANSWERS[name]["length"]), rel=1e-8)
    assert WARNINGS[name] in errors if name in WARNINGS else "warning" not in errors
