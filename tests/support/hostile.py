"""Certificates that are well formed, false, and made to keep the checker busy."""

import numpy as np

import etsp
from etsp.solver.run.proof import records

from .certificates import Certificate
from .inputs import uniform

END = "Z", []


def problem_of(size):
    return etsp.Problem(np.rint(uniform(size) * 1000), "EUC_2D")


def forge(problem, path, *steps):
    """It claims that each edge is as long as half of the square, and packs as well as it may."""
    etsp.solve(problem, certificate=path, time_limit=0)
    certificate = Certificate(path)
    certificate.header.update(bound=500 * len(problem), length=None)
    question = certificate.records[0][1]
    question[0] = question[4] = []
    del certificate.records[1:]
    with certificate.write(path).open("ab") as file:
        file.writelines(records.record(kind, *arrays).tobytes() for kind, arrays in steps)
    return path


def zero_duals(size, cuts=((),) * 5):
    return "D", [[0, 10**6], [0] * size, range(size), *cuts]


def all_pairs_in_a_chain(size):
    pairs = np.argwhere(np.triu(np.ones((size, size)), 1))
    later = np.arange(1, len(pairs))
    children = np.r_[0, np.column_stack([later, later + len(pairs) - 1]).ravel()[:-1]]
    return pairs, children, [], [], []
