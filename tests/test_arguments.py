"""Whatever is passed for an argument, the call works or says what is wrong."""

import inspect
import warnings

import numpy as np
import pytest

import etsp
from etsp import theory
from etsp.compat import TSPSolver
from support.inputs import uniform
from support.oracles import matrix_of

POINTS, PAIR = uniform(5), [(0, 1)]
CALLS = [
    (etsp.solve, POINTS),
    (etsp.solve_path, POINTS),
    (etsp.solve_many, [POINTS]),
    (etsp.Problem, POINTS),
    (etsp.Problem.from_matrix, matrix_of(POINTS)),
    (etsp.read, "p.npy"),
    (etsp.verify, POINTS, "p.npy"),
    (theory.separator, POINTS),
    (theory.candidate_sets, POINTS, theory.separator(POINTS)),
    (theory.has_packing_property, POINTS, PAIR),
    (theory.is_almost_euclidean, POINTS, matrix_of(POINTS)),
    (theory.fits, PAIR, PAIR),
    (theory.reduce, [(PAIR, 1)]),
    (theory.representative_set, POINTS, [0, 1]),
    (theory.path_cover, POINTS, PAIR),
    (theory.grid_instance, [[1]]),
    (theory.hamiltonian_cycle, [[0, 0], [0, 1], [1, 1], [1, 0]]),
    (TSPSolver.from_data, [0, 1, 2], [1, 2, 0], "EUC_2D"),
    (TSPSolver(etsp.Problem(POINTS)).solve,),
]
ODD = [
    500,
    -1,
    None,
    "a\0b",
    object(),
    [5],
    [[1], [1, 2]],
    [(PAIR, "a")],
    np.array(500),
    np.ones(2),
]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call[0].__qualname__)
def test_no_bare_error(call, command):
    np.save("p.npy", POINTS)
    function, signature, refused = call[0], inspect.signature(call[0]), 0
    for name in signature.parameters:
        for value in ODD:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", etsp.InputWarning)
                    function(**{**signature.bind(*call[1:]).arguments, name: value})
            except etsp.InputError:
                refused += 1
    assert refused >= 5


def test_the_argument_is_named():
    with pytest.raises(etsp.InputError, match="columns must be a list"):
        etsp.read("absent", columns=5)
    with pytest.raises(etsp.InputError, match="labels must be a list, not 5"):
        etsp.Problem(POINTS, labels=5)
    pytest.importorskip("matplotlib")
    for name in ("show", "file", "result"):
        with pytest.raises(etsp.InputError, match=f"{name} must be"):
            etsp.plot(POINTS, **{"result": etsp.solve(POINTS), name: 5})
