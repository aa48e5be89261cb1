import os
import signal

import pytest

from etsp.cli.main import main


@pytest.fixture(autouse=True, scope="session")
def hearing_ctrl_c():
    """A shell starts background jobs with SIGINT ignored, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. Gives its exit code, output and errors.

    Their lines end as those of a file that is read as text, on any system.
    """
    monkeypatch.chdir(tmp_path)

    def run(line, entry=main):
        code = entry(line.split())
        return code, *(text.replace(os.linesep, "\n") for text in capsys.readouterr())

    return run
