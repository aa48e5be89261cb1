"""Signals, and streams that are closed, full or slow, in real processes."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import etsp
from etsp.cli import signals as module
from etsp.cli.signals import signals
from support.inputs import uniform

posix = pytest.mark.skipif(os.name != "posix", reason="this system has no such signal or stream")
TERMINATING = signal.SIGBREAK if os.name == "nt" else signal.SIGTERM
ANNOUNCING = """
import os, signal, sys
from etsp.cli import concorde, main
from etsp.solver.run.best import Best
signal.signal({number}, signal.SIG_DFL)
raise_bound = Best.raise_bound
def announce(best, bound):
    raise_bound(best, bound)
    if best.tour is not None and len(best.tour) > 1000:
        Best.raise_bound = raise_bound
        print("solving", file=sys.stderr, flush=True)
        if os.name == "nt":  # Only a console could send it from outside.
            signal.raise_signal({number})
Best.raise_bound = announce
sys.exit({module}.main())
"""


@pytest.fixture(autouse=True)
def points(command):
    np.save("large.npy", uniform(4000))
    np.save("small.npy", uniform(12))


def ended_by(number, line, module="main", **streams):
    script = ANNOUNCING.format(module=module, number=int(number))
    arguments = [sys.executable, "-c", script, *line.split()]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    with subprocess.Popen(arguments, text=True, **streams) as process:
        assert process.stderr.readline() == "solving\n"
        for _ in range(3 if os.name == "posix" else 0):  # As `timeout` and shells do.
            process.send_signal(number)
            time.sleep(0.01)
        output, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (128 + number, False)
    return output


@pytest.mark.parametrize("number", [signal.SIGINT, TERMINATING])
def test_a_signal_writes_the_tour_and_the_checkpoint(number):
    record = json.loads(ended_by(number, "solve large.npy -o t.sol --checkpoint c --json"))
    assert Path("t.sol").read_text().split() == [str(v) for v in (4000, *record["tour"])]
    result = etsp.solve(uniform(4000), checkpoint="c", time_limit=0)
    assert (record["status"], result.length <= record["length"]) == ("interrupted", True)
    assert result.lower_bound >= record["lower_bound"] > 0


def test_a_signal_writes_the_certificate():
    record = json.loads(ended_by(TERMINATING, "solve large.npy --certificate c --json"))
    verdict = etsp.verify("large.npy", "c")
    assert (record["status"], verdict.tour.tolist()) == ("interrupted", record["tour"])
    assert verdict.lower_bound >= record["lower_bound"] > 0


@posix
def test_sighup_writes_the_tour_though_the_terminal_is_gone():
    master, terminal = os.openpty()
    os.close(master)
    ended_by(signal.SIGHUP, "large.npy -o t.sol", "concorde", stdout=terminal)
    os.close(terminal)
    assert len(Path("t.sol").read_text().split()) == 4001


def test_a_signal_writes_what_a_batch_has():
    Path("b.json").write_text(json.dumps([uniform(n).tolist() for n in (12, 4000)]))
    ended_by(TERMINATING, "solve b.json -o out.json")
    records = json.loads(Path("out.json").read_text())
    assert [(r["status"], len(r["tour"])) for r in records] == [
        ("optimal", 12),
        ("interrupted", 4000),
    ]


def test_handlers_belong_to_a_running_command_alone(command):
    numbers = signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", TERMINATING)
    before, during = [*map(signal.getsignal, numbers)], []
    etsp.solve(
        uniform(30),
        checkpoint="c",
        progress=lambda _: during.extend(map(signal.getsignal, numbers)),
    )
    command("solve small.npy")
    assert [*map(signal.getsignal, numbers)] == during[:3] == before
    usual = signal.signal(numbers[-1], signal.SIG_IGN)
    with signals.caught():
        assert signal.getsignal(numbers[-1]) == signal.SIG_IGN
    signal.signal(numbers[-1], usual)


def test_a_later_signal_does_not_wait(monkeypatch):
    monkeypatch.setattr(module, "_ECHO_SECONDS", -1)
    with signals.caught():
        assert not signals.have_come()
        signal.raise_signal(signal.SIGINT)
        assert signals.have_come()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def shell(line):
    line = f'"{sys.executable}" -m etsp {line}'
    return subprocess.run(line, shell=True, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("module", "line"), [("main", "solve small.npy -o small.sol"), ("concorde", "small.npy")]
)
def test_a_closed_pipe_costs_no_file(module, line):
    source, sink = os.pipe()
    os.close(source)
    script = f"from etsp.cli.{module} import main; raise SystemExit(main())"
    arguments = [sys.executable, "-c", script, *line.split()]
    ended = subprocess.run(arguments, stdout=sink, stderr=subprocess.PIPE, check=False)
    os.close(sink)
    assert (ended.returncode, ended.stderr) == (141, b"")
    assert len(Path("small.sol").read_text().split()) == 13


@posix
def test_closed_streams_cost_no_file_and_show_no_traceback():
    ended = shell("solve small.npy -o t.sol >&-")
    assert (ended.returncode, ended.stderr, Path("t.sol").exists()) == (141, "", True)
    ended = shell("solve absent 2>&-")
    assert (ended.returncode, ended.stdout) == (2, "")


def test_the_input_is_not_replaced():
    before = Path("small.npy").read_bytes()
    Path("in").write_bytes(before)
    ended = shell("solve - -o in < in")
    assert (ended.returncode, "is the input" in ended.stderr) == (2, True)
    assert Path("in").read_bytes() == before


@posix
def test_a_log_is_not_replaced():
    Path("log").write_text("earlier\n")
    assert shell("solve small.npy -o /dev/stdout >> log").returncode == 0
    assert all(word in Path("log").read_text() for word in ("earlier", "TOUR_SECTION", "status"))


@pytest.mark.parametrize("reader", ["slow", "gone"])
def test_unbuffered_output_is_whole_or_reported(reader, command):
    line, (source, sink) = "generate uniform 30000", os.pipe()
    if reader == "slow" and os.name == "posix":
        os.set_blocking(sink, False)
    with subprocess.Popen(
        [sys.executable, "-u", "-m", "etsp", *line.split()], stdout=sink
    ) as process:
        os.close(sink)
        with open(source, "rb", buffering=0) as pipe:
            output = pipe.read(1)
            time.sleep(0.05)
            output += pipe.readall() if reader == "slow" else b""
    whole = output.decode().replace(os.linesep, "\n") == command(line)[1]
    assert (process.returncode, whole) == ((0, True) if reader == "slow" else (141, False))
