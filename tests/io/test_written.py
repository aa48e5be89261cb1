"""What common programs write comes back equal, and after a blemish it is equal or refused.

ETSP_TABLE_ROUNDS makes the test longer.
"""

import os
import warnings
from collections import Counter

import pytest

import etsp
from support.files import read
from support.written import is_equal, make, with_blemished_text, with_damaged_row, written

ROUNDS = int(os.environ.get("ETSP_TABLE_ROUNDS", "800"))
PARTS = 4


def outcome_of(seed):
    draw, case, writer, separator = make(seed)
    data = written(draw, case.header, case.rows, writer, separator)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", etsp.InputWarning)
        assert is_equal(read(data), case), (seed, data)
        if writer == "openpyxl" or draw.random() < 0.5:
            rows = with_damaged_row(draw, case, writer)
            writer = writer if writer == "openpyxl" else "csv"
            data = written(draw, case.header, rows, writer, separator)
        else:
            data = with_blemished_text(draw, data, separator)
        try:
            problem = read(data)
        except etsp.InputError:
            return "refused"
    if is_equal(problem, case, labelled=False):
        return "equal"
    # With no header, a first row that has only its name left is no different from a title.
    assert any("line 1 has no numbers" in str(note.message) for note in notes), (seed, data)
    assert (case.header, len(problem)) == (None, len(case.values) - 1), (seed, data)
    return "warned"


@pytest.mark.parametrize("part", range(PARTS))
def test_a_table_comes_back_equal_and_a_blemish_is_never_misread(part, record_property):
    pytest.importorskip("pandas")
    pytest.importorskip("openpyxl")
    outcomes = Counter(map(outcome_of, range(part, ROUNDS, PARTS)))
    record_property("outcomes", dict(outcomes))
    assert min(outcomes["equal"], outcomes["refused"]) > ROUNDS / PARTS / 8
