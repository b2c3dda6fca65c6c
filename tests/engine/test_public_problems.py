"""Problems that people have posted, with floats or with a wish for an orthonormal basis."""

import json
from pathlib import Path

import sympy
from sympy import Matrix, Rational, sqrt

import exact_sbut as sbut
from tests.engine.test_unitary import confirm, confirm_equal_blocks

PROBLEMS = {x["name"]: x for x in json.loads(Path(__file__).with_name("public_problems.json").read_text())}


def exact(name):
    return [Matrix(sympy.sympify(B, rational=True)) for B in PROBLEMS[name]["matrices"]]


def test_orthonormal_bases():
    for name, sizes in {"tetra": [1, 1, 3], "sos": [2, 2, 2], "triqs119": [1, 1]}.items():
        d = sbut.decompose(PROBLEMS[name]["matrices"], PROBLEMS[name]["field"], unitary=True)
        confirm(d, exact(name), sizes)
        confirm_equal_blocks(d)
        assert "round" not in repr(d)


def test_spins_held_as_floats():
    matrices = PROBLEMS["qutip1067"]["matrices"]
    d = sbut.decompose(matrices)
    assert sorted(d.block_sizes) == [1, 1, 2, 2] and not d.recognized
    assert "look rounded, such as 2.0000000000000004" in repr(d) and "rounded" in d._repr_latex_()
    d = sbut.decompose(matrices, recognize=True, unitary=True)
    assert d.recognized == {
        "2.0000000000000004": 2,
        "1.7500000000000002": Rational(7, 4),
        "1.4142135623730951": sqrt(2),
        "2.7500000000000004": Rational(11, 4),
    }
    assert "largest change is 4.0e-16" in repr(d) and "look rounded" not in repr(d)
    confirm(
        d,
        [B.applyfunc(lambda x: sympy.nsimplify(float(x), [sqrt(2)], 1e-12)) for B in exact("qutip1067")],
        [1] * 6,
    )
    assert {abs(x) for x in d.T} == {0, 1, sqrt(3) / 3, sqrt(6) / 3}  # The Clebsch-Gordan coefficients.


def test_the_tetrahedral_group_from_floats():
    d = sbut.decompose([sympy.matrix2numpy(B, complex) for B in exact("tetra")], recognize=True)
    assert d.matrices == exact("tetra") and sorted(d.block_sizes) == [1, 1, 3]


def test_conjugated_eigenvectors_are_not_blamed_on_rounding():
    problem = PROBLEMS["triqs119"]
    v = sbut.verify(problem["matrices"], problem["basis"], [1, 1])
    assert v.triangular is False and [slip.kind for slip in v.slips] == ["conjugate"]
    assert sbut.verify(problem["matrices"], v.slips[0].T, [1, 1]).triangular
