"""Each of the four verdicts, proved and refuted. SymPy rechecks every witness."""

import pytest
import sympy
from sympy import Matrix, diag, eye, sqrt

import exact_sbut as sbut
from tests.verifier import recheck
from tests.verifier.recheck import CHAIN, DRIVEN, HAMILTON, PAIR, S3, S4, figure_4, hidden, verdicts

PROVED = (True, True, True, True)
FIELDS = ("rational", "real", "complex")


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("claim", [True, False])
@pytest.mark.parametrize(
    ("planted", "sizes", "links"), [(CHAIN, (1, 1, 1), {(0, 1), (1, 2)}), (DRIVEN, (2, 1), {(0, 1)})]
)
def test_a_planted_basis_is_proved(planted, sizes, links, claim, field):
    v = sbut.verify(hidden(planted, S3), S3, sizes if claim else None, field)
    assert (verdicts(v), v.block_sizes, v.links) == (PROVED, sizes, links)
    assert v.dependencies == recheck.closure(links)
    assert (v.refuted, v.undecided, v.witnesses, v.slips) == (False, False, {}, ())


@pytest.mark.parametrize("error", [1, sympy.Rational(1, 10**60), sqrt(2), sympy.I])
def test_an_entry_below_the_blocks_is_given_exactly(error):
    matrices, T = hidden(CHAIN, S3), S3 + diag(error, 0, 0)
    v = sbut.verify(matrices, T, [1, 1, 1])
    witness = v.witnesses["triangular"]
    assert verdicts(v) == (False, None, None, None)
    assert witness.row > witness.column
    assert witness.value != 0
    recheck.assert_entry(matrices, T, witness)


def test_the_witness_names_the_one_matrix_that_fails():
    matrices = hidden([*CHAIN, Matrix([[0, 0, 0], [0, 0, 0], [0, 7, 0]])], S3)
    witness = sbut.verify(matrices, S3, [1, 1, 1]).witnesses["triangular"]
    assert (witness.matrix, witness.row, witness.column, witness.value) == (2, 2, 1, 7)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(
    ("mixing", "sizes", "block"),
    [
        (eye(3), [2, 1], 0),
        (diag(1, Matrix([[1, 2], [1, 3]])), [1, 2], 1),
        (Matrix([[1, 1, 1], [0, 2, 1], [0, 1, 1]]), None, 1),
        (S3.inv(), None, 0),
    ],
)
def test_a_block_that_splits_shows_an_invariant_subspace(mixing, sizes, block, field):
    matrices, T = hidden(CHAIN, S3), S3 * mixing
    v = sbut.verify(matrices, T, sizes, field)
    assert (verdicts(v), v.witnesses["finest"].block) == ((True, False, None, None), block)
    recheck.assert_subspace(matrices, T, v)


@pytest.mark.parametrize(
    ("matrices", "splits_over"),
    [
        ([Matrix([[0, 2], [1, 0]])], {"real", "complex"}),
        ([Matrix([[0, -1], [1, 0]])], {"complex"}),
        (HAMILTON, {"complex"}),
        (PAIR, set()),
        (hidden([diag(B, B) for B in PAIR], S4), set(FIELDS)),
    ],
    ids=["sqrt2", "rotation", "quaternions", "irreducible", "twins"],
)
@pytest.mark.parametrize("field", FIELDS)
def test_finest_depends_on_the_field(matrices, splits_over, field):
    T = eye(matrices[0].rows)
    v = sbut.verify(matrices, T, field=field)
    assert (v.triangular, v.finest) == (True, field not in splits_over)
    if not v.finest:
        recheck.assert_subspace(matrices, T, v)


@pytest.mark.parametrize("field", FIELDS)
def test_a_needless_dependency_is_named(field):
    """Block 2 is a direct summand, but a shear makes it drive block 0."""
    matrices = hidden([diag(1, 2, 4), Matrix([[0, 1, 0], [0, 0, 0], [0, 0, 0]])], S3)
    T = S3 * Matrix([[1, 0, 1], [0, 1, 0], [0, 0, 1]])
    v = sbut.verify(matrices, T, field=field)
    assert verdicts(v) == (True, True, False, False)
    for name in ("minimal_dependencies", "minimal_links"):
        assert v.witnesses[name].needless == {(0, 2)}
        recheck.assert_better(matrices, T, v, name)


@pytest.mark.parametrize("field", FIELDS)
def test_a_needless_link_is_named(field):
    matrices, T = hidden(CHAIN, S3), S3 * Matrix([[1, 0, 1], [0, 1, 0], [0, 0, 1]])
    v = sbut.verify(matrices, T, field=field)
    assert (verdicts(v), v.witnesses["minimal_links"].needless) == ((True, True, True, False), {(0, 2)})
    recheck.assert_better(matrices, T, v, "minimal_links")


def test_fewer_links_do_not_excuse_a_false_hub():
    u, w, e = Matrix([3, 2, 1, 0, 0, 0, 0]), Matrix([0, 0, 0, 0, 1, 2, 3]), eye(7)[:, 3]
    A = diag(*range(1, 8)) - u * e.T - e * w.T
    matrices = [A, A**2 - u * w.T]
    v = sbut.verify(matrices, eye(7))
    assert (verdicts(v), len(v.links), len(v.dependencies)) == ((True, True, False, None), 6, 15)
    assert len(v.witnesses["minimal_dependencies"].dependencies) == 9
    recheck.assert_better(matrices, eye(7), v, "minimal_dependencies")


@pytest.mark.parametrize("normalized", [False, True])
def test_the_authors_basis_for_figure_4(normalized):
    matrices, T = figure_4()
    if normalized:
        T *= diag(*(1 / T[:, j].norm() for j in range(8)))
    v = sbut.verify(matrices, T)
    assert verdicts(v) == (True, True, True, False)
    assert (v.block_sizes, len(v.links), len(v.dependencies)) == ((4, 1, 1, 1, 1), 9, 10)
    recheck.assert_better(matrices, T, v, "minimal_links")
    # Five blocks in a chain need four links. This basis is free to leave the clusters, and reaches that.
    better = v.witnesses["minimal_links"]
    assert better.links == {(0, 1), (1, 2), (2, 3), (3, 4)}
    assert verdicts(sbut.verify(matrices, better.T)) == PROVED


def test_keeping_the_cluster_indicators_can_cost_a_dependency():
    """The indicator (1, 1) of the source cluster drives both others. Its vector (0, 1) drives only one."""
    adjacency = Matrix([[0] * 6] * 2 + [[1, 1, 0, 0, 0, 0]] * 2 + [[1, 0, 0, 0, 0, 0]] * 2)
    d = sbut.analyze_network(adjacency, [[0, 1], [2, 3], [4, 5]]).decomposition
    v = sbut.verify(d.matrices, d.T)
    assert (d.minimal_dependencies, v.minimal_dependencies, len(v.dependencies)) == (None, False, 3)
    recheck.assert_better(d.matrices, d.T, v, "minimal_dependencies")


def test_the_appendix_is_cited_with_a_combination_that_is_not_derogatory():
    matrices, T = figure_4()
    v = sbut.verify(matrices, T)
    combination = sum((c * matrix for c, matrix in zip(v.combination, matrices)), sympy.zeros(8))
    assert v.argument == "appendix"
    assert recheck.rank(*((combination**k).vec() for k in range(8))) == 8


def test_a_derogatory_set_is_judged_without_the_appendix():
    matrices = hidden([diag(B, B) for B in PAIR], S4)
    v = sbut.verify(matrices, S4)
    assert (verdicts(v), v.block_sizes, v.argument, v.combination) == (PROVED, (2, 2), "certificate", None)
    T = S4 * (eye(4) + Matrix(4, 4, lambda i, j: int((i, j) == (0, 2))))
    v = sbut.verify(matrices, T)
    assert verdicts(v) == (True, True, False, False)
    recheck.assert_better(matrices, T, v, "minimal_dependencies")


def test_a_family_is_judged_for_all_values_of_its_symbols():
    a = sympy.Symbol("a")
    family = hidden([CHAIN[0] + a * CHAIN[1]], S3)
    assert verdicts(sbut.verify(family, S3)) == PROVED
    witness = sbut.verify([[[1, 1], [a**2 - 1, 2]]], eye(2), [1, 1]).witnesses["triangular"]
    assert witness.value == a**2 - 1


def test_claimed_forms():
    matrices = hidden(CHAIN, S3)
    assert sbut.verify(matrices, S3).transformed_matches is None
    assert sbut.verify(matrices, S3, transformed=CHAIN).transformed_matches is True
    v = sbut.verify(matrices, S3, transformed=[CHAIN[0], CHAIN[1] + diag(0, 0, sqrt(2))])
    wrong = v.witnesses["transformed_matches"]
    assert (verdicts(v), v.transformed_matches, v.refuted) == (PROVED, False, True)
    assert (wrong.matrix, wrong.row, wrong.column, wrong.value, wrong.claimed) == (1, 2, 2, 0, sqrt(2))


@pytest.mark.parametrize("matrix", [[[3]], sympy.zeros(3), eye(3)])
def test_scalar_matrices_are_diagonal_in_any_basis(matrix):
    size = Matrix(matrix).rows
    v = sbut.verify([matrix], S3[:size, :size])
    assert (verdicts(v), v.block_sizes, v.links) == (PROVED, (1,) * size, frozenset())
