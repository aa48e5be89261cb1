"""Check what import-linter cannot see: the C core's order, and the names of the folders.

The layers are those of pyproject.toml. Needs Python 3.11 or later.
"""

import dataclasses
import graphlib
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import tomllib

from etsp.solver.search.settings import Settings

ROOT = Path(__file__).resolve().parents[1]
MOST_TOP_FILES = 9
MOST_TOP_FOLDERS = 12


def folders(name: str) -> set[str]:
    found = [*(ROOT / name).glob("*/**/*.py"), *(ROOT / name).glob("*/*.c")]
    return {file.parent.relative_to(ROOT / name).as_posix() for file in found}


def misplaced() -> Iterator[str]:
    if len(list((ROOT / "etsp").glob("*.py"))) > MOST_TOP_FILES:
        yield f"etsp/ has more than {MOST_TOP_FILES} modules at its top"
    packages = folders("etsp")
    if sum("/" not in name for name in packages) > MOST_TOP_FOLDERS:
        yield f"etsp/ has more than {MOST_TOP_FOLDERS} folders at its top"
    for name in folders("tests") - packages:
        yield f"tests/{name}/ has no package of its name in etsp/"
    for name in folders("csrc") - {name.removeprefix("solver/") for name in packages}:
        yield f"csrc/{name}/ has no package of its name in etsp/ or etsp/solver/"
    for ending in ("pyx", "pyi"):
        bindings = {file.stem for file in (ROOT / "etsp" / "_core").glob(f"*.{ending}")}
        for name in bindings ^ folders("csrc"):
            yield f"etsp/_core/{name}.{ending} and csrc/{name}/ must both exist"
    parts = vars(Settings()).values()
    homes = Counter(setting.name for part in parts for setting in dataclasses.fields(part))
    yield from (
        f"the setting {name} has {count} homes" for name, count in homes.items() if count > 1
    )


def c_dependencies() -> dict[str, set[str]]:
    """For each unit, a source and the header of its name: the units that it includes or calls."""
    files = {
        file.relative_to(ROOT / "csrc").as_posix(): re.sub(r"(?s)/\*.*?\*/", "", file.read_text())
        for file in (ROOT / "csrc").glob("*/*.[ch]")
    }
    homes = {
        function: name[:-2]
        for name, text in files.items()
        if name.endswith(".c")
        for function in re.findall(r"(?m)^(?!static)\w[\w *]*?\b(etsp_\w+)\(", text)
    }
    needs: dict[str, set[str]] = {}
    for name, text in files.items():
        used = set(re.findall(r'#include "(.*)\.h"', text))
        if name.endswith(".c"):
            used |= {homes[word] for word in re.findall(r"etsp_\w+", text) if word in homes}
        needs.setdefault(name[:-2], set()).update(used - {name[:-2]})
    return needs


def out_of_order() -> Iterator[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    top, solver, *_ = project["tool"]["importlinter"]["contracts"]
    layers = solver["layers"] + top["layers"]
    depth = {name: k for k, layer in enumerate(layers) for name in layer.split(" | ")}
    needs = c_dependencies()
    for unit, others in needs.items():
        for other in others:
            above, below = unit.partition("/")[0], other.partition("/")[0]
            if above != below and depth[above] >= depth[below]:
                yield f"csrc/{unit} uses csrc/{other}, which is not in a lower layer"
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        yield f"csrc/ has the cycle {', '.join(error.args[1])}"


if __name__ == "__main__":
    sys.exit("\n".join([*misplaced(), *out_of_order()]) or None)
