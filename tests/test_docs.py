"""The examples in the README and the manual run, and the reference is complete."""

import inspect
import os
import re
import subprocess
import sys
import sysconfig

import pytest

import etsp
from support.inputs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if examples(page, "python") or examples(page, "console")],
    ids=lambda page: page.name,
)
def test_the_examples_of_a_page(page, tmp_path):
    """Console blocks hold `$ etsp` commands, which run first. Blocks marked `sh` are not run."""
    environment = {
        **os.environ,
        "MPLBACKEND": "agg",
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
    }
    commands = [
        line[2:]
        for block in examples(page, "console")
        for line in block.splitlines()
        if line.startswith("$ ")
    ]
    (tmp_path / "example.py").write_text("\n".join(examples(page, "python")), encoding="utf-8")
    for command in (*commands, f'"{sys.executable}" example.py'):
        finished = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        if re.search("No module named '(?!etsp)|pip install", finished.stderr):
            pytest.skip(f"an example needs an extra: {finished.stderr.splitlines()[-1]}")
        assert finished.returncode == 0, (command, finished.stderr)


def test_the_description_on_pypi_stands_by_itself():
    assert 'readme = "docs/pypi.md"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    description = (ROOT / "docs" / "pypi.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\(|\]:|://|<img|<a ", description) == []
    named = re.findall(r"`(docs/.*?|CITATION.cff)`", description)
    assert named
    assert all((ROOT / name).exists() for name in named)


def test_the_reference_names_every_public_name_and_argument():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for module in (etsp, etsp.theory, etsp.compat):
        for name in module.__all__:
            found = getattr(module, name)
            for word in (
                name,
                *(inspect.signature(found).parameters if inspect.isfunction(found) else ()),
            ):
                assert re.search(rf"\b{word}\b", reference), (name, word)
    assert all(f"`{status}`" in reference for status in etsp.Status)
    assert all(
        f"`{key}`" in reference
        for method in ("auto", "recursive")
        for key in etsp.solve([[0]], method=method).stats
    )
