import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import etsp
from support.inputs import uniform

TOWNS = "name,x,y\nA,0,0\nC,4,3\nB,4,0\nD,0,3\n"


@pytest.fixture(autouse=True)
def towns(command):
    Path("towns.csv").write_text(TOWNS)


def test_the_report_and_the_json(command):
    code, output, errors = command("solve towns.csv")
    assert (code, errors) == (0, "")
    assert {"status optimal", "length 14.0", "tour A B C D"} <= {
        " ".join(line.split()) for line in output.splitlines()
    }
    record = json.loads(
        command("solve towns.csv --json --metric MAN_2D --method recursive --seed 3")[1]
    )
    expected = {
        "status": "optimal",
        "length": 14,
        "lower_bound": 14,
        "gap": 0,
        "tour": [0, 2, 1, 3],
        "labels": list("ABCD"),
    }
    assert {key: record[key] for key in expected} == expected
    assert "subproblems" in record["stats"]


@pytest.mark.parametrize("name", ["t.tour", "t.CSV", "t.json", "t.sol"])
def test_a_written_tour_passes_the_check_and_starts_a_solve(command, name):
    assert command(f"solve towns.csv -o {name}")[0] == 0
    assert command(f"check towns.csv {name}") == (0, "valid, length 14.0\n", "")
    assert json.loads(command(f"check towns.csv {name} --path --json")[1]) == {
        "valid": True,
        "length": 11,
    }
    assert command(f"solve towns.csv --initial-tour {name} --time-limit 0")[0] == 0


@pytest.mark.parametrize(
    ("tour", "message"),
    [
        ("4\n0 1 1 3\n", "point 1 more than once"),
        ("3\n0 1 2\n", "point 3 is missing"),
        ("TOUR_SECTION\n1 2 3 5\n-1", "has 5"),
    ],
)
def test_the_check_names_what_is_wrong(command, tour, message):
    Path("t").write_text(tour)
    code, _, errors = command("check towns.csv t")
    assert code == 1
    assert message in errors


def test_the_check_heeds_fixed_edges(command):
    rows = "1 0 0\n2 0 9\n3 9 9\n4 9 0\nFIXED_EDGES_SECTION\n1 3\n-1\n"
    Path("p.tsp").write_text("EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n" + rows)
    Path("t.sol").write_text("4\n0 1 2 3 \n")
    assert "fixed edge 1-3" in command("check p.tsp t.sol")[2]


@pytest.mark.parametrize(
    ("flags", "code", "status", "length"),
    [
        ("--path", 0, "optimal", 10),
        ("--start 0 --end 1", 0, "optimal", 11),
        ("--fixed-edges 0-1", 0, "optimal", 16),
        ("--forbidden-edges 0-1,0-2", 1, "infeasible", None),
        ("--cutoff 14", 1, "cutoff", 14),
        ("--gap 0.5 --memory-limit 1G --columns x,y", 0, "gap_limit", 14),
    ],
)
def test_options_and_exit_codes(command, flags, code, status, length):
    found, output, _ = command(f"solve towns.csv --json {flags}")
    record = json.loads(output)
    assert found == code
    assert record["status"] == status or (status == "gap_limit" and record["gap"] <= 0.5)
    assert record["length"] == length or (status == "gap_limit" and record["length"] < 2 * length)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve bad.csv -o old", "bad.csv: line 3"),
        ("solve missing.csv -o old", "missing.csv: No such file"),
        ("solve . -o old", "."),
        ("solve towns.csv --metric taxi -o old", "unknown metric"),
        ("solve towns.csv --time-limit soon -o old", "--time-limit"),
        ("solve towns.csv --columns q -o old", "no single column"),
        ("solve towns.csv -o nowhere/t.tour", "nowhere"),
        ("solve towns.csv -o towns.csv", "is the input"),
        ("", "required"),
    ],
)
def test_bad_input_is_one_line_and_touches_nothing(command, line, message):
    Path("bad.csv").write_text("1,2\n3,4\n5,nan\n")
    Path("old").write_text("old")
    code, output, errors = command(line)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert (Path("old").read_text(), Path("towns.csv").read_text()) == ("old", TOWNS)


def test_a_warning_is_one_line(command):
    np.save("small.npy", uniform(20))
    code, _, errors = command("solve small.npy --metric EUC_2D")
    assert (code, errors.count("\n"), errors.startswith("etsp: warning: ")) == (0, 1, True)


def test_the_module_runs_and_reads_standard_input():
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "etsp", *arguments],
            input=TOWNS,
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    assert run("--version") == f"etsp {etsp.__version__}\n"
    assert json.loads(run("solve", "-", "--json"))["length"] == 14


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_prints_and_saves_the_best_tour():
    np.save("many.npy", uniform(2500))
    # The log shows when there is a tour, so that the signal needs no guess at timing.
    code = (
        "import logging, sys, etsp.cli.main as m; logging.basicConfig(level=10); sys.exit(m.main())"
    )
    arguments = [sys.executable, "-c", code, "solve", "many.npy", "--json", "-o", "t.sol"]
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("gap" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    record = json.loads(output)
    assert (process.returncode, record["status"], "Traceback" in errors) == (
        130,
        "interrupted",
        False,
    )
    assert 0 < record["lower_bound"] < record["length"]
    assert Path("t.sol").read_text().split() == [str(v) for v in (2500, *record["tour"])]


def test_several_files_give_a_line_each_and_a_summary(command):
    np.save("cube.npy", uniform(30, dimension=3))
    code, output, errors = command("solve towns.csv missing.csv cube.npy --json")
    records = [json.loads(line) for line in output.splitlines()]
    assert [(r["file"], r["status"]) for r in records] == [
        ("towns.csv", "optimal"),
        ("missing.csv", "error"),
        ("cube.npy", "optimal"),
    ]
    assert (code, "missing.csv: No such file" in errors, "2 optimal" in errors) == (2, True, True)
    code, output, _ = command("solve towns.csv cube.npy --threads 2")
    assert (code, len(output.splitlines())) == (0, 3)
    assert "one input file" in command("solve towns.csv cube.npy -o t")[2]


def test_a_picture(command):
    pytest.importorskip("matplotlib")
    assert command("solve towns.csv --plot t.svg --show all")[0] == 0
    assert "<svg" in Path("t.svg").read_text()


@pytest.mark.parametrize(
    ("module", "flag"),
    [("matplotlib", "--plot t.png"), ("distributed", "--scheduler tcp://127.0.0.1:1")],
)
def test_a_missing_extra_is_named_before_the_solve(command, monkeypatch, module, flag):
    monkeypatch.setitem(sys.modules, module, None)
    code, output, errors = command(f"solve towns.csv {flag}")
    assert (code, output, "pip install" in errors) == (2, "", True)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("flags", "environment", "shown", "coloured"),
    [([], {}, True, True), ([], {"NO_COLOR": "1"}, True, False), (["--quiet"], {}, False, False)],
)
def test_progress_on_a_terminal(flags, environment, shown, coloured):
    np.save("many.npy", uniform(4000))
    reader, terminal = os.openpty()
    arguments = [sys.executable, "-m", "etsp", "solve", "many.npy", "--time-limit", "1.2", *flags]
    plain = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    subprocess.run(
        arguments,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env={**plain, "TERM": "xterm", **environment},
        check=True,
    )
    os.write(terminal, b".")
    text = os.read(reader, 2**16).decode()
    os.close(reader)
    os.close(terminal)
    assert (all(word in text for word in ("best", "bound", "gap")), "\x1b" in text) == (
        shown,
        coloured,
    )
