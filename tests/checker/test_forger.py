"""A seeded share of the forger's work, and proof that it finds faults."""

import inspect
import types
from collections import Counter

import pytest

from etsp import referee
from support import forger
from support.forged_models import HEADER_EDGES


def test_neither_checker_accepts_a_false_claim_and_they_agree_on_the_rest(tmp_path):
    """scripts/forge_certificates.py runs a million."""
    counts, faults = forger.run(range(100), tmp_path)
    assert faults == []
    assert counts["false claims"] > 3000
    assert min(counts[f"accepted with {kind}"] for kind in referee.ARRAYS) > 3
    numbers = [f"{kind}{k}" for kind, count in referee.ARRAYS.items() for k in range(count)]
    assert [name for name in (*numbers, *HEADER_EDGES) if not counts[f"edge in {name}"]] == []


WRAPPED = (
    "credit = (credit + 2**63) % 2**64 - 2**63\n        return (min(model.cost(p, q), ceiling)"
)
PLANTED = {
    "prices that wrap around": ("return (min(model.cost(p, q), ceiling)", WRAPPED),
    "a negative price": ("must(price >= 0,", "must(True,"),
    "an even parity cut": ("must(most_inside % 2 == 1,", "must(True,"),
    "an even nested cut": ("must(least % 2 == 1,", "must(True,"),
    "teeth that overlap": ("a.isdisjoint(b) for", "True for"),
    "a decision not taken": ("(kind, parts[0]) in branch.decisions", "True"),
    "a budget that is too tight": ("if value <= branch.budget}", "if value < branch.budget}"),
    "an exchange that only ties": ("*turned]) < old:", "*turned]) <= old:"),
    "an elimination without a reason": (
        "if not hint or not 0 <=",
        "if True:\n            return True\n        if 0 <=",
    ),
    "a table that lacks an edge": (
        "must(sorted(listed) == sorted(edges),",
        "edges = set(listed)\n        must(len(listed) == len(edges),",
    ),
    "a pair below its height": ("must(weight(p, q) >= height,", "must(True,"),
    "a pair without a way": ("must(ways.get(q, math.inf) <= weight,", "must(True,"),
    "a walk that never doubles": ("for uses in (1, 2):", "for uses in (1,):"),
    "points that matter": ("question.is_plain and may_leave_out(problem, kept)", "True"),
}


@pytest.mark.parametrize("name", PLANTED)
def test_it_finds_a_fault_that_is_planted_in_the_referee(monkeypatch, tmp_path, name):
    sound, unsound = PLANTED[name]
    source, planted = inspect.getsource(referee), types.ModuleType(referee.__name__)
    assert source.count(sound) == 1
    exec(source.replace(sound, unsound), vars(planted))
    monkeypatch.setattr(forger, "referee", planted)
    monkeypatch.setattr(forger.etsp, "verify", lambda *_: forger.etsp.Verdict(False, "not asked"))
    found = Counter()
    for seed in range(1000):
        found.update(fault.partition(": ")[2] for fault in forger.run([seed], tmp_path)[1])
        if found["the referee accepts a false claim"]:
            return
    pytest.fail(f"it has found only {found}")
