"""Each usual mistake is named, and the repair that comes with it works."""

import numpy as np
import pytest
from sympy import I, Matrix, diag, eye, sqrt

import exact_sbut as sbut
from tests.verifier import recheck
from tests.verifier.recheck import CHAIN, DRIVEN, S3, hidden

MATRICES = hidden(CHAIN, S3)


def repaired(matrices, T, sizes, kind):
    v = sbut.verify(matrices, T, sizes)
    assert v.triangular is False if sizes else v.finest is False
    (slip,) = v.slips
    assert slip.kind == kind
    assert slip.message in str(v)
    recheck.links(matrices, slip.T, slip.block_sizes)
    return slip


@pytest.mark.parametrize("sizes", [[1, 1, 1], None])
@pytest.mark.parametrize(
    ("kind", "T"),
    [("inverse", S3.inv()), ("transpose", S3.T), ("lower", S3[:, ::-1]), ("order", S3[:, [1, 0, 2]])],
)
def test_a_misplaced_basis_is_put_right(kind, T, sizes):
    slip = repaired(MATRICES, T, sizes, kind)
    assert (slip.T, slip.block_sizes) == (S3, (1, 1, 1))


def test_a_lower_form_keeps_the_order_inside_its_blocks():
    slip = repaired(hidden(DRIVEN, S3), S3[:, [2, 0, 1]], [1, 2], "lower")
    assert (slip.T, slip.block_sizes) == (S3, (2, 1))


def test_wrong_sizes():
    slip = repaired(hidden(DRIVEN, S3), S3, [1, 2], "sizes")
    assert (slip.T, slip.block_sizes) == (S3, (2, 1))


@pytest.mark.parametrize(
    "T",
    [
        Matrix([[1, 0, 2], [1, 0, 3], [1, 0, 5]]),
        Matrix.hstack(S3[:, :2], S3[:, 0] - 2 * S3[:, 1]),
        Matrix([[1, sqrt(2), 0], [sqrt(2), 2, 0], [I, sqrt(2) * I, 1]]),
    ],
)
def test_a_singular_basis_gives_a_null_vector(T):
    v = sbut.verify(MATRICES, T)
    vector = v.witnesses["triangular"].vector
    assert (v.triangular, v.finest, [slip.kind for slip in v.slips]) == (False, None, ["singular"])
    assert (recheck.rank(vector), recheck.rank(T * vector)) == (1, 0)


@pytest.mark.parametrize("sizes", [[1, 1], None])
@pytest.mark.parametrize("half", ["0.7071", 0.7071, 2**-0.5])
def test_rounded_decimals_are_restored(half, sizes):
    slip = repaired([Matrix([[0, 1], [2, 0]])], [[half, half], [1, -1]], sizes, "rounded")
    assert slip.T.tolist() == [[sqrt(2) / 2, sqrt(2) / 2], [1, -1]]


def test_floating_point_eigenvectors_are_restored_up_to_length():
    fibonacci = np.array([[1, 1], [1, 0]])
    slip = repaired([Matrix(fibonacci)], np.linalg.eigh(fibonacci)[1], [1, 1], "rounded")
    assert slip.T.has(sqrt(5))


def test_rounding_that_does_no_harm_is_no_slip():
    v = sbut.verify([[[0, 1], [1, 0]]], [["0.7071", "0.7071"], ["0.7071", "-0.7071"]])
    assert (v.refuted, v.undecided, v.slips) == (False, False, ())


def test_decimals_that_cannot_be_restored_get_advice_but_no_repair():
    B = [[1, 37], [37, 114]]
    (slip,) = sbut.verify([B], np.linalg.eigh(B)[1].round(5), [1, 1]).slips
    assert (slip.kind, slip.T) == ("rounded", None)


def test_rounding_is_not_blamed_for_a_larger_error():
    assert not sbut.verify([diag(1, 2)], [["0.83917", "0.21733"], ["0.47191", "0.95713"]], [1, 1]).slips
    assert not sbut.verify([[["0.83917", "0.21733"], ["0.47191", "0.95713"]]], eye(2), [1, 1]).slips


@pytest.mark.parametrize(("entry", "kinds"), [("0.70711*t", ["rounded"]), ("0.71711*t", [])])
def test_rounding_in_a_basis_with_symbols(entry, kinds):
    v = sbut.verify([[[0, "t**2"], [2, 0]]], [[entry, entry], [1, -1]], [1, 1])
    assert [slip.kind for slip in v.slips] == kinds


def test_a_conjugated_basis():
    slip = repaired(
        [Matrix([[0, -I], [I, 0]]), Matrix([[1, I], [I, -1]])], [[1, 1], [-I, 0]], [1, 1], "conjugate"
    )
    assert Matrix([[1, 1], [I, 0]]) == slip.T


def test_no_slip_is_invented():
    v = sbut.verify(MATRICES, eye(3), [1, 1, 1])
    assert (v.triangular, v.slips) == (False, ())
