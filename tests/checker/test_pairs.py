"""The checker skips runs of pairs that are too far apart. The referee looks at every one."""

import numpy as np
import pytest

import etsp
from etsp import referee
from support.certificates import Certificate, for_the_referee
from support.inputs import case
from support.solving import BY_REGIONS, solve_with

SETTINGS = BY_REGIONS.changed(cut_points=30, regional_rounds=3)


def shaken(duals, typical, random):
    """Some potentials and prices rise, so that far pairs have negative reduced costs too."""
    (shift, _), potentials, order, _, prices, *_ = duals
    unit = typical * 2.0**shift
    for numbers in (potentials, prices):
        chosen = random.random(len(numbers)) < 0.05
        numbers += (chosen * random.exponential(3 * unit, len(numbers))).astype(np.int64)
    if random.random() < 0.3:
        random.shuffle(order)


def greatest_claim(problem, certificate, path):
    def holds(bound):
        certificate.header["bound"] = bound
        return etsp.verify(problem, certificate.write(path)).valid

    low, high = 0, certificate.header["bound"] * 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def test_both_checkers_find_the_same_bound_in_shaken_duals(tmp_path):
    path, compared = tmp_path / "proof", 0
    for seed in range(25):
        (problem, _), random = case(seed, range(30, 60), whole=True), np.random.default_rng(seed)
        variant = [{}, {"ends": (0, None)}, {"fixed": [(0, 1), (2, 3)], "forbidden": [(0, 2)]}]
        result = solve_with(problem, SETTINGS, certificate=path, gap=0.03, **variant[seed % 3])
        certificate = Certificate(path)
        if "D" not in certificate.kinds:
            continue
        duals = certificate.records[certificate.kinds.index("D")]
        shaken(duals[1], result.length / len(problem), random)
        certificate.records[1:] = [duals, ("Z", [])]
        if not (bound := greatest_claim(problem, certificate, path)):
            continue
        compared += 1
        certificate.header["bound"] = bound
        referee.check(for_the_referee(problem), certificate.write(path).read_bytes())
        certificate.header["bound"] = bound + 1
        with pytest.raises(referee.Invalid):
            referee.check(for_the_referee(problem), certificate.write(path).read_bytes())
    assert compared > 10
