"""Each kind of proof that a block does not split: it passes a true case and no false one."""

import random
from itertools import product

import pytest
from flint import fmpq, nmod_mat
from sympy import I, Matrix, diag, eye, im, kronecker_product, re, zeros

from exact_sbut.checker.finest import is_ramified, passes_norton
from exact_sbut.errors import CertificateError

SWAP, TURN = Matrix([[0, 1], [1, 0]]), Matrix([[0, 1], [-1, 0]])
FIRST, SECOND = [[[0, 1]]], [[[1, 1]]]
NORTON = {"kind": "norton", "prime": "13", "gamma": "0", "alpha": "0", "eigenvalue": "1"}
NORTON |= {"word": FIRST, "step": SECOND}


def one_block(forge, matrices, proof, field="complex"):
    return forge.finest(forge.form(matrices, [Matrix(matrices[0]).cols], field=field), [proof | {"orbit": 0}])


def test_every_block_needs_a_proof(forge):
    forge.refuses(forge.finest(forge.form([SWAP], [2])), "orbit 0 may split")
    forge.refuses(one_block(forge, [SWAP], {"kind": "obvious"}, "rational"), "unknown kind")
    forge.refuses(one_block(forge, [zeros(2)], NORTON), "orbit 0 may split")


def test_separated(forge):
    proof = {"kind": "separated"}
    assert forge.check(one_block(forge, [diag(1, 2), SWAP], proof)).finest
    for matrices in (
        [eye(2), SWAP],
        [diag(1, 2) + SWAP],
        [diag(1, 2), [[0, 1], [0, 0]]],
        [diag(1, 2), [[0, 0], [1, 0]]],
    ):
        forge.refuses(one_block(forge, matrices, proof), "orbit 0 may split")


def test_irreducible(forge):
    proof = {"kind": "irreducible", "word": FIRST}
    assert forge.check(one_block(forge, [TURN], proof, "rational")).finest
    forge.refuses(one_block(forge, [TURN], proof, "complex"), "holds over this field")
    forge.refuses(one_block(forge, [[[0, 1], [2, 0]]], proof, "real"), "holds over this field")
    forge.refuses(one_block(forge, [SWAP], proof, "rational"), "may split")
    forge.refuses(one_block(forge, [diag(TURN, TURN)], proof, "rational"), "may split")


def test_norton_never_passes_a_block_that_splits(forge):
    rng, passed = random.Random(0), 0
    lines = [nmod_mat(3, 1, v, 3) for v in product(range(3), repeat=3) if any(v)]
    for _ in range(400):
        matrices = {k: nmod_mat(3, 3, [rng.choice([0, 0, 0, 1, 2]) for _ in range(9)], 3) for k in (0, 1)}
        proof = {"word": forge.word(rng, 2), "step": forge.word(rng, 2), "eigenvalue": str(rng.randrange(3))}
        if passes_norton(matrices, proof):
            passed += 1
            # In dimension 3, a submodule is a common eigenvector of the matrices or of their transposes.
            for side in (list(matrices.values()), [m.transpose() for m in matrices.values()]):
                assert not any(all(any(m * v == v * c for c in range(3)) for m in side) for v in lines)
    assert passed > 20


def test_norton_needs_true_residues(forge):
    assert forge.check(one_block(forge, [diag(1, 2), SWAP], NORTON)).finest
    forge.refuses(one_block(forge, [diag(1, 2), SWAP / 13], NORTON), "divides a denominator")
    forge.refuses(one_block(forge, [diag(1, 2), SWAP], NORTON | {"prime": "15"}), "not an odd prime")
    forge.refuses(one_block(forge, [eye(2), TURN], NORTON | {"prime": "7"}), "may split")

    # diag(1, 2) and a swap, at each root of x² - 3. Modulo 3 the roots meet.
    ring = forge.extension([-3, 0], [1.732, -1.732])
    form = forge.form([kronecker_product(m, eye(2)) for m in (diag(1, 2), SWAP)], [2], extensions=[ring])
    proof = NORTON | {"orbit": 0, "alpha": "4"}
    assert forge.check(forge.finest(form, [proof])).block_sizes == (2, 2)
    forge.refuses(forge.finest(form, [proof | {"alpha": "5"}]), "alpha is not a root")
    forge.refuses(forge.finest(form, [proof | {"gamma": "1"}]), "gamma is not a root")
    forge.refuses(forge.finest(form, [proof | {"prime": "3", "alpha": "0"}]), "not invertible")


def quaternions(a, b):
    """Multiplication by i and j on the right, and then on the left, in the basis 1, i, j, ij."""
    i, j, flip = Matrix([[0, a], [1, 0]]), Matrix([[0, b], [1, 0]]), diag(1, -1)
    return [kronecker_product(*pair) for pair in ((flip, i), (j, eye(2)), (eye(2), i), (j, flip))]


def quaternion_proof(z, i, j, h, a, b, place, alpha):
    proof = {key: [[str(x) for x in row] for row in m.tolist()] for key, m in zip("zij", (z, i, j))}
    proof |= {"kind": "quaternion", "h": h, "a": [str(a)], "b": [str(b)], "place": place, "prime": "17"}
    # Modulo 17 the roots of -1 are ±4, and those of 2 are ±6. The word has eigenvalues ±√a ± 3√a.
    proof |= {"alpha": alpha, "word": [[[0, 1], [-2, 3]]], "eigenvalue": {-1: "16", 2: "24"}[a]}
    return proof | {"step": [[[0, 1], [1, 2], [-2, 3], [-3, 7]]], "spread": FIRST}


def over_rationals(forge, a, b, place, **changes):
    *matrices, i, j = quaternions(a, b)
    proof = quaternion_proof(zeros(4), i, j, ["0", "1"], a, b, place, "0")
    return one_block(forge, matrices, proof | changes, "rational")


def over_root_2(forge, generators):
    """Hamilton's quaternions over Q(√2). Without √2 among the matrices, the block is two copies of one."""
    *matrices, i, j = (kronecker_product(m, eye(2)) for m in quaternions(-1, -1))
    z = kronecker_product(eye(4), Matrix([[0, 2], [1, 0]]))
    proof = quaternion_proof(z, i, j, ["-2", "0", "1"], -1, -1, {"bits": 64}, "6")
    return one_block(forge, [*matrices, z][:generators], proof | {"spread": [[[0, 1], [2, 1]]]}, "rational")


def test_quaternion(forge):
    assert forge.check(over_rationals(forge, -1, -1, {"bits": 64})).finest
    assert forge.check(over_rationals(forge, -1, 3, {"prime": "3", "root": "0"})).finest
    assert forge.check(over_root_2(forge, 3)).finest


def test_false_quaternions_are_refused(forge):
    real = {"bits": 64}
    for place in (real, *({"prime": str(p), "root": "0"} for p in (3, 5, 7))):
        forge.refuses(over_rationals(forge, 2, 7, place), "may split")  # 3² - 2·1² = 7
    forge.refuses(over_root_2(forge, 2), "may split")
    forge.refuses(over_rationals(forge, -1, -1, real) | {"field": "complex"}, "holds over this field")
    forge.refuses(over_rationals(forge, -1, 2, {"prime": "2", "root": "0"}), "odd prime")
    forge.refuses(over_rationals(forge, -1, 2, real), "may split")

    # The algebra (-1, 2) splits. Each forgery passes it off as a ramified one.
    split = over_rationals(forge, -1, 2, real)
    proof = split["proofs"]["finest"]["orbits"][0]
    hamilton = over_rationals(forge, -1, -1, real)["proofs"]["finest"]["orbits"][0]
    for change in (
        {"b": ["-1"]},
        hamilton,
        {"b": ["-1"], "j": proof["i"]},
        {"h": ["17", "1"], "b": ["2", "3"]},
    ):
        forge.refuses(forge.finest(split, [proof | change]), "may split")
    forge.refuses(forge.finest(split, [proof | {"h": ["0", "1", "1"], "b": ["2", "3"]}]), "may split")

    # Left multiplications commute with a single right one too, but that one leaves a plane invariant.
    one = over_rationals(forge, -1, -1, real)
    forge.refuses(one | {"matrices": one["matrices"][:1], "forms": one["forms"][:1]}, "may split")


def test_a_quaternion_proof_must_be_integral_at_its_prime(forge):
    # Each change leaves every equation over Q true, and puts the prime 17 in one denominator.
    *matrices, i, j = quaternions(-1, -1)
    true = {"z": zeros(4), "i": i, "j": j, "h": ["0", "1"], "a": -1, "b": -1}

    def certificate(matrices=matrices, **changes):
        proof = quaternion_proof(**true | changes, place={"bits": 64}, alpha="0")
        return one_block(forge, matrices, proof, "rational")

    assert forge.check(certificate()).finest
    turned = (8 * i + 15 * i * j) / 17, (8 * j + 15 * i * j) / 17  # 8² + 15² = 17²
    for forged in (
        certificate([matrices[0], matrices[1] / 17]),
        certificate(i=turned[0]),
        certificate(j=turned[1]),
    ):
        forge.refuses(forged, "the prime 17 divides a denominator")
    for forged in (certificate(h=["0", "1/17"]), certificate(z=eye(4) / 17, h=["-1/17", "1"])):
        forge.refuses(forged, "does not exist mod 17")
    forge.refuses(certificate(h=["0", "17"]), "may split")
    forge.refuses(certificate(z=eye(4) / 17, h=["-1", "17"]), "may split")


@pytest.mark.parametrize("p", [3, 5])
def test_ramification_agrees_with_a_search_for_points(p):
    modulus, place = p**2, {"prime": str(p), "root": "0"}
    squares = {z * z % modulus for z in range(modulus)}
    pairs = [(x, y) for x in range(modulus) for y in range(modulus) if x % p or y % p]
    values = [u * p**order for u in range(-p + 1, p) if u for order in (0, 1)]
    for a, b in product(values, repeat=2):
        has_point = any((a * x * x + b * y * y) % modulus in squares for x, y in pairs)
        for scale in (1, p * p):
            assert is_ramified([fmpq(0), fmpq(1)], [fmpq(a * scale)], [fmpq(b)], place) != has_point


def test_a_finite_place_needs_a_close_enough_root():
    h, a, b = ([fmpq(x) for x in f] for f in ([0, 1], [-1], [9, 1]))  # b = 9 at the root, and 12 at 3.
    assert not is_ramified(h, a, b, {"prime": "3", "root": "3"})
    with pytest.raises(CertificateError, match="needs integers"):
        is_ramified(h, a, b, {"prime": "3", "root": "1/3"})


def pair(forge, halves, proof):
    """The real block made of these complex matrices and their conjugates."""
    real = [
        kronecker_product(w.applyfunc(re), eye(2)) + kronecker_product(w.applyfunc(im), TURN) for w in halves
    ]
    ring = forge.extension([1, 0], [1j, -1j])
    form = forge.form(real, [halves[0].rows], field="real", extensions=[ring], blocks=[[0, 0, 1]])
    simple = NORTON | {"orbit": 0, "alpha": "5", "eigenvalue": "5" if halves[0][0, 0] == I else "1"}
    return forge.finest(form, [simple], [proof | {"block": 0, "bits": 128}])


DISGUISE = Matrix([[1, I], [2, 1 + I]])
DISGUISED = [(DISGUISE * m * DISGUISE.inv()).expand() for m in (diag(1, 2), SWAP)]


def test_trace(forge):
    proof, rng = {"kind": "trace", "word": FIRST}, random.Random(0)
    assert forge.check(pair(forge, [diag(I, 2), SWAP], proof)).block_sizes == (4,)
    for _ in range(20):
        forge.refuses(pair(forge, DISGUISED, proof | {"word": forge.word(rng, 2)}), "split over the reals")
    unproved = pair(forge, [Matrix([[I]])], proof)
    forge.refuses(forge.finest(unproved), "split over the reals")

    # The trace on the first half is not real, but the halves are coupled and the matrix has real eigenvalues.
    ring = forge.extension([1, 0], [1j, -1j])
    coupled = forge.form([[[0, 1], [4, 0]]], [1], field="real", extensions=[ring], blocks=[[0, 0, 1]])
    forge.refuses(forge.finest(coupled, pairs=[proof | {"block": 0, "bits": 128}]), "coupled")


def test_sign(forge):
    proof, rng = {"kind": "sign", "word": FIRST, "step": [[[1, 1]]]}, random.Random(0)
    assert forge.check(pair(forge, [diag(I, -I), TURN], proof)).finest
    for halves in (DISGUISED, [diag(I, -I), SWAP]):
        forge.refuses(pair(forge, halves, proof), "split over the reals")
        for _ in range(20):
            words = {"word": forge.word(rng, 2), "step": forge.word(rng, 2)}
            forge.refuses(pair(forge, halves, proof | words), "split over the reals")
    # A scalar word has no simple eigenvalues, and a step that commutes with the word shows nothing.
    for words in ({"word": [[[-1, 1]]]}, {"step": FIRST}):
        forge.refuses(pair(forge, [diag(I, -I), TURN], proof | words), "split over the reals")


def test_the_quaternions_must_commute_with_the_block(forge):
    (proof,) = over_rationals(forge, -1, -1, {"bits": 64})["proofs"]["finest"]["orbits"]
    forged = proof | {"word": FIRST, "eigenvalue": "1"}
    forge.refuses(one_block(forge, [diag(1, 2, 3, 4)], forged, "rational"), "may split")
