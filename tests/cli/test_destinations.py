"""Where tours go, and what happens when they cannot."""

import errno
import json
import os
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.cli import concorde, solve
from etsp.io import atomic
from support.inputs import uniform


@pytest.fixture(autouse=True)
def points(command):
    np.save("p.npy", uniform(130))
    np.save("batch.npy", uniform(3 * 8).reshape(3, 8, 2))


@pytest.fixture
def full_disk(monkeypatch):
    def fsync(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)


def test_a_tour_that_cannot_be_written_is_printed_whole(command, full_disk):
    tour = etsp.solve(uniform(130)).tour.tolist()
    code, output, errors = command("solve p.npy -o t")
    assert (code, "t: No space" in errors) == (2, True)
    assert output.splitlines()[-1].split() == ["tour", *map(str, tour)]
    code, output, _ = command("p.npy", concorde.main)
    assert (code, output.split()[-131:]) == (2, [str(number) for number in (130, *tour)])
    code, output, _ = command("solve batch.npy -o t.txt")
    assert (code, [len(json.loads(line)["tour"]) for line in output.splitlines()[3:]]) == (
        2,
        [8] * 3,
    )
    with pytest.raises(OSError, match="No space") as caught:
        etsp.solve_many("batch.npy", output="t.txt")
    assert [result.status for result in caught.value.results] == ["optimal"] * 3
    assert sorted(os.listdir()) == ["batch.npy", "p.npy"]


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("-o new/", "name a file"),
        ("-o new/.", "name a file"),
        ("-o .", "name a file"),
        ("-o p.npy/t", "p.npy/t: "),
        ("-o " + "t" * 300, "ttt: "),
        ("-o ./p.npy", "is the input"),
        ("-o t.png --plot t.png", "one would replace the other"),
        ("--plot -", "needs a file"),
    ],
)
def test_a_destination_is_checked_before_solving(command, monkeypatch, flags, cause):
    monkeypatch.setattr(solve, "solve_checked", None)
    code, output, errors = command(f"solve p.npy {flags}")
    assert (code, output, cause in errors) == (2, "", True)
    assert sorted(os.listdir()) == ["batch.npy", "p.npy"]


def test_a_name_may_be_as_long_as_the_system_allows(command):
    name = "t" * (250 - len(os.getcwd()))
    assert command(f"solve p.npy -o {name}")[0] == 0
    assert sorted(os.listdir()) == ["batch.npy", "p.npy", name]


def test_a_file_that_is_held_open_is_replaced_or_refused_before_solving(command, monkeypatch):
    Path("t.csv").write_text("earlier")
    if os.name == "nt":
        monkeypatch.setattr(solve, "solve_checked", None)
    with open("t.csv"):
        code, _, errors = command("solve p.npy -o t.csv")
    refused = code == 2 and "another program may have it open" in errors
    assert refused == (Path("t.csv").read_text() == "earlier") == (os.name == "nt")


def test_a_file_that_is_held_open_for_a_moment_is_replaced(command, monkeypatch):
    Path("t.csv").write_text("earlier")
    with open("t.csv") as holder:
        monkeypatch.setattr(atomic.time, "sleep", lambda seconds: seconds and holder.close())
        atomic.write_atomically("t.csv", b"later")
    assert Path("t.csv").read_text() == "later"


@pytest.mark.parametrize("name", ["route.gcode", "route.NC", "map.html", "t.xml", "t.tour.gz"])
def test_an_ending_of_another_program_gets_a_warning(command, name):
    code, _, errors = command(f"solve p.npy -o {name}")
    assert (code, f"warning: {name} gets a TSPLIB tour" in errors) == (0, True)
    assert "TOUR_SECTION" in Path(name).read_text()


@pytest.mark.parametrize("name", ["t.tour", "t.txt", "t.opt.tour", "t.1", "gcode"])
def test_other_endings_get_none(command, name):
    assert command(f"solve p.npy -o {name}")[::2] == (0, "")


def test_the_other_commands_check_too(command):
    assert "is the input" in command("p.npy -o p.npy", concorde.main)[2]
    assert "is the input" in command("bench p.npy -o p.npy")[2]
    assert "name a file" in command("generate uniform 5 -o new/")[2]


def test_a_dash_is_standard_output_which_then_has_nothing_else(command):
    for line, entry, name in [
        ("solve p.npy", {}, "t.tour"),
        ("solve batch.npy", {}, "t.txt"),
        ("generate uniform 5", {}, "t.tsp"),
        ("p.npy -B -v", {"entry": concorde.main}, "t.sol"),
    ]:
        command(f"{line} -o {name}", **entry)
        assert command(f"{line} -o -", **entry)[:2] == (0, Path(name).read_text())
    assert "optimal" in command("solve p.npy -o -")[2]
    assert len(json.loads(command("solve p.npy -o - --json")[1])["tour"]) == 130
    assert not Path("-").exists()


def test_a_files_names_neither_steer_nor_flood(command):
    evil = "A\x1b[2J\x9b\x07\u202eB" + "x" * 50_000
    nodes = "".join(f"{k + 1} {k} {k * k}\n" for k in range(4))
    Path("n.tsp").write_text(
        f"NAME: {evil}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n{nodes}",
        "utf-8",
    )
    Path("l.csv").write_text(f"name,lat,lon\n{evil},1,1\nB,2,5\nC,3,1\nD,0,0\n", "utf-8")
    Path("bad.tsp").write_text(
        f"TYPE: TSP\nEDGE_WEIGHT_TYPE: {evil}\nNODE_COORD_SECTION\n", "utf-8"
    )
    texts = [
        etsp.read("n.tsp").name,
        command("solve bad.tsp")[2],
        command("n.tsp", concorde.main)[1],
    ]
    for file in ("n.tsp", "l.csv"):
        for ending in ("tour", "csv", "gpx", "geojson"):
            texts += command(f"solve {file} --legs -o t.{ending}")[1:]
            texts.append(Path(f"t.{ending}").read_text("utf-8"))
            assert command(f"check {file} t.{ending}")[0] == 0
    assert max(map(len, texts)) < 5000
    assert not set("".join(texts)) & set("\x1b\x9b\x07\u202e")
    assert json.loads(command("solve l.csv --json")[1])["labels"][0] == evil
    pytest.importorskip("matplotlib")
    problem = etsp.Problem(uniform(5), name=evil)
    title = etsp.plot(problem, etsp.solve(problem), "t.svg").axes[0].get_title()
    assert (title.isprintable(), len(title) < 80) == (True, True)
