"""What a verification prints and saves."""

import json
import pickle

import pytest
import sympy
from sympy import Matrix, diag, eye

import exact_sbut as sbut
from tests.verifier.recheck import CHAIN, S3, figure_4, hidden

MATRICES = hidden(CHAIN, S3)


@pytest.mark.parametrize(
    ("T", "options", "name", "kind"),
    [
        (diag(1, 1, 0), {}, "triangular", "null_vector"),
        (eye(3), {"block_sizes": [1, 2]}, "triangular", "entry_below_blocks"),
        (eye(3), {}, "finest", "invariant_subspace"),
        (S3 * Matrix([[1, 0, 1], [0, 1, 0], [0, 0, 1]]), {}, "minimal_links", "better_basis"),
        (S3, {"transformed": CHAIN[::-1]}, "transformed_matches", "wrong_entry"),
    ],
)
def test_every_kind_of_witness_is_printed_and_saved_exactly(T, options, name, kind):
    v = sbut.verify(MATRICES, T, **options)
    data = json.loads(json.dumps(v.to_dict()))
    assert (data["format"], data["version"], data[name]) == ("exact-sbut verification", 1, False)
    assert data["witnesses"][name]["kind"] == kind
    for key, value in vars(v.witnesses[name]).items():
        if isinstance(value, sympy.MatrixBase):
            assert Matrix(data["witnesses"][name][key]) == value
    assert f"refuted. {v.reasons[name]}" in str(v)
    assert pickle.loads(pickle.dumps(v)) == v


def test_the_same_input_gives_the_same_output():
    assert sbut.verify(*figure_4()).to_dict() == sbut.verify(*figure_4()).to_dict()


def test_a_restored_basis_is_shown():
    text = str(sbut.verify([[[0, 1], [2, 0]]], [["0.7071", "0.7071"], [1, -1]], [1, 1]))
    assert "sqrt(2)/2 | sqrt(2)/2" in text.partition("That T is:")[2]


def test_a_large_witness_is_saved_sparsely_and_not_printed():
    n = 41
    v = sbut.verify([diag(*range(n))], Matrix(n, n, lambda i, j: int(i == j or (i, j) == (0, 1))))
    saved = v.to_dict()["witnesses"]["minimal_dependencies"]["T"]
    assert (saved["size"], len(saved["entries"])) == (n, n)
    assert "too large to show" in str(v)
