"""Cython sets only the fields of a struct that it is told of. Any other is left as it was found."""

import re

from support.inputs import ROOT

_COMMENT = re.compile(r"/\*.*?\*/", re.S)


def text_of(files):
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def names_in(declarations):
    """The last name of each part of `int a, *b` or `double c[3]`, and the f of `int (*f)(...)`."""
    plain = re.sub(r"\[\w*\]", "", re.sub(r"\(\*(\w+)\)\(.*?\)[ a-z]*", r"\1", declarations))
    return {re.findall(r"\w+", part)[-1] for part in re.split(r"[,;\n]", plain) if part.strip()}


def test_a_struct_that_a_binding_fills_is_declared_whole():
    headers = _COMMENT.sub("", text_of((ROOT / "csrc").rglob("*.h")))
    bindings = text_of((ROOT / "etsp" / "_core").glob("*.p[xy][dx]"))
    in_c = {
        name: names_in(body.replace("\n", " "))
        for body, name in re.findall(r"typedef struct[ \w]*\{([^{}]*)\} (\w+);", headers)
    }
    filled = {
        name: names_in(body)
        for name, body in re.findall(r"ctypedef struct (\w+):\n((?: {8}.*\n)+)", bindings)
        if name in in_c and re.search(rf"\b{name}\(", bindings)
    }
    assert {"etsp_kicking", "etsp_table_task", "etsp_small_task"} <= filled.keys()
    assert filled == {name: in_c[name] for name in filled}
