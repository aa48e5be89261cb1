"""A batch's checkpoint and certificates."""

import json
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.solver.batch import journal, keeper
from support.inputs import SAMPLES

BATCH = np.random.default_rng(0).random((40, 12, 2))
LENGTHS = [result.length for result in etsp.solve_many(BATCH, workers=1)]


def interrupted(batch, after, **options):
    def interrupt(done, _):
        if done >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        etsp.solve_many(batch, progress=interrupt, workers=1, **options)
    return caught.value.results


def resumed(batch, **options):
    """The results, and how many were done when the progress was first told."""
    told = []
    return etsp.solve_many(batch, progress=lambda done, _: told.append(done), **options), told[0]


def test_ctrl_c_carries_the_results_so_far():
    results = interrupted(BATCH, 15)
    assert [result and result.length for result in results] == LENGTHS[:15] + [None] * 25

    def interrupted_reading():
        yield BATCH[0]
        raise KeyboardInterrupt

    assert interrupted(interrupted_reading(), 1) == []


@pytest.mark.parametrize("form", [np.array, list, lambda batch: [*map(etsp.Problem, batch)]])
def test_a_batch_resumes_in_any_form(tmp_path, form):
    before = interrupted(BATCH, 15, checkpoint=tmp_path / "c")
    results, saved = resumed(form(BATCH), checkpoint=tmp_path / "c")
    assert saved == 15
    assert [result.length for result in results] == LENGTHS
    assert [one.to_dict() for one in results[:15]] == [one.to_dict() for one in before[:15]]
    assert resumed(BATCH, checkpoint=tmp_path / "c")[1] == 40
    assert [path.name for path in tmp_path.iterdir()] == ["c"]


@pytest.mark.filterwarnings("ignore::etsp.InputWarning")
def test_every_kind_of_result_comes_back_as_it_was(tmp_path):
    batch = [
        etsp.Problem(BATCH[0], labels="abcdefghijkl"),
        etsp.Problem.from_matrix(np.full((4, 4), 2**55 + 1)),
        etsp.Problem.from_matrix(np.full((4, 4), np.inf)),
        [[0, np.nan]],
        [],
    ]
    first = etsp.solve_many(batch, checkpoint=tmp_path / "c")
    again, saved = resumed(batch, checkpoint=tmp_path / "c")
    assert saved == 5
    assert [one.to_dict() for one in again] == [one.to_dict() for one in first]
    assert again[2].lower_bound == np.inf


def test_a_batch_may_grow_but_not_change(tmp_path):
    path = tmp_path / "c"
    etsp.solve_many(BATCH[:20], checkpoint=path)
    data = path.read_bytes()
    for batch, options, cause in [
        (BATCH[::-1], {}, "instance 0 differs"),
        (BATCH, {"metric": "great_circle"}, "instance 0 differs"),
        (BATCH[:10], {}, "longer batch"),
    ]:
        with pytest.raises(etsp.InputError, match=cause):
            etsp.solve_many(batch, checkpoint=path, **options)
    assert path.read_bytes() == data
    assert resumed(BATCH, checkpoint=path)[1] == 20


def test_only_other_limits_solve_an_unproved_instance_again(tmp_path):
    batch, path = np.random.default_rng(0).random((3, 150, 2)), tmp_path / "c"
    first = etsp.solve_many(batch, time_limit=0, checkpoint=path)
    assert {str(result.status) for result in first} == {"time_limit"}
    assert resumed(batch, time_limit=0, checkpoint=path)[1] == 3
    assert {str(one.status) for one in etsp.solve_many(batch, checkpoint=path)} == {"optimal"}
    again = etsp.solve_many(batch, time_limit=0, checkpoint=path)
    assert {str(result.status) for result in again} == {"optimal"}


def test_a_cut_off_file_resumes_and_a_damaged_one_is_refused(tmp_path):
    path = tmp_path / "c"
    interrupted(BATCH, 10, checkpoint=path)
    first = path.stat().st_size
    interrupted(BATCH, 20, checkpoint=path)
    data = path.read_bytes()
    for size in (first + 1, first + 12, first + 13, len(data) - 1):
        for padding in (b"", bytes(4000)):
            path.write_bytes(data[:size] + padding)
            assert resumed(BATCH, checkpoint=path)[1] == 10
            assert resumed(BATCH, checkpoint=path)[1] == 40
    for at in range(0, first, 7):
        path.write_bytes(damaged := data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :])
        with pytest.raises(etsp.InputError, match="cannot resume"):
            etsp.solve_many(BATCH, checkpoint=path)
        assert path.read_bytes() == damaged


def test_files_of_other_kinds_are_refused(tmp_path):
    etsp.solve(BATCH[0], checkpoint=tmp_path / "one")
    with pytest.raises(etsp.InputError, match="not the checkpoint of a batch"):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "one")
    (tmp_path / "later").write_bytes(b"etsp batch file\n\2\0\0\0")
    with pytest.raises(etsp.InputError, match=r"version 2.*upgrade"):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "later")
    with pytest.raises(etsp.InputError, match="one would replace the other"):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "o.json", output=tmp_path / "o.json")


def test_version_1_opens_whole(tmp_path):
    path = shutil.copy(SAMPLES / "checkpoints" / "batch.v1", tmp_path)
    squares = [np.array([[0, 0], [k, k], [0, k], [k, 0]]) for k in (1, 2, 3)]
    batch = [*squares, etsp.Problem.from_matrix([[0, 1, 5], [7, 0, 2], [3, 9, 0]])]
    results, saved = resumed(batch, checkpoint=path)
    assert (saved, [result.length for result in results]) == (4, [4, 8, 12, 6])


def test_a_second_run_is_kept_off(tmp_path):
    def second_run(*_):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "c")

    with pytest.raises(etsp.InputError, match="in use"):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "c", progress=second_run)


def test_a_full_disk_is_a_warning_and_is_tried_again(tmp_path, monkeypatch):
    append, failures = journal.Journal.append, []

    def fail_once(self, block):
        if not failures:
            failures.append(block)
            raise OSError(28, "No space left on device")
        append(self, block)

    def wait_for_the_failure(*_):
        while not failures:
            time.sleep(0.001)

    monkeypatch.setattr(journal.Journal, "append", fail_once)
    monkeypatch.setattr(keeper, "_SECONDS_BETWEEN_WRITES", 0.001)
    with pytest.warns(RuntimeWarning, match="No space left"):
        etsp.solve_many(BATCH, checkpoint=tmp_path / "c", progress=wait_for_the_failure)
    assert resumed(BATCH, checkpoint=tmp_path / "c")[1] == 40


def test_a_kill_during_a_long_wait_loses_nothing_that_was_finished(tmp_path):
    np.save(tmp_path / "batch.npy", BATCH)
    script = (
        "import etsp, time; etsp.solve_many('batch.npy', checkpoint='c', "
        "progress=lambda done, _: done == 25 and time.sleep(600))"
    )
    path = tmp_path / "c"
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path) as child:
        try:
            while child.poll() is None and _saved_in(path) < 25:
                time.sleep(0.05)
        finally:
            child.kill()
    assert resumed(BATCH, checkpoint=path)[1] == 25


def _saved_in(path):
    blocks = journal.Journal(path).blocks() if path.exists() else ()
    return sum(len(block["results"]) for block in blocks)


@pytest.mark.parametrize("shared", [False, True])
def test_each_instance_gets_a_certificate(tmp_path, shared):
    folder = tmp_path / "new" / "proofs"
    with ThreadPoolExecutor(2) as pool:
        etsp.solve_many(BATCH[:5], certificates=folder, executor=pool if shared else None)
    assert len(list(folder.iterdir())) == 5
    assert all(etsp.verify(BATCH[k], folder / f"{k}.certificate").optimal for k in range(5))


def test_a_saved_result_without_its_certificate_is_solved_again(tmp_path):
    options = {"checkpoint": tmp_path / "c", "certificates": tmp_path / "proofs"}
    etsp.solve_many(BATCH[5:10], certificates=tmp_path / "proofs")
    etsp.solve_many(BATCH[:5], checkpoint=tmp_path / "c")
    assert resumed(BATCH[:5], **options)[1] == 1
    (tmp_path / "proofs" / "3.certificate").unlink()
    assert resumed(BATCH[:5], **options)[1] == 4
    assert all(etsp.verify(BATCH[k], tmp_path / "proofs" / f"{k}.certificate") for k in range(5))
    with pytest.raises(NotADirectoryError):
        etsp.solve_many(BATCH, certificates=tmp_path / "c")


def test_the_command_shares_the_checkpoint(command):
    np.save("batch.npy", BATCH)
    before = interrupted("batch.npy", 15, checkpoint="c")
    code, out, _ = command("solve batch.npy --checkpoint c --json")
    lines = list(map(json.loads, out.splitlines()))
    assert (code, [line["length"] for line in lines]) == (0, LENGTHS)
    assert lines[0]["stats"] == before[0].to_dict()["stats"]
    assert command("solve batch.npy --checkpoint c --json")[1] == out
    assert command("solve batch.npy --checkpoint batch.npy")[0] == 2


def test_the_command_writes_certificates_in_the_order_of_its_files(command):
    for k in range(2):
        np.savetxt(f"{k}.txt", BATCH[k])
    assert command("solve 1.txt 0.txt --path --certificates proofs --checkpoint c")[0] == 0
    assert command("verify 1.txt proofs/0.certificate --path --optimal")[0] == 0
    assert command("solve 1.txt 0.txt --checkpoint c")[0] == 2
    assert command("solve 0.txt --certificates one")[0] == 0
    assert Path("one/0.certificate").exists()
