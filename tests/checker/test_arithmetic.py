"""No number from a certificate can wrap around. etsp/checker/arithmetic.pxi states the rule."""

import ast
import math

import numpy as np
import pytest

from etsp.checker import rules
from etsp.checker.reading import Reader
from support.inputs import ROOT, SAMPLES

CHECKER = ROOT / "etsp" / "checker"


@pytest.fixture(scope="module")
def unchecked_forms():
    pytest.importorskip("Cython", reason="it looks at the compiler's tree")
    from support.typed_tree import unchecked_forms

    return unchecked_forms


def test_the_cython_has_only_checked_forms(unchecked_forms):
    found = unchecked_forms(CHECKER / "rules.pyx", "etsp.checker.rules")
    assert found == [("arithmetic.pxi", "truncated", "a cast")]


def test_the_fault_of_the_first_release_would_be_found(unchecked_forms, tmp_path):
    for file in CHECKER.glob("*.p[xy][ix]"):
        text = file.read_text(encoding="utf-8")
        text = text.replace("self.pending[place] = self.pending[place] +", "self.pending[place] +=")
        (tmp_path / file.name).write_text(text, encoding="utf-8")
    found = unchecked_forms(tmp_path / "rules.pyx", "etsp.checker.rules")
    assert ("sums.pxi", "add", "+= on an array") in found


PLANTED = {
    "numbers[a] += b": "+= on an array",
    "numbers[a] -= b": "-= on an array",
    "numbers[a] *= b": "*= on an array",
    "a = -b": "a unary minus",
    "a = abs(b)": "abs",
    "a = a << b": "the operator <<",
    "a = a // b": "the operator //",
    "a = a // -1": "the operator //",
    "a = b ** 3": "the operator **",
    "a = <whole>x": "a cast",
    "cdef int narrow = 0": "the type int",
    "cdef unsigned long long wrapping = 0": "the type unsigned long long",
    "cdef int[::1] narrow = None": "the type int[::1]",
    "cdef whole[4] unbounded": "the type int64_t [4]",
    "cdef whole *pointer = NULL": "the type int64_t *",
    "x = ldexp(x, a)": "a narrowing",
    "for a in range(a, b, 2): x += 1": "a loop in steps",
    "with cython.overflowcheck(False): a = a + b": "the directive overflowcheck",
    "with cython.boundscheck(False): a = numbers[b]": "the directive boundscheck",
}


def test_each_unchecked_form_would_be_found(unchecked_forms, tmp_path):
    lines = [line for line in (CHECKER / "rules.pyx").read_text().splitlines() if "cython:" in line]
    lines += ["cimport cython", "from libc.math cimport ldexp"]
    lines += ["from libc.stdint cimport int64_t as whole"]
    for k, form in enumerate(["a += b * numbers[a] - b // 2 + (0 - b)", *PLANTED]):
        lines += [f"def f{k}(whole a, whole b, double x, whole[::1] numbers):", f"    {form}"]
    lines += ["cdef whole swallowing(whole a) noexcept:", "    return a + 1"]
    (tmp_path / "planted.pyx").write_text("\n".join(lines))
    found = {
        (name, fault) for _, name, fault in unchecked_forms(tmp_path / "planted.pyx", "planted")
    }
    assert {(f"f{k}", fault) for k, fault in enumerate(PLANTED.values(), 1)} <= found
    assert ("swallowing", "a function that cannot raise") in found
    assert "f0" not in {name for name, _ in found}


def test_the_compiled_module_does_check():
    meter = rules.Meter(0, math.inf, math.inf)
    meter.charge(work=2**62)
    for work in (2**62, 2**63):
        with pytest.raises(OverflowError):
            meter.charge(work=work)


def test_a_file_reaches_python_as_its_own_integers():
    path = SAMPLES / "forgeries" / "false_optimum.certificate"
    with path.open("rb") as file:
        reader = Reader(file, path.stat().st_size, rules.Meter(0, math.inf, math.inf))
        arrays = [array for _ in range(3) for array in reader.record()[1]]
    assert {type(array) for array in arrays} == {memoryview}
    assert {type(number) for array in arrays for number in array} == {int}


OF_FLOATS = "abs column_stack cos fromiter full_like ldexp minimum ptp rint sin trunc unique"
NUMPY = {
    "reading.py": {"frombuffer", "int64", "uint8"},
    **dict.fromkeys(
        ["coordinates.py", "matrix.py", "omissions.py"],
        frozenset([*OF_FLOATS.split(), "count_nonzero", "flatnonzero"]),
    ),
}
"""NumPy's integers wrap around in silence. So it only unpacks bytes, and works on floats."""


@pytest.mark.parametrize(
    "name", sorted({file.name for file in CHECKER.glob("*.py")} - {"verdict.py", "wiring.py"})
)
def test_numpy_makes_no_array_of_a_files_numbers(name):
    nodes = list(ast.walk(ast.parse((CHECKER / name).read_text(encoding="utf-8"))))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {line for line in imports if "numpy" in line} <= {"import numpy as np"}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    used = {node.attr for node in attributes if ast.unparse(node.value) == "np"}
    assert used <= NUMPY.get(name, set())
    assert name == "reading.py" or not {"obj", "astype"} & {node.attr for node in attributes}


def test_the_cython_does_without_numpy():
    for file in CHECKER.glob("*.p[xy][ix]"):
        assert file.suffix == ".pyi" or np.__name__ not in file.read_text(encoding="utf-8")
