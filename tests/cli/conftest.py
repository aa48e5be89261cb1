import pytest

from etsp.cli.main import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. Gives its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line, entry=main):
        return entry(line.split()), *capsys.readouterr()

    return run
