"""Seeded questions of every awkward kind, solved with a certificate in every way that a run ends.

scripts/many_certificates.py runs the same for long.
"""

import itertools
import math
import warnings
from fractions import Fraction

import numpy as np

import etsp

from .certificates import assert_certified
from .inputs import case, symmetric
from .oracles import held_karp
from .slices import stopping_after
from .solving import METHODS, SHARING, solve_with


def question(seed):
    """A problem, its conditions as for `solve_with`, and its optimum as an exact number."""
    random = np.random.default_rng([seed, 15])
    if seed % 2:
        problem, matrix = case(seed // 2, range(9, 15))
        return problem, {}, held_karp(matrix)
    sizes = [*range(1, 10), 8, 8, 9, 9, 9, 9]
    problem, rows = (awkward_points if seed % 4 else awkward_matrix)(seed // 4, sizes, random)
    conditions = awkward_conditions(problem, random)
    return problem, conditions, optimum_of(rows, problem.symmetric, **conditions)


def awkward_conditions(problem, random):
    size = len(problem)
    pairs = list(
        (itertools.combinations if problem.symmetric else itertools.permutations)(range(size), 2)
    )
    shares = random.choice([0, 0, 0.03, 0.1]), random.choice([0, 0, 0.1, 0.3])
    fixed = [pair for pair in pairs if random.random() < shares[0]]
    forbidden = [p for p in pairs if random.random() < shares[1] * (0.05 if p in fixed else 1)]
    ends = None
    if random.random() < 0.4:
        points = random.choice(size, 2, replace=size < 2).tolist()
        ends = tuple(point if random.random() < 0.5 else None for point in points)
    return {"fixed": fixed, "forbidden": forbidden, "ends": ends}


def awkward_points(seed, sizes, random):
    problem, matrix = case(seed, sizes)
    if problem.metric not in ("euclidean", "EUC_2D", "CEIL_2D") or random.random() < 0.5:
        return problem, matrix.tolist()
    if problem.metric == "euclidean":
        points = (problem.points + random.choice([0, 1e6])) * random.choice([1e-300, 1e-9, 1e140])
        return etsp.Problem(points), [[math.dist(a, b) for b in points] for a in points]
    far = 10 ** int(random.integers(5, 13))
    points = (np.rint(problem.points).astype(np.int64) * far).astype(object) + 2**70 * (seed % 2)
    points[:, 1] += random.integers(0, 3, len(points)).astype(object)
    squares = [[sum((a - b) ** 2) for b in points] for a in points]
    if problem.metric == "EUC_2D":
        rows = [[(math.isqrt(4 * square) + 1) // 2 for square in row] for row in squares]
    else:
        rows = [[square and math.isqrt(square - 1) + 1 for square in row] for row in squares]
    return etsp.Problem(points, problem.metric), rows


def awkward_matrix(seed, sizes, random):
    shape = (random.choice(sizes),) * 2
    small, chance = random.integers(0, random.choice([2, 40]), shape), random.random(shape)
    tolls = random.integers(0, 10 ** random.integers(2, 15), len(small))
    entries = [
        small,
        small - 20,
        small + 10**15,
        small + tolls + tolls[:, None],
        np.where(chance < 0.3, 10**12, small),
        np.where(chance < 0.8, 10**12, 0) + small,
        np.where(chance < 0.1, -(10**12), small),
        np.where(chance < 0.1, 2**63 - 1, small),
        random.integers(-(10**14), 10**14, shape),
        small * 1.0,
        small / 7,
        (chance - random.choice([0, 0.8])) * random.choice([1e-200, 1, 1e200]),
        np.where(small < 12, random.choice([1e9, 1e30]), chance),
    ][seed % 13]
    entries = symmetric(entries) if seed % 2 else entries
    missing = random.random(shape) < random.choice([0, 0, 0.15, 0.5])
    missing = symmetric(missing) if seed % 2 else missing
    problem = etsp.Problem.from_matrix(np.where(missing, math.inf, entries.astype(object)))
    return problem, np.where(missing, None, entries.astype(object)).tolist()


def optimum_of(rows, is_symmetric, fixed, forbidden, ends):
    """Held and Karp's program in Python's integers. Each fixed step earns a huge reward."""
    exact = {
        (p, q): Fraction(length)
        for p, row in enumerate(rows)
        for q, length in enumerate(row)
        if p != q and length is not None
    }
    unit = max((length.denominator for length in exact.values()), default=1)
    steps = {pair: int(length * unit) for pair, length in exact.items()}
    reward, size = 4 * sum(map(abs, steps.values())) + 4, len(rows)
    for pair in [*forbidden, *(pair[::-1] for pair in forbidden if is_symmetric)]:
        steps.pop(pair, None)
    for pair in steps.keys() & {*fixed, *(pair[::-1] for pair in fixed if is_symmetric)}:
        steps[pair] -= reward
    start, end = ends or (0, None)
    best = {(1 << p, p): 0 for p in range(size) if start in (None, p)}
    for _ in range(size - 1):
        longer = {}
        for ((visited, p), length), q in itertools.product(best.items(), range(size)):
            if (p, q) in steps and not visited >> q & 1:
                key, total = (visited | 1 << q, q), length + steps[p, q]
                longer[key] = min(total, longer.get(key, total))
        best = longer
    closed = ends is None and size > 1
    totals = [
        length + (steps[p, 0] if closed else 0)
        for (_, p), length in best.items()
        if end in (None, p) and ((p, 0) in steps or not closed)
    ]
    rewards = len(fixed) * (2 if closed and size == 2 and is_symmetric else 1)
    total = min(totals, default=reward) + rewards * reward
    return Fraction(total, unit) if total < reward / Fraction(2) else math.inf


def certify(seed, folder):
    """Solve a question in the seed's way. Returns the problem, the result and the optimum, or
    `None` if the input is rightly refused. The certificate is `folder / "proof"`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", etsp.InputWarning)
        problem, options, optimum = question(seed)
    random = np.random.default_rng([seed, 16])
    options |= random.choice([*METHODS.values()]) | {"seed": seed, "certificate": folder / "proof"}
    ending = random.choice(["proof", "gap", "stop", "cutoff", "resume", "threads"], p=_ENDINGS)
    if ending == "gap":
        options["gap"] = random.choice([0.01, 0.1, 0.5])
    elif ending == "stop":
        calls = itertools.count(-random.integers(8))
        options["progress"] = lambda _: next(calls) >= 0
    elif ending == "cutoff" and math.isfinite(optimum):
        options["cutoff"] = float(optimum) + abs(float(optimum)) * random.choice([-0.05, 0, 0.05])
    elif ending == "threads" and "method" not in options:
        options |= {"threads": 2, "settings": random.choice([options["settings"], SHARING])}
    try:
        if ending == "resume":
            options["checkpoint"] = folder / "checkpoint"
            options["checkpoint"].unlink(missing_ok=True)
            for _ in range(random.integers(1, 4)):
                with stopping_after(random.integers(1, 9)):
                    assert_certified(
                        problem, solve_with(problem, **options), optimum, folder / "proof"
                    )
        return problem, solve_with(problem, **options), optimum
    except etsp.InputError as error:
        assert "exact in 64 bits" in str(error) and abs(optimum) > 2**55
        return None


_ENDINGS = [0.6, 0.07, 0.1, 0.08, 0.1, 0.05]
