from math import gcd

import pytest
import sympy
from sympy import Matrix, diag, eye, sqrt

import exact_sbut as sbut
from tests.benchmarks import inputs
from tests.engine.known import KNOWN, chain, companion, cyclic_algebra, even, hidden, regular, units, x
from tests.properties.precise import assert_form, largest_first, mp


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(("name", "field"), [(name, f) for name, case in KNOWN.items() for f in case.sizes])
def test_known_answers_survive_a_change_of_basis(name, field, seed):
    case = KNOWN[name]
    matrices = hidden(case.matrices, seed) if seed else case.matrices
    d = sbut.decompose(matrices, field, seed=seed)
    assert largest_first(d.block_sizes) == case.sizes[field]
    assert d.finest is True
    assert sbut.check_certificate(d.certificate()).finest
    if name != "huge entry":
        assert_form(matrices, d)
    if field == "complex":
        assert (len(d.links), len(d.dependencies)) == (case.links, case.dependencies)
        assert d.minimal_dependencies is d.minimal_links is True


@pytest.mark.parametrize(
    ("field", "counts"), [("rational", {6: 3, 5: 5, 4: 4, 1: 1}), ("real", {5: 5, 4: 4, 3: 6, 1: 1})]
)
def test_the_regular_representation_of_a5(field, counts):
    d = sbut.decompose(regular(even(5), [(1, 2, 0, 3, 4), (1, 2, 3, 4, 0)]), field)
    assert {size: d.block_sizes.count(size) for size in d.block_sizes} == counts
    assert d.finest and not d.links


@pytest.mark.parametrize(
    "case",
    [inputs.planted_pair(60), inputs.irreducible_pair(40), inputs.copies(8, 5), inputs.one_matrix(30)],
    ids=["planted", "irreducible", "copies", "one matrix"],
)
def test_larger_sets(case):
    matrices, sizes = case
    d = sbut.decompose(matrices)
    assert sorted(d.block_sizes) == sorted(sizes)
    assert d.finest and d.minimal_dependencies


def test_a_division_algebra_of_degree_three_is_undecided_over_the_rationals_only():
    matrices = hidden(cyclic_algebra(), 1)
    d = sbut.decompose(matrices, "rational")
    assert (d.block_sizes, d.finest, d.undecided_blocks) == ((9,), None, {0: (3, 9)})
    for field in ("real", "complex"):
        d = sbut.decompose(matrices, field)
        assert (d.block_sizes, d.finest) == ((3, 3, 3), True)


def test_a_link_that_no_basis_removes_is_proved_needed():
    # diag(1, 2, 3) leaves only rescalings, unless it gains a link itself.
    matrices = hidden([diag(1, 2, 3), units(3, (0, 1), (1, 2)), units(3, (0, 2))], 3)
    d = sbut.decompose(matrices)
    assert (len(d.links), d.links_lower_bound, d.minimal_links) == (3, 3, True)


def test_summands_are_the_planted_ones():
    first, second = chain(3), [m + 9 * eye(2) for m in chain(2)]
    d = sbut.decompose(hidden([diag(a, b, 0) for a, b in zip(first, second)], 2))
    assert sorted(map(len, d.summands)) == [1, 2, 3]


def test_rational_columns_are_primitive_and_show_no_random_coefficients():
    matrices = hidden(chain(5), 4)
    bases = [sbut.decompose(matrices, seed=seed).T for seed in range(3)]
    assert bases[0] == bases[1] == bases[2]
    assert all(gcd(*map(int, bases[0].col(j))) == 1 for j in range(5))


def test_the_same_seed_gives_the_same_result_and_the_input_is_kept():
    matrices = [m.tolist() for m in hidden(KNOWN["A4"].matrices, 1)]
    before = repr(matrices)
    assert sbut.decompose(matrices, seed=7).to_dict() == sbut.decompose(matrices, seed=7).to_dict()
    assert repr(matrices) == before


def test_symbols_get_one_constant_basis():
    a, b = sympy.symbols("a b")
    (matrix,) = hidden([Matrix([[a, a * b, 0], [0, b**2, 1], [0, a, 0]])], 1)
    d = sbut.decompose([matrix])
    assert d.block_sizes == (1, 2) and not d.T.free_symbols
    assert (matrix * d.T - d.T * d.transformed[0]).expand().is_zero_matrix
    assert "whole family" in str(d)


def test_a_symbol_named_x_is_kept_apart_from_a_root_s_variable():
    matrix = companion(x**3 - x - 1) * x
    d = sbut.decompose([matrix])
    assert d.transformed[0].free_symbols == {x}
    assert_form([matrix], d, {x: mp.mpf(3)})
    assert complex(d.transformed[0][0, 0].subs(x, 2)) == pytest.approx(2 * 1.324717957244746)


@pytest.mark.parametrize(
    ("matrix", "field", "cause"),
    [([["sqrt(2)"]], "rational", "not rational"), ([["I"]], "real", "not real"), ([[1]], "Q", "must be")],
)
def test_a_field_must_hold_the_entries(matrix, field, cause):
    with pytest.raises(sbut.InputError, match=cause):
        sbut.decompose([matrix], field)


def test_an_entry_that_only_looks_irrational_is_rational():
    entry = sqrt(3 + 2 * sqrt(2)) - sqrt(2)
    assert sbut.decompose([[[entry]]], "rational").transformed == [Matrix([[1]])]


@pytest.mark.parametrize("options", [{"method": "schur"}, {"seed": 0.5}, {"time_limit": 0}])
def test_bad_options_are_named(options):
    with pytest.raises(sbut.InputError, match=next(iter(options))):
        sbut.decompose([[[1]]], **options)


def test_progress_and_the_time_limit():
    stages = []
    sbut.decompose(chain(3), progress=stages.append)
    assert "finding the blocks" in stages
    with pytest.raises(sbut.TimeLimitError):
        sbut.decompose(chain(3), time_limit=1e-9)


def test_links_are_searched_beside_glued_conjugate_blocks():
    rational = Matrix([[0, 1, 0], [0, -1, 1], [0, -1, 1]])
    conjugates = Matrix([[5, 1, 1, 0], [1, 3, 0, 1], [0, 0, 5, 1], [0, 0, 1, 3]])
    # A chain of three, whose top the two conjugate chains of two drive: 2 + 2 + 2 covering pairs.
    matrices = [diag(rational, conjugates), units(7, (2, 3))]
    d = sbut.decompose(matrices)
    assert_form(matrices, d)
    assert (len(d.links), d.minimal_links) == (6, True)


@pytest.mark.parametrize("field", ["real", "complex"])
def test_a_chain_of_quaternion_blocks_splits_into_two_chains(field):
    """The gluing commutes with right multiplication, whose eigenspaces are two chains of three blocks."""
    product = sympy.kronecker_product
    i, j = product(eye(2), Matrix([[0, 2], [1, 0]])), product(Matrix([[0, 3], [1, 0]]), diag(1, -1))
    matrices = [product(eye(3), q) + product(units(3, (k, k + 1)), eye(4)) for k, q in enumerate((i, j))]
    d = sbut.decompose(hidden(matrices, 1), field)
    assert (d.block_sizes, len(d.summands), len(d.dependencies)) == ((2,) * 6, 2, 6)
    assert d.minimal_dependencies is True


def test_a_larger_block_of_quaternion_type_is_proved_simple_over_the_reals():
    # The first two generate all 6 × 6 matrices, and the others Hamilton's quaternions.
    matrices = [sympy.kronecker_product(m, eye(4)) for m in (diag(*range(6)), companion(x**6 - 1))]
    matrices += [sympy.kronecker_product(eye(6), q) for q in KNOWN["hamilton"].matrices]
    d = sbut.decompose(hidden(matrices, 1), "real")
    assert (d.block_sizes, d.finest) == ((24,), True)


def test_copies_are_known_through_a_basis_of_a_thousand_digits():
    P = sympy.Matrix([[3**2000, 5**1400 + 1], [7**1100, 2**3000 + 1]])
    pair = sympy.Matrix([[1, 0], [0, 2]]), sympy.Matrix([[0, 1], [1, 0]])
    result = sbut.decompose([sympy.diag(m, P.inv() * m * P) for m in pair])
    assert (result.block_sizes, result.block_classes, result.finest) == ((2, 2), (0, 0), True)
