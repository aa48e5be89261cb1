"""No file costs the checker more than its size pays for, or than the caller allows."""

import gzip
import itertools
import os
import struct
import tracemalloc

import numpy as np
import pytest

import etsp
from etsp.checker import rules, wiring
from etsp.checker.rejection import Rejected
from etsp.solver.run.proof import records
from support.certificates import Certificate
from support.hostile import END, all_pairs_in_a_chain, forge, problem_of, zero_duals


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof"


@pytest.fixture
def meters(monkeypatch):
    """Those of the checks so far."""
    made = []
    monkeypatch.setattr(
        wiring, "Meter", lambda *given: made.append(rules.Meter(*given)) or made[-1]
    )
    return made


def test_hostile_files_are_refused_before_they_cost_memory(path):
    problem = problem_of(40)
    etsp.solve(problem, certificate=path)
    honest = path.read_bytes()
    whole = gzip.decompress(honest)
    header, zeros = whole[: whole.index(b"\n") + 1], gzip.compress(bytes(2**20))

    def array_of(count):
        return gzip.compress(header + b"Q\x07\x08" + struct.pack("<I", count))

    for data, words in (
        (b"\x80\x04K\x01.", "no certificate"),
        (zeros * 300, "no certificate"),
        (gzip.compress(header[:-2] + b',"x":' + b"[" * 10**6), "malformed"),
        (array_of(2**24 + 1) + zeros, "too long"),
        (array_of(2**24) + zeros * 256, "unpacks to more"),
        (honest + bytes(10**7), "unpacks to nothing"),
        (honest + gzip.compress(b"") * 10**5, "unpacks to nothing"),
        (b"\x1f\x8b\x08\x10" + bytes(6) + b"comment" * 10**6, "unpacks to nothing"),
    ):
        path.write_bytes(data)
        tracemalloc.start()
        verdict, peak = etsp.verify(problem, path), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert words in verdict.reason
        assert peak < 2**21


def test_damage_at_the_end_is_found_before_any_step_is_taken(path, meters):
    problem = problem_of(300)
    etsp.solve(problem, certificate=path)
    whole = path.read_bytes()
    assert etsp.verify(problem, path)
    for damaged in (whole[:-1], whole[: -len(records.END)], whole + records.END.tobytes()):
        path.write_bytes(damaged)
        assert not etsp.verify(problem, path)
        assert meters[-1].work < meters[0].work / 20


def test_malformed_proofs(path):
    problem, duals = problem_of(300), zero_duals(300)
    pairs, children, *floors = all_pairs_in_a_chain(300)
    for steps, words in (
        ([("E", [[0, 1, 0]])], "too early"),
        ([("B", [[0, 1]]), END], "before it has any duals"),
        ([("D", [[61, 10**6], *duals[1][1:]])], "malformed"),
        ([duals, ("E", [[0, 1, 10**9]])], "malformed"),
        ([duals, ("T", [pairs, children[::-1], *floors])], "no tree"),
        ([duals, ("T", [pairs, children, *floors])], "too wide"),
    ):
        assert words in etsp.verify(problem, forge(problem, path, *steps, END)).reason


def test_work_that_is_known_beforehand_is_not_begun(path):
    star = [4 + 256], [1], [50_000], [1] * 50_000, [19_000, 10] * 50_000
    problem, duals = problem_of(20_000), zero_duals(20_000, star)
    assert "too much work" in etsp.verify(problem, forge(problem, path, duals, END)).reason


def test_duals_that_leave_all_pairs_of_many_points_are_refused(path):
    problem = problem_of(50_000)
    verdict = etsp.verify(problem, forge(problem, path, zero_duals(50_000), END))
    assert "too much memory" in verdict.reason


EXPENSIVE = {
    "a dense table": (20, [("T", all_pairs_in_a_chain(20))]),
    "many waiting branches": (200, [("B", [[0, 1]])] * 100 + [END] * 100),
    "many sets": (
        10,
        [("S", [[0, 1]])] + [("S", [[k % 10] * 50]) for k in range(999)] + [END] * 1000,
    ),
    "idle eliminations": (200, [("E", [[]])] * 300),
    "the same duals": (200, [zero_duals(200)] * 100),
}


@pytest.mark.parametrize("name", EXPENSIVE)
def test_each_kind_of_step_is_metered(path, monkeypatch, name):
    """A size below zero takes most of the free work away, which keeps this quick."""
    size, steps = EXPENSIVE[name]
    problem = problem_of(size)
    forge(problem, path, zero_duals(size), *steps, END)
    meter = rules.Meter(-(2**14) + 2**8, 2**40, None)
    monkeypatch.setattr(wiring, "Meter", lambda *_: meter)
    reason = etsp.verify(problem, path).reason
    assert reason.startswith("record")
    assert "too much work" in reason
    assert meter.work < 1.3 * 2**20


@pytest.mark.parametrize("name", ["a dense table", "many waiting branches"])
def test_memory_is_counted_as_it_is_taken(path, monkeypatch, name):
    size, steps = EXPENSIVE[name]
    problem = problem_of(size)
    forge(problem, path, zero_duals(size), *steps, END)
    monkeypatch.setattr(wiring, "default_memory_limit", lambda: 2**23)
    tracemalloc.start()
    verdict, peak = etsp.verify(problem, path, time_limit=np.inf), tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert "too much memory" in verdict.reason
    assert 2**21 < peak[1] < 2**24


def test_memory_is_given_back(path, monkeypatch):
    problem = problem_of(200)
    cuts = [0] * 5000, [0] * 5000, [1] * 5000, [1] * 5000, [0, 2] * 5000
    forge(problem, path, *[zero_duals(200, cuts)] * 6, END)
    monkeypatch.setattr(wiring, "default_memory_limit", lambda: 2**23)
    assert "may still hold" in etsp.verify(problem, path).reason


def test_a_time_limit_takes_the_place_of_the_allowance(path, monkeypatch):
    problem = problem_of(20)
    forge(problem, path, zero_duals(20), ("T", all_pairs_in_a_chain(20)), END)
    monkeypatch.setattr(rules, "monotonic", itertools.count().__next__)
    reason = etsp.verify(problem, path, time_limit=20).reason
    assert reason == "record 3: its check takes longer than the time limit"
    with pytest.raises(Rejected, match="too much work"):
        rules.Meter(0, 2**40, None).charge(2**27)
    rules.Meter(0, 2**40, np.inf).charge(2**50)
    for limit in (-1, "1", float("nan")):
        with pytest.raises(etsp.InputError, match="time_limit must be a number"):
            etsp.verify(problem, path, time_limit=limit)


def test_the_writer_pays_for_a_costly_step(path, monkeypatch):
    """Here a byte buys little, so that ordinary steps are costly."""
    points = np.random.default_rng(1).random((120, 25))
    etsp.solve(points, certificate=path)
    plain = etsp.verify(points, path)
    monkeypatch.setattr(records, "_WORK_PER_BYTE", 4)
    monkeypatch.setattr(records, "_LONGEST_PADDING", 1000)
    etsp.solve(points, certificate=path)
    meter = rules.Meter(0, 2**40, np.inf)
    monkeypatch.setattr(wiring, "Meter", lambda *_: meter)
    assert "PP" in Certificate(path).kinds
    assert etsp.verify(points, path).lower_bound == plain.lower_bound > 0
    assert meter.work < 4 * path.stat().st_size


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes here")
def test_a_pipe_is_refused_unopened(path):
    os.mkfifo(path)
    with pytest.raises(etsp.InputError, match="not a pipe"):
        etsp.verify(problem_of(5), path)
