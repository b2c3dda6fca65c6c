import pytest
from sympy import diag

import exact_sbut as sbut
from tests.benchmarks import inputs
from tests.engine.known import KNOWN, hidden
from tests.properties.precise import assert_form, largest_first

CYCLIC = ["chain of 8", "three drive three", "quintic", "cubic chains", "nilpotent span", "tiny entry"]


@pytest.mark.parametrize("name", CYCLIC)
def test_a_non_derogatory_combination_is_finest_and_least_in_dependencies(name):
    case = KNOWN[name]
    matrices = hidden(case.matrices, 1)
    d = sbut.decompose(matrices, method="jordan")
    assert_form(matrices, d)
    assert (d.derogatory, d.finest, len(d.dependencies)) == (False, True, case.dependencies)
    assert largest_first(d.block_sizes) == case.sizes["complex"]
    assert [len(coefficients) for coefficients in d.combinations] == [len(matrices)] * 2


@pytest.mark.parametrize("name", ["twins", "S3", "dirac", "fork"])
def test_a_derogatory_set_gets_a_valid_form_and_no_claim(name):
    matrices = hidden(KNOWN[name].matrices, 1)
    d = sbut.decompose(matrices, method="jordan")
    assert_form(matrices, d)
    assert (d.derogatory, d.finest, d.minimal_dependencies) == (True, None, None)


@pytest.mark.parametrize("seed", range(30))
def test_an_unlucky_combination_is_redrawn(seed):
    # Equal coefficients, which one first draw in ten has, give a scalar matrix.
    d = sbut.decompose([diag(1, 0), diag(0, 1)], method="jordan", seed=seed)
    assert d.derogatory is False and len(set(d.combinations[0])) == 2


def test_a_random_pair_of_size_30():
    d = sbut.decompose(inputs.irreducible_pair(30)[0], method="jordan")
    assert (d.block_sizes, d.finest) == ((30,), True)
