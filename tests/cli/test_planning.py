"""What a planner asks of the command: rounds on roads, and a table's own columns."""

import csv
import json
from pathlib import Path

import pytest

ROADS = "from,to,km\nDepot,Mill,2\nMill,Farm,3\nMill,Old Inn,4\nOld Inn,Depot,9\nMill,Farm,5\n"
STOPS = (
    "name,x,y,phone,index,notes\n"
    'A,0,0,007 12,4,"ring, twice"\nB,3,4,+47 11,3,\nC,3,0,12,2,=1+1\nD,0,4,0.50,1,Ærø\n'
)


def rows_of(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_dead_end_needs_revisit(command):
    Path("roads.csv").write_text(ROADS.replace("Mill,Farm,5\n", ""))
    code, out, _ = command("solve roads.csv")
    assert code == 1
    assert "--revisit" in out
    code, out, _ = command("solve roads.csv --revisit --json")
    result = json.loads(out)
    assert (code, result["length"], len(result["walk"])) == (0, 18, 7)


def test_the_walk_is_written_checked_and_verified(command):
    Path("roads.csv").write_text(ROADS)
    Path("stops.txt").write_text("Old Inn\n\nfarm\n")
    stops = "--stops Depot --stops @stops.txt"
    code, out, _ = command(f"solve roads.csv {stops} --end Farm --legs -o o.csv --certificate c")
    assert code == 0
    assert "Mill, Farm" in out.partition("walk")[2]
    assert [row["via"] for row in rows_of("o.csv")] == ["Mill", "Mill", ""]
    assert command(f"check roads.csv o.csv {stops} --path")[1].startswith("valid, length 11")
    assert command(f"verify roads.csv c {stops} --end Farm --optimal")[0] == 0
    assert command("verify roads.csv c --revisit --end Farm")[0] == 1


def test_a_graph_may_be_larger_than_a_matrix(command):
    edges = "".join(f"e {k} {k + 1} 2\n" for k in range(1, 12_000))
    Path("long.gr").write_text(f"p edge 12000 11999\n{edges}")
    assert "--stops" in command("solve long.gr")[2]
    result = json.loads(command("solve long.gr --stops 1,11000,07 --json")[1])
    assert (result["length"], result["labels"][0], len(result["walk"])) == (43_996, "1", 21_999)


def test_a_matrix_may_be_passed_through(command):
    Path("m.txt").write_text("0 1 9 9\n1 0 1 1\n9 1 0 9\n9 1 9 0\n")
    result = json.loads(command("solve m.txt --stops 0,3 --json")[1])
    assert result["walk"] == [0, 1, 3, 1, 0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("roads.csv --stops Depot,Nowhere", "--stops names 'Nowhere'"),
        ("roads.csv --stops @empty.txt", "empty.txt: it names no stops"),
        ("negative.csv --revisit", "has the length -3"),
        ("stops.csv --revisit", "--format pairs"),
        ("stops.csv --keep-columns", "needs -o"),
        ("roads.csv --revisit --keep-columns -o o.csv", "needs a table of points"),
    ],
)
def test_a_fault_is_named(command, line, cause):
    files = {"roads.csv": ROADS, "negative.csv": ROADS.replace("3", "-3"), "stops.csv": STOPS}
    for name, text in {**files, "empty.txt": "\n"}.items():
        Path(name).write_text(text, encoding="utf-8")
    code, _, errors = command(f"solve {line}")
    assert code == 2
    assert cause in errors


def test_other_columns_follow_their_stops_as_text(command):
    Path("stops.csv").write_text(STOPS, encoding="utf-8")
    assert command("solve stops.csv --keep-columns --legs -o o.csv")[0] == 0
    rows = {row["label"]: row for row in rows_of("o.csv")}
    kept = {name: list(row.values())[-3:] for name, row in rows.items()}
    assert list(rows["A"])[-3:] == ["phone", "input index", "notes"]
    assert kept == {
        "A": ["007 12", "4", "ring, twice"],
        "B": ["'+47 11", "3", ""],
        "C": ["12", "2", "'=1+1"],
        "D": ["0.50", "1", "Ærø"],
    }
    assert command("check stops.csv o.csv")[1].startswith("valid, length 14")


def test_a_spreadsheet_gets_them_as_they_were(command):
    openpyxl = pytest.importorskip("openpyxl")
    Path("stops.csv").write_text(STOPS, encoding="utf-8")
    assert command("solve stops.csv --keep-columns -o o.xlsx")[0] == 0
    _, *rows = openpyxl.load_workbook("o.xlsx").active.iter_rows()
    assert {row[4].value for row in rows} == {"007 12", "+47 11", "12", "0.50"}
    assert {cell.data_type for row in rows for cell in row[4:] if cell.value} == {"s"}
