import json
import os
from pathlib import Path

import pytest

from support.inputs import SAMPLES


@pytest.fixture(autouse=True)
def files(command):
    command("generate uniform 30 -o a.tsp")
    command("generate uniform 30 --seed 1 -o b.tsp")


@pytest.mark.parametrize(
    ("solving", "reading", "lines"),
    [
        ("", "", ["proves       no tour is shorter\n"]),
        ("", "--metric euclidean", ["shorter by more than 8.", "e-10 of the length"]),
        ("--start 2 --fixed-edges 4-3", "", ["no path", "--path --start 2", "--fixed-edges 3-4"]),
        ("", "--start 2 --fixed-edges 4-3", ["valid\nproves       no path is shorter\n"]),
        ("--fixed-edges 0-1,1-2,2-0", "", ["there is no tour that meets them"]),
        ("--time-limit 0", "", ["shorter than the lower bound, a gap of"]),
    ],
)
def test_a_valid_certificate_says_what_it_proves(command, solving, reading, lines):
    solved = json.loads(command(f"solve a.tsp --certificate c --json {solving} {reading}")[1])
    code, output, errors = command(f"verify a.tsp c {reading}")
    assert (code, errors, [line for line in lines if line not in output]) == (0, "", [])
    checked = json.loads(command(f"verify a.tsp c --json {reading}")[1])
    for name in ("length", "lower_bound"):
        assert checked[name] == (solved[name] and pytest.approx(solved[name], rel=1e-9))
    assert checked["infeasible"] == (solved["status"] == "infeasible")


@pytest.mark.parametrize(
    "question",
    [
        "",
        "--metric euclidean",
        "--path",
        "--start 2 --end 7",
        "--fixed-edges 4-3",
        "--forbidden-edges 1-0,2-3",
    ],
)
def test_optimal_and_gap_demand_the_question_asked(command, question):
    command(f"solve a.tsp --certificate c {question}")
    for demand in ("--optimal", "--gap 0.001", "--optimal --gap 1e-9"):
        code, output, errors = command(f"verify a.tsp c {demand} {question}")
        assert (code, output.splitlines()[0], errors) == (0, "certificate  valid", "")
        code, output, errors = command(f"verify a.tsp c {demand} {question} --fixed-edges 8-9")
        assert (code, "another question" in errors) == (1, True)
        assert "another question" in output.splitlines()[0]
    checked = json.loads(command(f"verify a.tsp c --json {question}")[1])
    assert (checked["optimal"], checked["as_asked"]) == (True, True)


def test_a_gap_is_not_optimal(command):
    command("solve a.tsp --certificate c --time-limit 0")
    gap = json.loads(command("verify a.tsp c --json")[1])["gap"]
    assert 0 < gap <= 1
    for demand, expected in (
        ("", 0),
        ("--optimal", 1),
        (f"--gap {gap}", 0),
        (f"--gap {gap * 0.999}", 1),
        ("--gap 1 --optimal --json", 1),
        ("--gap -1", 2),
        ("--gap nan", 2),
    ):
        code, _, errors = command(f"verify a.tsp c {demand}")
        assert (code, bool(errors)) == (expected, expected > 0)


@pytest.mark.parametrize("name", ["no_claim", "own_fixed_edges", "own_infeasibility"])
def test_a_valid_certificate_that_proves_nothing_of_the_problem(command, name):
    for file, copy in (("eight.tsp", "eight.tsp"), (f"{name}.certificate", "c")):
        Path(copy).write_bytes((SAMPLES / "forgeries" / file).read_bytes())
    code, output, _ = command("verify eight.tsp c")
    assert (code, "no tour is shorter" in output) == (0, False)
    assert ("another question" in output.splitlines()[0]) == (name != "no_claim")
    for demand in ("--optimal", "--gap inf"):
        assert command(f"verify eight.tsp c {demand}")[0] == 1


def test_exit_codes(command):
    command("solve a.tsp --certificate c")
    Path("cut").write_bytes(Path("c").read_bytes()[:-9])
    for line, expected, words in (
        ("b.tsp c", 1, "invalid certificate: c: it is for other distances"),
        ("a.tsp c --metric CEIL_2D", 1, "for the metric 'EUC_2D'"),
        ("a.tsp cut", 1, "cut short"),
        ("a.tsp a.tsp", 1, "no certificate"),
        ("a.tsp c --time-limit 0", 1, "longer than the time limit"),
        ("a.tsp c --time-limit -1", 2, "must be a number of at least 0"),
        ("a.tsp absent", 2, "absent: No such file"),
        (f"a.tsp {os.devnull}", 2, "must be a file"),
        ("absent c", 2, "absent: No such file"),
        ("c c", 2, "error: c"),
    ):
        code, output, errors = command(f"verify {line}")
        assert (code, output, words in errors, errors.count("\n")) == (expected, "", True, 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("a.tsp --certificate a.tsp", "is the input"),
        ("a.tsp --certificate c -o c", "would replace"),
        ("a.tsp --certificate c --checkpoint c", "would replace"),
        ("a.tsp --certificate -", "needs a file"),
        ("a.tsp b.tsp --certificate c", "one input file"),
    ],
)
def test_a_destination_that_would_lose_something(command, line, words):
    code, _, errors = command(f"solve {line}")
    assert (code, words in errors, Path("c").exists()) == (2, True, False)
