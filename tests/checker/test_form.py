"""The triangular form and the zero test."""

import cmath
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpz_mat, nmod_mat
from sympy import Matrix, Rational, eye, zeros

from exact_sbut.checker.certificate import read_form
from exact_sbut.checker.identity import is_invertible

ROOT_2 = [[0, 1], [2, 0]]


def companion(lower):
    size = len(lower)
    return Matrix(size, size, lambda i, j: -lower[j] if i == size - 1 else int(j == i + 1))


def corner(piece):
    """The matrix whose only nonzero part is this one, at the top right."""
    piece = Matrix(piece)
    whole = zeros(piece.rows + piece.cols)
    whole[: piece.rows, piece.rows :] = piece
    return whole


def hidden(forge, copies):
    """Copies of a 2 × 2 Jordan block behind a change of basis. Many copies take the sparse code."""
    form = Matrix.diag(*[Matrix([[3, 1], [0, 3]])] * copies)
    basis, inverse = (Matrix.diag(*[Matrix(m)] * copies) for m in ([[2, 1], [1, 1]], [[1, -1], [-1, 2]]))
    certificate = forge.form([form], [1] * 2 * copies, [(2 * c, 2 * c + 1) for c in range(copies)])
    return certificate | {"basis": forge.sparse(basis), "matrices": [forge.sparse(basis * form * inverse)]}


@pytest.mark.parametrize("copies", [1, 60])
def test_false_forms_are_refused(forge, copies):
    true = hidden(forge, copies)
    claims = forge.check(true)
    assert (claims.block_sizes, len(claims.links), claims.finest) == ((1,) * 2 * copies, copies, None)
    rest = true["basis"][4:]
    for change, reason in [
        ({"forms": [[[0, 0, "4"], *true["forms"][0][1:]]]}, "form 0 is not"),
        ({"matrices": [true["matrices"][0][1:]]}, "form 0 is not"),
        ({"matrices": true["matrices"] * 2}, "one form for each"),
        ({"basis": [[i, j, "1"] for i in (0, 1) for j in (0, 1)] + rest}, "invertible"),
        ({"basis": [[0, 0, "1"], [1, 0, "1"], *rest]}, "invertible"),
        ({"basis": [[0, 0, "1/101"], [1, 1, "1"], *rest]}, "invertible"),
        ({"proofs": {"invertible": "561"}}, "not an odd prime"),
        ({"blocks": true["blocks"][::-1]}, "below the diagonal"),
        ({"blocks": true["blocks"][:-1]}, "each root"),
        ({"blocks": [[0, 0, 0], *true["blocks"][1:]]}, "each root"),
        ({"orbits": [[2, 0], *true["orbits"][1:]]}, "do not add up"),
        ({"links": true["links"][1:]}, "the links are not"),
        ({"block_sizes": [2 * copies]}, "the block sizes are not"),
    ]:
        forge.refuses(true | change, reason)


def test_a_false_entry_is_found_in_every_band(forge):
    """One block of 230 rows has three bands. The form is triangular but for a zero middle band."""
    n, draw = 230, random.Random(0).randint
    form = fmpz_mat([[draw(1, 9) * (i <= j and j // 100 != 1) for j in range(n)] for i in range(n)])
    basis = fmpz_mat([[int(i >= j) for j in range(n)] for i in range(n)])
    inverse = fmpz_mat([[(i == j) - (i == j + 1) for j in range(n)] for i in range(n)])

    def listed(matrix):
        return [[i, j, str(x)] for i, row in enumerate(matrix.tolist()) for j, x in enumerate(row) if x]

    true = forge.form([eye(1)], [1]) | {"size": n, "orbits": [[n, 0]], "block_sizes": [n]}
    true |= {"basis": listed(basis), "matrices": [listed(basis * form * inverse)], "forms": [listed(form)]}
    assert forge.check(true).block_sizes == (n,)
    for place in [(100, 99), (0, 100), (229, 199), (229, 229)]:
        false = fmpz_mat(form)
        false[place] += 1
        forge.refuses(true | {"forms": [listed(false)]}, "form 0 is not")


def test_the_numbers_must_lie_in_the_field(forge):
    real, unreal = forge.extension([-2, 0], [1.414, -1.414]), forge.extension([1, 0], [1j, -1j])
    turn = [[0, 1], [-1, 0]]

    def form(matrix, ring, field, blocks=None):
        return forge.form([matrix], [1], extensions=[ring], field=field, blocks=blocks)

    assert forge.check(form(ROOT_2, real, "real")).block_sizes == (1, 1)
    assert forge.check(form(turn, unreal, "real", [[0, 0, 1]])).block_sizes == (2,)
    forge.refuses(form(ROOT_2, real, "rational"), "not rational")
    forge.refuses(form(turn, unreal, "real"), "block 0 is not real")
    forge.refuses(form(ROOT_2, real, "real", [[0, 0, 1]]), "block 0 is not real")
    forge.refuses(form(turn, unreal, "complex", [[0, 0, 1]]), "joins two roots")
    forge.refuses(forge.form([[[0], [1]]], [1], base=unreal, field="real"), "entries are not real")
    forge.refuses(forge.form([[[0], [1]]], [1], base=real, field="rational"), "not rational")


def test_polynomials_must_be_irreducible_and_boxes_must_isolate(forge):
    root_2 = forge.extension([-2, 0], [1.414, -1.414])
    for ring, reason in [
        (forge.extension([-1, 0], [1, -1]), "reducible"),
        (forge.extension([0, 0], [0, 0]), "reducible"),
        (forge.extension([-2, 0], [1.414, 1.414]), "do not isolate"),
        (forge.extension([-2, 0], [1.414, -1]), "do not isolate"),
        (root_2 | {"roots": [["0", "0", "2"], root_2["roots"][1]]}, "do not isolate"),
        (root_2 | {"roots": [forge.box(1.414, "-1"), root_2["roots"][1]]}, "do not isolate"),
    ]:
        forge.refuses(forge.form([ROOT_2], [1], extensions=[ring]), reason)
    splits = forge.extension([-2, 0, 0, 0], [1.414, -1.414])
    forge.refuses(forge.form([zeros(4, 2)], [1], base=root_2, extensions=[splits]), "orbit 0 is reducible")
    forge.refuses(forge.form([zeros(2, 1)], [1], base=forge.extension([-1, 0], [1])), "reducible")
    forge.refuses(forge.form([zeros(2, 1)], [1], base=forge.extension(["-1/2", 0], [0.707])), "integer")


def test_roots_that_nearly_agree_are_told_from_their_conjugates(forge):
    gap = Fraction(1, 10**40)  # The roots of (x² + 1)² - 2·gap² are ±i(1 ± 0.7·gap), nearly.
    lower = [1 - 2 * gap**2, 0, 2, 0]
    heights = [sign * (1 + side * gap * 7 / 10) for side in (1, -1) for sign in (1, -1)]
    ring = {"polynomial": list(map(str, lower)), "roots": [["0", str(y), str(gap / 10)] for y in heights]}

    def form(blocks):
        return forge.form([companion(lower)], [1], extensions=[ring], field="real", blocks=blocks)

    assert forge.check(form([[0, 0, 1], [0, 2, 3]])).block_sizes == (2, 2)
    forge.refuses(form([[0, 0, 3], [0, 2, 1]]), "not real")


@pytest.mark.parametrize("seed", range(10))
def test_sparse_elimination_agrees_with_dense_rank(seed):
    rng, size, verdicts = random.Random(seed), 160, set()
    for _ in range(12):
        entries = {(i, j): rng.choice([1, 2]) for j, i in enumerate(rng.sample(range(size), size))}
        entries |= {(rng.randrange(size), rng.randrange(size)): rng.choice([1, 2]) for _ in range(250)}
        dense = fmpz_mat([[entries.get((i, j), 0) for j in range(size)] for i in range(size)])
        verdict = is_invertible({key: fmpq(x) for key, x in entries.items()}, size, 3)
        assert verdict == (nmod_mat(dense, 3).rank() == size)
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_the_entries_are_those_of_the_expanded_basis(forge):
    # Over Q(√2): an orbit of size 2 with x² - √2, and an orbit of size 1 with x³ - 1 - √2.
    gamma, rng = 2**0.5, random.Random(0)
    roots = [np.roots([1, 0, -gamma]), np.roots([1, 0, 0, -1 - gamma])]
    rings = [forge.extension([0, -1, 0, 0], roots[0]), forge.extension([-1, -1, 0, 0, 0, 0], roots[1])]
    tall = np.array([[rng.randint(-5, 5) for _ in range(7)] for _ in range(14)])
    base = forge.extension([-2, 0], [gamma])
    form = read_form(forge.form([tall.tolist()], [2, 1], base=base, extensions=rings))
    expand = np.zeros((7, 7), complex)
    for start, values in ((0, roots[0]), (2, roots[0]), (4, roots[1])):
        expand[start : start + len(values), start : start + len(values)] = np.vander(
            values, increasing=True
        ).T
    expected = np.linalg.solve(expand, (tall[::2] + gamma * tall[1::2]) @ expand)
    places = {(0, 0): [0, 2], (0, 1): [1, 3], (1, 0): [4], (1, 1): [5], (1, 2): [6]}
    for (left, a), rows in places.items():
        for (right, b), columns in places.items():
            block = np.array(form.ball_block(left, right, a, b)[0].tolist(), complex)
            assert np.allclose(block, expected[np.ix_(rows, columns)])


@pytest.mark.parametrize("seed", range(12))
def test_the_zero_test_finds_planted_pairs(forge, seed):
    # With rows g·(xᵏ)ʲ, a piece joins the root of unity β to βᵏ alone. Here the roots are scaled by c.
    rng, scale = random.Random(seed), Rational(1, [1, 3][seed % 2])
    lower = [scale ** (6 - j) for j in range(6)]
    x, powers = companion(lower), rng.sample(range(1, 7), rng.randint(1, 5))
    piece = zeros(6)
    for k in powers:
        g = Matrix([[Rational(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(6)]])
        piece += Matrix.vstack(*(g * (x**k / scale ** (k - 1)) ** j for j in range(6)))
    ring = forge.extension(lower, [float(scale) * cmath.exp(2j * cmath.pi * m / 7) for m in range(1, 7)])
    links = [(m * k % 7 - 1, 6 + m - 1) for m in range(1, 7) for k in powers]
    certificate = forge.form([corner(piece)], [1, 1], links, extensions=[ring, ring])
    assert forge.check(certificate).links == set(links)
    forge.refuses(certificate | {"links": certificate["links"][1:]}, "the links are not")


def test_a_tiny_value_is_not_zero(forge):
    # The piece is α + β, which is zero at opposite roots only if the two polynomials are equal.
    for gap, links in [(0, [(0, 2), (1, 3)]), (Fraction(1, 10**200), [(0, 2), (0, 3), (1, 2), (1, 3)])]:
        rings = [forge.extension([-square, 0], [1.414, -1.414]) for square in (2, 2 + gap)]
        assert forge.check(forge.form([corner(eye(2))], [1, 1], links, extensions=rings)).links == set(links)


def test_the_zero_test_over_a_number_field(forge):
    # Over Q(√2), with α² = 3 and β² = 6, the piece √2·α + β vanishes where the signs are opposite.
    rings = [forge.extension([-c, 0, 0, 0], [c**0.5, -(c**0.5)]) for c in (3, 6)]
    tall = zeros(8, 4)
    tall[1, 2] = tall[2, 3] = 1
    for gamma, links in [(1.414, [(0, 2), (1, 3)]), (-1.414, [(0, 3), (1, 2)])]:
        certificate = forge.form(
            [tall], [1, 1], links, extensions=rings, base=forge.extension([-2, 0], [gamma])
        )
        assert forge.check(certificate).links == set(links)
