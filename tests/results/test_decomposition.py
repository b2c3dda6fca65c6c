import copy
import json
import pickle

import numpy as np
import pytest
import sympy

import exact_sbut as sbut
from tests.engine.known import KNOWN, hidden

NAMES = ["chain", "quintic", "cubic chains", "hamilton", "complex type", "radical entries", "dirac"]


@pytest.fixture(
    scope="module", params=[(name, field) for name in NAMES for field in KNOWN[name].sizes], ids=str
)
def solved(request):
    name, field = request.param
    matrices = hidden(KNOWN[name].matrices, 1)
    return matrices, sbut.decompose(matrices, field)


def test_a_result_survives_json_pickle_and_copying(solved):
    _, d = solved
    loaded = sbut.Decomposition.from_dict(json.loads(json.dumps(d.to_dict())))
    for other in (loaded, pickle.loads(pickle.dumps(d)), copy.deepcopy(d)):
        assert other == d and hash(other) == hash(d)
        assert (other.T, other.transformed, str(other)) == (d.T, d.transformed, str(d))


def test_numpy_arrays_satisfy_the_identity_and_match_sympy(solved):
    matrices, d = solved
    T, forms = d.to_numpy()
    assert np.allclose(T, np.array(d.T.evalf(), dtype=complex))
    assert np.isrealobj(T) or d.field == "complex"
    for matrix, form in zip(matrices, forms):
        assert np.allclose(np.array(matrix, dtype=complex) @ T, T @ form)


def test_changing_a_returned_matrix_leaves_the_result_alone():
    d = sbut.decompose([[[2]]])
    d.T[0, 0] = d.transformed[0][0, 0] = 7
    assert (d.T[0, 0], d.transformed[0][0, 0]) == (1, 2)


def test_results_of_different_sets_differ():
    assert sbut.decompose([[[2]]]) != sbut.decompose([[[3]]])


def test_symbols_need_values_for_numpy():
    d = sbut.decompose([[["a", 1], [0, "a"]]])
    assert d.to_numpy({"a": 2})[1][0].tolist() == [[2, 1], [0, 2]]
    assert sbut.Decomposition.from_dict(d.to_dict()).symbols == (sympy.Symbol("a"),)
    with pytest.raises(sbut.InputError, match="a"):
        d.to_numpy()


@pytest.mark.parametrize("data", [{}, [], {"format": "other", "version": 1}])
def test_other_data_is_not_a_result(data):
    with pytest.raises(sbut.InputError):
        sbut.Decomposition.from_dict(data)


def test_the_summary_gives_blocks_links_and_claims():
    text = str(sbut.decompose(KNOWN["chain"].matrices))
    for line in ("Block sizes: 1, 1, 1", "block 2 drives 1", "Finest: proved", "T ="):
        assert line in text


def test_polynomials_in_roots_are_what_sympy_would_build():
    x = sympy.Symbol("x")
    for polynomial in (x**5 - x - 1, x**3 - 4 * x - 8, 3 * x**4 + x**3 - x**2 + 1):
        companion = sympy.Matrix.companion(sympy.Poly(polynomial).monic())
        for entry in sbut.decompose(hidden([companion], 2)).T:
            terms = (sympy.Mul(*sympy.Mul.make_args(term)) for term in sympy.Add.make_args(entry))
            assert entry.args == sympy.Add(*terms).args
