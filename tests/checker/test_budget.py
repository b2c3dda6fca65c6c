"""Short certificates that ask for long work are refused before it is done."""

from contextlib import suppress

import pytest
import sympy
from flint import fmpq

import exact_sbut as sbut
from exact_sbut.checker import budget, check_certificate
from exact_sbut.checker.budget import OverBudget
from exact_sbut.checker.certificate import read_form
from exact_sbut.checker.sparse import SparseWord

HUGE = 2**53 - 1
SHIFT = sympy.Matrix(30, 30, lambda i, j: int(i == (j + 1) % 30) + int(i == j == 0))


def large_field(forge):
    base = {"polynomial": ["-1", "-1"] + ["0"] * 898, "roots": [["1", "0", "1/500"]]}
    return forge.form([[[1]]], [1], base=base)


def long_word(forge):
    word = [[[0, HUGE], [-1, 1]]] * 1201
    certificate = forge.form([SHIFT], [30], field="rational")
    return forge.finest(certificate, [{"orbit": 0, "kind": "irreducible", "word": word}])


def many_bits(forge):
    certificate = sbut.decompose([[[0, -1], [1, 0]]], field="real").certificate()
    certificate["proofs"]["finest"]["pairs"][0].update(bits=2**16, word=[[]] * 12001)
    return certificate


@pytest.mark.parametrize("make", [large_field, long_word, many_bits])
def test_a_short_file_cannot_ask_for_long_work(forge, make):
    with pytest.raises(OverBudget, match="more work"):
        forge.check(make(forge))


def test_exact_spinning_is_counted_as_its_numbers_grow(monkeypatch):
    word = SparseWord([[[0, HUGE]]] * 4001, {0: {0: {0: fmpq(HUGE)}}}, fmpq(1))
    monkeypatch.setattr(budget, "FREE_STEPS", 10**8)
    with pytest.raises(OverBudget), budget.counting(0):
        word.column(0)


def test_patience_lifts_the_limit_and_saved_results_have_none(monkeypatch):
    d = sbut.decompose([SHIFT], field="rational")
    for name in ("FREE_STEPS", "STEPS_PER_CHARACTER", "STEPS_PER_SQUARE"):
        monkeypatch.setattr(budget, name, 0)
    for check, data in [(check_certificate, d.certificate()), (sbut.check_certificate, d.to_dict())]:
        with pytest.raises(OverBudget):
            check(data)
        assert check(data, patient=True).finest
    assert sbut.Decomposition.from_dict(d.to_dict()) == d


def test_a_refusal_that_is_caught_on_the_way_is_still_reported():
    with pytest.raises(OverBudget), budget.counting(0), suppress(sbut.CertificateError):
        budget.spend(10**20)
    budget.spend(10**20)  # Nothing is counted any more.


def test_a_box_with_a_root_very_near_its_edge_is_given_the_bits_of_its_centre(forge):
    edge = sympy.Rational(sympy.integer_nthroot(2 * 4**5000, 2)[0], 2**5000)  # Just below the root.
    ring = {"polynomial": ["-2", "0"], "roots": [[str(edge + 1), "0", "1"], ["-1", "0", "1"]]}
    certificate = forge.form([[[0, 2], [1, 0]]], [1], extensions=[ring])
    assert read_form(certificate).balls(0)[1][0].real > 1


def test_a_form_with_no_rows_costs_nothing():
    assert sbut.analyze_network([[0, 0], [1, 0]]).transverse.block_sizes == ()
