"""Files that cannot be resumed from, disks that are full, and real kills."""

import hashlib
import os
import pickle
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.solver.checkpoint import keeper
from etsp.solver.checkpoint.container import Container
from support.inputs import uniform
from support.slices import tree_of

POINTS = uniform(30) * 100
posix = pytest.mark.skipif(os.name != "posix", reason="it needs the limits of POSIX")


@pytest.fixture
def saved(command):
    etsp.solve(POINTS, checkpoint="c")
    return Path("c").read_bytes()


def assert_refused(data, cause, points=POINTS, solve=etsp.solve, **options):
    Path("c").write_bytes(data)
    with pytest.raises(etsp.InputError, match=f"checkpoint c: .*{cause}"):
        solve(points, checkpoint="c", **options)
    assert Path("c").read_bytes() == data


def test_any_damage_is_refused(saved):
    for place in range(0, len(saved), 7):
        changed = bytes([saved[place] ^ 1 << place % 8])
        assert_refused(saved[:place] + changed + saved[place + 1 :], "damaged|not a checkpoint")
        assert_refused(saved[:place], "damaged|empty")
    assert_refused(saved + b"\n", "damaged")
    assert_refused(pickle.dumps({"tour": [0]}), "not a checkpoint")


def test_a_later_version_is_named(saved):
    body = saved[:16] + b"\3" + saved[17:-32]
    assert_refused(body + hashlib.sha256(body).digest(), "version 3.*upgrade")


@pytest.mark.parametrize(
    "change", [{"tour": np.zeros(30, np.int32)}, {"tour": [1]}, {"work": 5}, {"lower_bound": "1"}]
)
def test_wrong_fields_under_a_right_checksum_are_refused(saved, change):
    assert_refused(b"".join(Container().encode({**tree_of("c"), **change})), "fields")


def test_another_problem_is_refused(saved):
    moved = POINTS.copy()
    moved[7, 0] = np.nextafter(moved[7, 0], 0)
    for points in (moved, POINTS[::-1], POINTS[:-1], POINTS[:0], POINTS.reshape(-1, 3)):
        assert_refused(saved, "another problem", points)
    for other in ({"metric": "EUC_2D"}, {"fixed_edges": [(0, 1)]}, {"forbidden_edges": [(0, 1)]}):
        assert_refused(saved, "another problem", **other)
    assert_refused(saved, "another problem", solve=etsp.solve_path)
    renamed = etsp.Problem(POINTS, name="other", labels=range(100, 130))
    result = etsp.solve(renamed, checkpoint="c", depot=4, seed=9)
    assert (result.stats["resumes"], result.tour[0]) == (1, 4)


def test_the_command(saved, command):
    np.save("p.npy", POINTS)
    np.save("q.npy", POINTS + 1)
    code, output, _ = command("solve p.npy --checkpoint c")
    assert (code, "run 2 of this checkpoint" in output) == (0, True)
    before = Path("c").read_bytes()
    os.mkdir("folder")
    for line, cause in [
        ("q.npy --checkpoint c -o t", "another problem"),
        ("p.npy --checkpoint q.npy", "not a checkpoint"),
        ("p.npy --checkpoint p.npy", "is the input"),
        ("p.npy --checkpoint c -o c", "one would replace the other"),
        ("p.npy q.npy --checkpoint c", "not the checkpoint of a batch"),
        ("p.npy --checkpoint -", "needs a file"),
        ("p.npy --checkpoint folder", "directory"),
        ("p.npy --checkpoint absent/c", "No such file"),
    ]:
        code, output, errors = command(f"solve {line}")
        assert (code, output, cause in errors) == (2, "", True), line
    assert (Path("c").read_bytes(), sorted(os.listdir())) == (
        before,
        ["c", "folder", "p.npy", "q.npy"],
    )


def test_an_error_in_the_callers_function_saves_too_and_bad_input_does_not(command):
    def fail(progress):
        if progress.gap < 0.2:
            raise ZeroDivisionError

    with pytest.raises(etsp.InputError, match="recursive"):
        etsp.solve(uniform(2001), method="recursive", checkpoint="c")
    assert not os.listdir()
    with pytest.raises(ZeroDivisionError):
        etsp.solve(uniform(400), checkpoint="c", progress=fail)
    assert etsp.solve(uniform(400), checkpoint="c", time_limit=0).gap < 0.2


def test_it_saves_as_it_goes_even_within_a_step(command, monkeypatch):
    monkeypatch.setattr(keeper, "_FIRST_SECONDS", 0)
    monkeypatch.setattr(keeper, "_LONGEST_INTERVAL", 0)
    seen = set()

    def look(_):
        if os.path.exists("c"):
            seen.add(tree_of("c")["seconds"])
        return len(seen) > 2

    assert etsp.solve(uniform(5000), checkpoint="c", progress=look).status == "stopped"


SCRIPT = """
import os, sys
import numpy as np, etsp
from etsp.solver.checkpoint import keeper
from etsp.cli.main import main
keeper._FIRST_SECONDS = keeper._LONGEST_INTERVAL = 0
"""


def start(more=""):
    line = "sys.exit(main('solve p.npy --checkpoint c --json'.split()))"
    return subprocess.Popen(
        [sys.executable, "-c", f"{SCRIPT}\n{more}\n{line}"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_kills_in_and_between_writes_lose_nothing_that_was_saved(command):
    np.save("p.npy", points := uniform(900, 2))
    bound, runs = etsp.solve(points, checkpoint="c", gap=0.3).lower_bound, 1
    # The process ends at once, with a part of the file written.
    with start("os.fsync = lambda file: (os.ftruncate(file, 999), os._exit(9))") as process:
        assert process.wait() == 9
    assert [file.stat().st_size for file in Path().glob(".c.*.tmp")] == [999]
    for _ in range(2):
        assert (tree_of("c")["lower_bound"], tree_of("c")["runs"]) == (bound, runs)
        with start() as process:
            while tree_of("c")["lower_bound"] == bound and process.poll() is None:
                time.sleep(0.005)
            process.kill()
        assert tree_of("c")["lower_bound"] > bound
        bound, runs = tree_of("c")["lower_bound"], runs + 1
    result = etsp.solve(points, checkpoint="c", time_limit=0)
    assert (result.lower_bound >= bound, sorted(os.listdir())) == (True, ["c", "p.npy"])


@posix
def test_a_disk_that_takes_no_more_costs_neither_the_old_file_nor_the_result(command):
    np.save("p.npy", points := uniform(400))
    etsp.solve(points, checkpoint="c", gap=0.3)
    before = Path("c").read_bytes()
    with start("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))") as process:
        output, errors = process.communicate()
    assert (process.returncode, '"optimal"' in output) == (0, True)
    assert errors.count("warning: the checkpoint c was not saved") == 1
    assert (Path("c").read_bytes(), sorted(os.listdir())) == (before, ["c", "p.npy"])


def test_saving_goes_on_once_the_disk_has_room(command, monkeypatch):
    monkeypatch.setattr(keeper, "_FIRST_SECONDS", 0)
    errors = [OSError(28, "No space left on device")]

    def fsync(_):
        if errors:
            raise errors.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.warns(RuntimeWarning, match="No space left"):
        result = etsp.solve(uniform(5000), checkpoint="c", progress=lambda _: not errors)
    assert tree_of("c")["lower_bound"] == result.lower_bound
