"""Forging certificates for small inputs, and judging both checkers by them.

Most claim one unit more than the optimum of their model, which is the least claim that is false.
Others have a true claim in a model that leaves out too much. The rest are true, and show that the
steps can pass, and that the checkers agree. scripts/forge_certificates.py runs it for long.
"""

import copy
import math
import warnings
from collections import Counter
from dataclasses import dataclass, field
from random import Random

import etsp
from etsp import referee

from .certificates import as_bytes, assert_same_numbers
from .forged_models import EDGES, HEADER_EDGES, Setting, Target
from .forged_steps import Prover

SETTINGS_PER_TARGET = 5
FORGERIES_PER_SETTING = 10
LIMITS = "overflow", "too large", "malformed: value", "malformed: Python int"
"""Words of etsp's reasons for refusing what 64 bits cannot hold."""


@dataclass
class Forgery:
    header: dict
    records: list
    is_false: bool
    """Whether it is known to be. If not, it may still be."""
    is_tame: bool = True
    """Whether all its numbers are far from the limits of etsp's checker."""
    at_edges: list = field(default_factory=list)
    """Which kinds of number have been set to an edge of their type."""


def forge(setting, random):
    target, model = setting.target, setting.model
    is_unsound = setting.optimum < math.inf and model.length_bound(setting.optimum) > target.optimum
    is_true = is_unsound or random.random() < 0.15  # In the model.
    if setting.optimum == math.inf:
        claim = random.choice([model.paid_edges * model.highest + 1, random.choice(EDGES)])
    elif is_true:
        claim = setting.optimum - random.choice([0, 0, 0, 1, 5])
    else:
        far_above = [x for x in (*EDGES, 2**64, 10**30) if x > setting.optimum]
        claim = random.choice([setting.optimum + 1] * 9 + [random.choice(far_above)])
    is_false = claim > setting.optimum or model.length_bound(claim) > target.optimum

    if setting.honest is not None and random.random() < 0.5:
        steps = [
            (kind, [a.tolist() for a in arrays]) for kind, arrays in setting.honest.records[1:]
        ]
    else:
        cunning = random.choice([0, 0, 0.1] if is_true else [0, 0.15, 0.3, 0.6])
        steps = Prover(setting, claim - 1, random, cunning).proof()
    edges = [[p for edge in pairs for p in edge] for pairs in setting.question[3:]]
    question = "Q", [[], *edges, [], *copy.deepcopy(setting.arrays)]
    forgery = Forgery(setting.header | {"bound": claim}, [question, *steps], is_false)
    if random.random() < 0.2:
        _add_a_tour(forgery, setting, random)
    if random.random() < 0.05:
        forgery.records.insert(random.randrange(len(forgery.records)), ("P", [[0, 1]]))
    for _ in range(random.choice([0, 0, 0, 1, 1, 2])):
        _set_to_an_edge(forgery, model.size, random)
    numbers = [x for _, arrays in steps for array in arrays[1:] for x in array]
    forgery.is_tame &= max(map(abs, [claim, *numbers])) < 2**55
    forgery.is_tame &= max(model.highest, -model.lowest) < 2**40
    return forgery


def _add_a_tour(forgery, setting, random):
    """Any that meets the conditions. Most are longer than the claim."""
    problem = setting.target.numbers
    for _ in range(5):
        tour = random.sample(range(problem.size), problem.size)
        try:
            length = referee.length_of(problem, referee.steps_of(tour, problem, setting.question))
        except referee.Invalid:
            continue
        forgery.header["length"] = int(length) if problem.whole else float(length)
        forgery.records[0][1][0] = tour
        break
    if problem.metric == "euclidean" and problem.size > 1:
        forgery.records[0][1][3] = random.sample(range(problem.size), 2)


def _set_to_an_edge(forgery, size, random):
    """Any one number: to an edge of its type, or of the range of the points."""
    if random.random() < 0.1:
        name = random.choice(sorted(HEADER_EDGES))
        forgery.header[name] = random.choice(HEADER_EDGES[name])
        forgery.at_edges.append(name)
        forgery.is_false = forgery.is_tame = False
        return
    places = [(kind, k, a) for kind, arrays in forgery.records for k, a in enumerate(arrays) if a]
    if places:
        letter = random.choice(sorted({kind for kind, _, _ in places}))  # Rare ones as often.
        kind, k, array = random.choice([place for place in places if place[0] == letter])
        at = random.randrange(len(array))
        near = [array[at] - 1, array[at] + 1, size - 1, size]
        array[at] = random.choice(
            random.choice([EDGES, EDGES, [x for x in near if abs(x) < 2**63]])
        )
        forgery.at_edges.append(f"{kind}{k}")
        forgery.is_false &= kind != "Q"
        forgery.is_tame = False


def ask_the_referee(target, data):
    try:
        return referee.check(target.numbers, data)
    except (referee.Invalid, ArithmeticError):
        return None


def faults_of(forgery, target, path):
    """What is wrong with the checkers' answers, and etsp's verdict."""
    data = as_bytes(forgery.header, forgery.records)
    path.write_bytes(data)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        verdict = etsp.verify(target.problem, path)
    proved, faults = ask_the_referee(target, data), []
    for name, answer in (("etsp", verdict), ("the referee", proved)):
        if answer and (forgery.is_false or answer.lower_bound > _optimum(forgery, target)):
            faults.append(f"{name} accepts a false claim")
    if verdict and not proved:
        faults.append("only etsp accepts it")
    elif proved and not verdict and forgery.is_tame and not _is_at_a_limit(verdict):
        faults.append(f"only the referee accepts it: {verdict.reason}")
    elif verdict:
        try:
            assert_same_numbers(verdict, proved)
        except AssertionError:
            faults.append("the checkers prove different things")
    return faults, verdict


def _is_at_a_limit(verdict):
    return any(words in verdict.reason for words in LIMITS)


def _optimum(forgery, target):
    """Of the question that it states in the end."""
    header = forgery.header
    arrays = next(arrays for kind, arrays in forgery.records if kind == "Q")
    fixed, forbidden = (referee.pairs_of(ends, header["points"]) for ends in arrays[1:3])
    if target.problem.symmetric:
        fixed, forbidden = ([referee.pair(*edge) for edge in each] for each in (fixed, forbidden))
    ends = (header["start"], header["end"]) if header["path"] else None
    conditions = {"fixed": sorted(set(fixed)), "forbidden": forbidden, "ends": ends}
    return target.optimum if conditions == target.conditions else target.optimum_under(**conditions)


def run(seeds, folder):
    """Each seed is one question. Returns counts of what happened, and a line for each fault."""
    counts, faults = Counter(), []
    for seed in seeds:
        target, random = Target(seed), Random(seed)
        honest = target.honest_certificate(random, folder / "proof")
        for k in range(SETTINGS_PER_TARGET):
            setting = Setting(target, random, honest if k == 0 else None)
            for _ in range(FORGERIES_PER_SETTING):
                forgery = forge(setting, random)
                found, verdict = faults_of(forgery, target, folder / "proof")
                faults += [f"seed {seed}: {fault}" for fault in found]
                counts["false claims" if forgery.is_false else "other claims"] += 1
                counts.update(f"edge in {name}" for name in forgery.at_edges)
                if verdict:
                    counts["accepted"] += 1
                    counts.update({f"accepted with {kind}" for kind, _ in forgery.records})
                elif forgery.is_false:
                    reason = verdict.reason.split(": ")[-1]
                    counts["refused: " + "".join(c for c in reason if not c.isdigit())] += 1
    return counts, faults
